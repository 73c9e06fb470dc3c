import type * as TS from "typescript";
import { type ClassAnnouncement, type ClassReference, type DeclaredType, qualifiedName } from "../../model/types.js";
import { decoratorsOf, isAmbient, isStatic, moduleSpecifierOf, rangeOf } from "../../syntax.js";
import { type ProgramContext, exportsOf, perBuild, perChecker, resolveAlias } from "../context.js";
import { moduleIdOf } from "../modules/modules.js";
import { bindingOf, isInsideCode } from "../names.js";
import { pathOf, runtimeKey } from "../modules/packages.js";
import { scan } from "../scan.js";
import type * as Checked from "../compiler-api/checker.js";
import type { Holding } from "./held-classes.js";

export function classReferenceOf(
  context: ProgramContext,
  node: TS.Declaration,
  symbol: Checked.Symbol,
  type: DeclaredType,
): ClassReference | undefined {
  if (context.ts.isClassLike(node) && isDefinedHere(context, node)) return announcementOf(context, node, type);
  return foreignReference(context, symbol.valueDeclaration, type);
}

export function heldClassReference(
  context: ProgramContext,
  { holder, path }: Holding,
  type: DeclaredType,
): ClassReference | undefined {
  const { ts } = context;
  if (!isDefinedHere(context, holder)) {
    const reference = foreignReference(context, holder, type);
    return reference?.via === "import" ? { ...reference, path: [...reference.path, ...path] } : reference;
  }
  const file = holder.getSourceFile();
  // It has no name to announce itself by.
  if (ts.isExportAssignment(holder))
    return { via: "import", module: pathOf(context, file), path: holder.isExportEquals ? path : ["default", ...path] };
  const isConstant = ts.isClassDeclaration(holder) || ts.getCombinedNodeFlags(holder) & ts.NodeFlags.Const;
  const statement = ts.findAncestor(holder, (node) => ts.isVariableStatement(node) || ts.isClassDeclaration(node));
  if (!isConstant || !statement || !holder.name) return undefined;
  return {
    via: "announcement",
    name: type.name,
    key: runtimeKey(context, file, qualifiedName(type) + (isInsideCode(ts, holder) ? `:${holder.pos}` : "")),
    file: pathOf(context, file),
    binding: { name: holder.name.getText(), statement: rangeOf(statement) },
    path,
    inside: undefined,
  };
}

function isDefinedHere({ ts, build }: ProgramContext, node: TS.Declaration): boolean {
  return build.compiled.has(node.getSourceFile()) && !isAmbient(ts, node);
}

function foreignReference(
  context: ProgramContext,
  declaration: TS.Declaration | undefined,
  type: DeclaredType,
): ClassReference | undefined {
  if (type.origin === "global") return { via: "global", path: type.segments };
  const importedIn = (one: ProgramContext): ClassReference | undefined =>
    declaration && importedValues(one, undefined).get(declaration);
  return importedIn(context.build.context) ?? importedIn(context);
}

function announcementOf(
  context: ProgramContext,
  node: TS.ClassLikeDeclaration,
  { name, segments }: DeclaredType,
): ClassAnnouncement {
  const { ts } = context;
  const file = node.getSourceFile();
  const binding = bindingOf(ts, node);
  const isUnique = binding && !isInsideCode(ts, node);
  const localName = isUnique ? segments.join(".") : `${name}:${scan(context, file).classes.indexOf(node)}`;
  const runsWhileDefined = node.members.some(
    (member) =>
      isStatic(ts, member) && (ts.isPropertyDeclaration(member) ? member.initializer : !ts.isFunctionLike(member)),
  );
  // Under experimental decorators, `this` in a decorated class's static block is undefined.
  const canAnnounceInside = decoratorsOf(ts, node).length === 0;
  return {
    via: "announcement",
    name,
    key: runtimeKey(context, file, localName),
    file: pathOf(context, file),
    binding,
    path: [],
    inside: !binding || (runsWhileDefined && canAnnounceInside) ? rangeOf(node) : undefined,
  };
}

/** A library's class is reached through a module that the project imports, and that exports it. */
const importedValues = perChecker((context, _: undefined) => {
  const { ts, program, build } = context;
  const files =
    program === build.program
      ? [...build.compiled]
      : program.rootNames.flatMap((name) => program.file(name)?.tree() ?? []);
  const specifiers = files
    .flatMap(({ statements }) => statements)
    .map((node) => moduleSpecifierOf(ts, node))
    .flatMap((specifier) => (specifier && ts.isStringLiteral(specifier) ? specifier : []));
  const modules = new Map(specifiers.map((specifier) => [moduleIdOf(context, specifier), specifier]));
  const values = new Map<TS.Declaration, ClassReference>();
  for (const [module, specifier] of modules) {
    if (module === undefined) continue;
    for (const [path, declaration] of exportedValues(context, specifier)) {
      if (!values.has(declaration)) values.set(declaration, { via: "import", module, path });
    }
  }
  return values;
});

/** What a module exports, directly, as a whole (`export =`) or in a namespace. */
const exportedValues = perBuild((context, specifier: TS.StringLiteral): [string[], TS.Declaration][] => {
  const { ts, checker } = context;
  const whole = checker.getSymbolAtLocation(specifier)?.exports?.get(ts.InternalSymbolName.ExportEquals);
  const direct = [...exportsOf(context, specifier)].map(([name, symbol]): [string[], Checked.Symbol] => [
    [name],
    symbol,
  ]);
  const nested = direct
    .filter(([, { flags }]) => flags & ts.SymbolFlags.ValueModule)
    .flatMap(([path, namespace]) =>
      checker
        .getExportsOfModule(namespace)
        .map((member): [string[], Checked.Symbol] => [[...path, member.name], resolveAlias(context, member)]),
    );
  const all = [...direct, ...(whole ? wholeAndMembers(context, resolveAlias(context, whole)) : []), ...nested];
  return all.flatMap(([path, symbol]) =>
    declarationsOfValue(context, symbol).map((node): [string[], TS.Declaration] => [path, node]),
  );
});

/** `export = axios`, whose classes are properties: `AxiosError: typeof AxiosError`. */
function wholeAndMembers({ checker }: ProgramContext, whole: Checked.Symbol): [string[], Checked.Symbol][] {
  const members = checker.getTypeOfSymbol(whole).getProperties();
  return [[[], whole], ...members.map((member): [string[], Checked.Symbol] => [[member.name], member])];
}

/** Bundled declarations export a class as a constant: `declare const ns_Order: typeof Order`. */
function declarationsOfValue({ ts, checker }: ProgramContext, symbol: Checked.Symbol): TS.Declaration[] {
  const own = symbol.valueDeclaration;
  if (!own) return [];
  const written = (own as Partial<TS.VariableDeclaration>).type;
  if (!written || !ts.isTypeQueryNode(written)) return [own];
  const type = checker.getTypeOfSymbol(symbol);
  const original = type.getConstructSignatures().length > 0 ? type.getSymbol()?.valueDeclaration : undefined;
  return original ? [own, original] : [own];
}
