import type * as TS from "typescript";
import type { ClassAnnouncement, ClassReference, DeclaredType } from "../../model/types.js";
import { decoratorsOf, hasModifier, rangeOf } from "../../syntax.js";
import { type Context, exportsOf, perBuild, perChecker, resolveAlias } from "../context.js";
import { moduleIdOf } from "../modules/modules.js";
import { bindingOf, isInsideCode } from "../names.js";
import { pathOf, runtimeKey } from "../modules/packages.js";
import { scan } from "../scan.js";

export function classReferenceOf(
  context: Context,
  node: TS.Declaration,
  symbol: TS.Symbol,
  type: DeclaredType,
): ClassReference | undefined {
  const { ts, build } = context;
  if (type.origin === "global") return { via: "global", path: type.segments };
  const isAmbient = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient;
  if (ts.isClassLike(node) && build.compiled.has(node.getSourceFile()) && !isAmbient)
    return announcementOf(context, node, type);
  const declaration = symbol.valueDeclaration;
  return (
    declaration &&
    (importedValues(build.context, undefined).get(declaration) ?? importedValues(context, undefined).get(declaration))
  );
}

function announcementOf(
  context: Context,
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
      ts.isClassStaticBlockDeclaration(member) ||
      (ts.isPropertyDeclaration(member) &&
        !!member.initializer &&
        hasModifier(ts, member, ts.SyntaxKind.StaticKeyword)),
  );
  // Under experimental decorators, `this` in a decorated class's static block is undefined.
  const canAnnounceInside = decoratorsOf(ts, node).length === 0;
  return {
    via: "announcement",
    name,
    key: runtimeKey(context, file, localName),
    file: pathOf(context, file),
    binding,
    inside: !binding || (runsWhileDefined && canAnnounceInside) ? rangeOf(node) : undefined,
  };
}

/** A library's class is reached through a module that the project imports, and that exports it. */
const importedValues = perChecker((context, _: undefined) => {
  const { ts, program, build } = context;
  const files =
    program === build.program
      ? [...build.compiled]
      : program.getRootFileNames().flatMap((name) => program.getSourceFile(name) ?? []);
  const specifiers = files
    .flatMap(({ statements }) =>
      statements.filter((node) => ts.isImportDeclaration(node) || ts.isExportDeclaration(node)),
    )
    .flatMap(({ moduleSpecifier }) => (moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier : []));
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
  const direct = [...exportsOf(context, specifier)].map(([name, symbol]): [string[], TS.Symbol] => [[name], symbol]);
  const nested = direct
    .filter(([, { flags }]) => flags & ts.SymbolFlags.ValueModule)
    .flatMap(([path, namespace]) =>
      checker
        .getExportsOfModule(namespace)
        .map((member): [string[], TS.Symbol] => [[...path, member.name], resolveAlias(context, member)]),
    );
  const all = [...direct, ...(whole ? [[[], resolveAlias(context, whole)] as [string[], TS.Symbol]] : []), ...nested];
  return all.flatMap(([path, symbol]) =>
    declarationsOfValue(context, symbol).map((node): [string[], TS.Declaration] => [path, node]),
  );
});

/** Bundled declarations export a class as a constant: `declare const ns_Order: typeof Order`. */
function declarationsOfValue({ ts, checker }: Context, symbol: TS.Symbol): TS.Declaration[] {
  const own = symbol.valueDeclaration;
  if (!own) return [];
  if (!ts.isVariableDeclaration(own) || !own.type || !ts.isTypeQueryNode(own.type)) return [own];
  const type = checker.getTypeOfSymbol(symbol);
  const original = type.getConstructSignatures().length > 0 ? type.getSymbol()?.valueDeclaration : undefined;
  return original ? [own, original] : [own];
}
