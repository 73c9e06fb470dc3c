// The code of an advice: in the project, or in the JavaScript of a package.
import type * as TS from "typescript";
import { forEachDescendant } from "../../../syntax.js";
import { type ProgramContext, perBuild } from "../../context.js";
import { javaScriptBeside } from "../../modules/modules.js";
import type * as Checked from "../../compiler-api/checker.js";

export interface AdviceCode {
  readonly node: TS.FunctionLikeDeclaration;
  /** The method, or the statement at the top of a module. */
  readonly declaration: TS.Node;
  readonly name: string;
  /** This build compiles it. If not, the checker may know nothing of it. */
  readonly isOwn: boolean;
}

export function codeOf(context: ProgramContext, symbol: Checked.Symbol): AdviceCode | undefined {
  const { ts, build } = context;
  const file = symbol.declarations?.[0]?.getSourceFile();
  if (!file || build.compiled.has(file)) return ownCodeOf(context, symbol);

  const found: TS.FunctionLikeDeclaration[] = [];
  const source = file.isDeclarationFile ? parsed(context, javaScriptBeside(file.fileName)) : file;
  if (!source) return undefined;
  forEachDescendant(source, (node) => {
    const isCandidate = ts.isMethodDeclaration(node) || ts.isFunctionDeclaration(node);
    if (isCandidate && node.body && node.name?.getText() === symbol.name) found.push(node);
  });
  // A file can hold several classes. With two methods of the name, it is not known which is meant.
  const [node, other] = found;
  return node && !other ? { node, declaration: node, name: symbol.name, isOwn: false } : undefined;
}

export function ownCodeOf(context: ProgramContext, { declarations = [] }: Checked.Symbol): AdviceCode | undefined {
  const compiled = declarations.filter((node) => context.build.compiled.has(node.getSourceFile()));
  return compiled.flatMap((node) => ownCode(context, node) ?? [])[0];
}

/** A method of a named class, or a function or a constant of a module. */
function ownCode({ ts }: ProgramContext, declaration: TS.Declaration): AdviceCode | undefined {
  const { name, parent } = declaration as TS.NamedDeclaration;
  if (!name || !ts.isIdentifier(name)) return undefined;
  const own = { name: name.text, isOwn: true };
  if (ts.isMethodDeclaration(declaration) || ts.isFunctionDeclaration(declaration)) {
    const isReachable = ts.isSourceFile(parent) || (ts.isClassDeclaration(parent) && !!parent.name);
    return isReachable && declaration.body ? { ...own, node: declaration, declaration } : undefined;
  }
  if (!ts.isVariableDeclaration(declaration) || !ts.isSourceFile(parent.parent.parent)) return undefined;
  const { initializer } = declaration;
  const isConstant = !!initializer && ts.isArrowFunction(initializer) && !!(parent.flags & ts.NodeFlags.Const);
  const isAlone = (parent as TS.VariableDeclarationList).declarations.length === 1;
  return isConstant && isAlone ? { ...own, node: initializer, declaration: parent.parent } : undefined;
}

const parsed = perBuild(({ ts, build }, fileName: string): TS.SourceFile | undefined => {
  const text = build.host.readFile(fileName);
  return text === undefined ? undefined : ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true);
});
