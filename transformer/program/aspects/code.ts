import type * as TS from "typescript";
import { refuse, type Written } from "../../diagnostics/problem.js";
import { quote, suggestOneOf } from "../../diagnostics/suggest.js";
import { memoize } from "../../memo.js";
import type { AspectCode, Extent } from "../../model/aspects.js";
import { rangeOf } from "../../syntax.js";
import { type ProgramContext, exportsOf, perBuild } from "../context.js";
import { bindingOf, className, namespacesAround } from "../names.js";
import { pathOf, runtimeKey } from "../modules/packages.js";
import type { AspectModule } from "../modules/resolve-module.js";
import type * as Checked from "../compiler-api/checker.js";
import { describeAdviceMethod } from "./advice-method.js";

export interface DescribedCode extends AspectCode {
  readonly declaration: TS.ClassLikeDeclaration | undefined;
  /** The code that must not be advised, given the methods that serve as advice. */
  extents(methods: readonly string[]): Extent[];
}

function membersOf(
  context: ProgramContext,
  members: ReadonlyMap<string, Checked.Symbol>,
): Pick<AspectCode, "method" | "methodNames"> {
  const method = memoize((name: string) => {
    const symbol = members.get(name);
    return symbol && describeAdviceMethod(context, symbol);
  });
  return { method, methodNames: () => [...members.keys()].filter((name) => method(name)) };
}

export function extentOf(context: ProgramContext, node: TS.Node): Extent {
  return { file: pathOf(context, node.getSourceFile()), range: rangeOf(node) };
}

export function describeFunctions({ id, file, context }: AspectModule): DescribedCode {
  return (slotFor(context, id).code ??= describeModuleFunctions(id, file, context));
}

/** Entries that name the same code get the same description. */
const slotFor = perBuild((_, _key: string): { code?: DescribedCode } => ({}));

function describeModuleFunctions(module: string, file: TS.SourceFile, context: ProgramContext): DescribedCode {
  const members = new Map([...exportsOf(context, file), ...membersOfWhole(context, file)]);
  const isCompiled = context.build.compiled.has(file);
  return {
    ...membersOf(context, members),
    name: module.replace(/(?:\/index)?(?:\.[cm]?[jt]sx?)?$/, "").replace(/^.*\//, ""),
    kind: "functions",
    module,
    exportName: undefined,
    home: isCompiled ? { key: runtimeKey(context, file, "*"), binding: undefined } : undefined,
    needsArguments: false,
    declaration: undefined,
    extents: (methods) =>
      [file, ...methods.flatMap((name) => members.get(name)?.valueDeclaration?.getSourceFile() ?? [])].map((node) =>
        extentOf(context, node),
      ),
  };
}

/** The properties of what `export =` or `module.exports =` exports. */
function membersOfWhole({ ts, checker }: ProgramContext, file: TS.SourceFile): [string, Checked.Symbol][] {
  const whole = checker.getOwnSymbol(file)?.exports?.get(ts.InternalSymbolName.ExportEquals);
  return whole
    ? checker
        .getTypeOfSymbol(whole)
        .getProperties()
        .map((one) => [one.name, one])
    : [];
}

export function findClass({ id, file, context }: AspectModule, { text, place }: Written): DescribedCode {
  const classes = new Map<string, Checked.Symbol>();
  for (const [name, symbol] of exportsOf(context, file)) if (constructorOf(context, symbol)) classes.set(name, symbol);
  const byDefault = classes.get("default");
  const isDefault = !classes.has(text) && !!byDefault && classDeclarationOf(context, byDefault)?.name?.text === text;
  const symbol = isDefault ? byDefault : classes.get(text);
  if (!symbol) {
    const isHidden = file.statements.some((node) => context.ts.isClassDeclaration(node) && node.name?.text === text);
    const hint = isHidden ? "It is declared there; export it by name." : suggestOneOf(text, [...classes.keys()]);
    return refuse("unknownClass", place, `The module exports no class ${quote(text)}.`, hint);
  }
  const declaration = classDeclarationOf(context, symbol);
  if (declaration && context.ts.getCombinedModifierFlags(declaration) & context.ts.ModifierFlags.Abstract) {
    refuse("invalidAspect", place, `The class ${quote(text)} is abstract. Name a subclass of it.`);
  }
  if (declaration && context.build.compiled.has(declaration.getSourceFile()))
    return describeProjectClass(context, declaration);
  const exportName = isDefault ? "default" : text;
  const cached = slotFor(context, `${id}#${exportName}`);
  const home = context.build.compiled.has(file)
    ? { key: runtimeKey(context, file, text), binding: undefined }
    : undefined;
  return (cached.code ??= { ...describeClass(context, symbol, declaration), name: text, module: id, exportName, home });
}

function classDeclarationOf(
  { ts, checker }: ProgramContext,
  symbol: Checked.Symbol,
): TS.ClassLikeDeclaration | undefined {
  return checker.getTypeOfSymbol(symbol).getSymbol()?.declarations?.find(ts.isClassLike);
}

function constructorOf({ ts, checker }: ProgramContext, symbol: Checked.Symbol): Checked.Signature | undefined {
  return symbol.flags & ts.SymbolFlags.Value ? checker.getTypeOfSymbol(symbol).getConstructSignatures()[0] : undefined;
}

/** A class of the project is known by its own file, whichever module the config reaches it through. */
export const describeProjectClass = perBuild((context, declaration: TS.ClassLikeDeclaration): DescribedCode => {
  const { ts } = context;
  const file = declaration.getSourceFile();
  const name = className(ts, declaration);
  const symbol = context.checker.getOwnSymbol(declaration) as Checked.Symbol;
  const exported = [...exportsOf(context, file)].find(
    ([, candidate]) => constructorOf(context, candidate) && classDeclarationOf(context, candidate) === declaration,
  );
  // Two namespaces of one file can each have a class of this name.
  const key = runtimeKey(context, file, [...namespacesAround(ts, declaration), name].join("."));
  const home = { key, binding: bindingOf(ts, declaration) };
  return {
    ...describeClass(context, symbol, declaration),
    name,
    module: pathOf(context, file),
    exportName: exported?.[0],
    home,
  };
});

function describeClass(
  context: ProgramContext,
  symbol: Checked.Symbol,
  declaration: TS.ClassLikeDeclaration | undefined,
): Omit<DescribedCode, "name" | "module" | "exportName" | "home"> {
  const { ts, checker } = context;
  const construct = constructorOf(context, symbol);
  const members = new Map(
    (construct?.getReturnType().getProperties() ?? [])
      .filter(({ name }) => !name.startsWith("#"))
      .map((member) => [member.name, member]),
  );
  const isRequired = ({ valueDeclaration: node }: Checked.Symbol): boolean =>
    !!node && ts.isParameter(node) && !node.dotDotDotToken && !checker.isOptionalParameter(node);
  return {
    ...membersOf(context, members),
    kind: "class",
    declaration,
    needsArguments: construct?.parameters.some(isRequired) ?? false,
    extents: (methods) => {
      const owners = methods
        .flatMap((name) => members.get(name)?.valueDeclaration?.parent ?? [])
        .filter(ts.isClassLike);
      return [...(declaration ? [declaration] : []), ...owners].map((node) => extentOf(context, node));
    },
  };
}
