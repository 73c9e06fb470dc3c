import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import type { Config } from "../config/config.js";
import type { Place } from "../diagnostics/problem.js";
import { memoize, memoizeWeakly } from "../memo.js";
import type { AnnotationUse } from "../model/annotations.js";
import type { DeclaredType } from "../model/types.js";
import { unwrap } from "../syntax.js";
import type { Program } from "./compiler-api/program.js";
import type * as Checked from "./compiler-api/checker.js";

/** The build that is being woven. */
export interface Build {
  readonly program: Program;
  readonly host: TS.CompilerHost;
  /** The files that it compiles to JavaScript. */
  readonly compiled: ReadonlySet<TS.SourceFile>;
  /** Where qualified names start. */
  readonly root: string;
  readonly configFolder: string;
  /** What the config makes of advice that never runs. */
  readonly unmatched: Config["unmatched"];
  /** Whether the host runs each file from where its source is, and if so by whose rules for imports. */
  readonly runsSources: false | "bundled" | "on Node";
  /** The names of the files that `recordCrossFileRead` was called for. */
  readonly crossFileReads: Set<string>;
  /**
   * A type has a declaration, which has members and annotations, which have types. The files of types/ take these two
   * steps through here, so that none imports another in a circle.
   */
  declaredTypeOf(context: ProgramContext, symbol: Checked.Symbol): DeclaredType | undefined;
  annotationsOf(context: ProgramContext, node: TS.Node): readonly AnnotationUse[];
  /** The one for `program`. */
  readonly context: ProgramContext;
}

/** Whom to ask about a node: the build's own checker, or one for an aspect in a package that nothing imports. */
export interface ProgramContext {
  readonly ts: Compiler;
  readonly program: Program;
  readonly checker: Checked.Checker;
  readonly build: Build;
}

/** Computes one value for each key and checker. */
export function perChecker<K, V>(
  compute: (context: ProgramContext, key: K) => V,
): (context: ProgramContext, key: K) => V {
  const cacheOf = memoizeWeakly((context: ProgramContext) => memoize((key: K) => compute(context, key)));
  return (context, key) => cacheOf(context)(key);
}

/** Computes one value for each key, which all the checkers of a build share. */
export function perBuild<K, V>(
  compute: (context: ProgramContext, key: K) => V,
): (context: ProgramContext, key: K) => V {
  const cacheOf = memoizeWeakly((_: Build) => new Map<K, V>());
  return (context, key) => {
    const cache = cacheOf(context.build);
    if (!cache.has(key)) cache.set(key, compute(context, key));
    return cache.get(key) as V;
  };
}

/** To be called before looking into a function on behalf of another file. An edit there has all files planned again. */
export function recordCrossFileRead({ build }: ProgramContext, node: TS.Node): void {
  build.crossFileReads.add(node.getSourceFile().fileName);
}

export function placeOf(node: TS.Node): Place {
  const source = node.getSourceFile();
  const start = node.getStart(source);
  return { source, start, length: node.end - start };
}

/** The symbol that an expression or a name stands for in the end, past imports and re-exports. */
export function symbolAt(context: ProgramContext, node: TS.Node): Checked.Symbol | undefined {
  const symbol = context.checker.getSymbolAtLocation(node);
  return symbol && resolveAlias(context, symbol);
}

/** The declarations of the same name in the same place, this one among them: overloads, or a pair of accessors. */
export function declaredWith({ program }: ProgramContext, declaration: TS.Node): readonly TS.Declaration[] {
  program.bind(declaration.getSourceFile());
  return (declaration as { symbol?: Checked.Symbol }).symbol?.declarations ?? [];
}

/** Whether the end of a function's body may be reached. */
export function mayFallOff({ ts, program }: ProgramContext, declaration: TS.Node): boolean {
  program.bind(declaration.getSourceFile());
  return !!(declaration.flags & ts.NodeFlags.HasImplicitReturn);
}

export function resolveAlias({ ts, checker }: ProgramContext, symbol: Checked.Symbol): Checked.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Like `symbolAt`, and past `const alias = original` too. */
export function originalSymbolAt(
  context: ProgramContext,
  node: TS.Node,
  seen = new Set<Checked.Symbol>(),
): Checked.Symbol | undefined {
  const { ts } = context;
  const symbol = symbolAt(context, node);
  const declaration = symbol?.valueDeclaration;
  if (!declaration || seen.has(symbol)) return symbol;
  if (ts.isBindingElement(declaration)) return destructuredExport(context, declaration) ?? symbol;
  const value = ts.isVariableDeclaration(declaration) && declaration.initializer && unwrap(ts, declaration.initializer);
  const isAlias = value && (ts.isIdentifier(value) || ts.isPropertyAccessExpression(value));
  return (isAlias && originalSymbolAt(context, value, seen.add(symbol))) || symbol;
}

/** What `Get` stands for in `const { Get } = someModule`. */
function destructuredExport(context: ProgramContext, element: TS.BindingElement): Checked.Symbol | undefined {
  const { ts, checker } = context;
  const name = element.propertyName ?? element.name;
  if (!ts.isObjectBindingPattern(element.parent) || !ts.isIdentifier(name)) return undefined;
  const owner = checker.getTypeAtLocation(element.parent);
  const member =
    (owner.getSymbol()?.flags ?? 0) & ts.SymbolFlags.ValueModule ? owner.getProperty(name.text) : undefined;
  return member && resolveAlias(context, member);
}

export function exportsOf(context: ProgramContext, module: TS.Node): Map<string, Checked.Symbol> {
  const symbol = context.checker.getSymbolAtLocation(module) ?? context.checker.getOwnSymbol(module);
  const exported = symbol ? context.checker.getExportsOfModule(symbol) : [];
  return new Map(exported.map((member) => [member.name, resolveAlias(context, member)]));
}
