// Questions about syntax alone, which both program/ and weave/ ask.
import type * as TS from "typescript";
import { type Compiler, internals } from "./compiler.js";
import type { Range } from "./model/types.js";

export function rangeOf({ pos, end }: Range): Range {
  return { pos, end };
}

export function hasSyntaxErrors(file: TS.SourceFile): boolean {
  return syntaxErrorsIn(file).length > 0;
}

/** Those that the parser has found. */
export function syntaxErrorsIn(file: TS.SourceFile): readonly TS.Diagnostic[] {
  return (file as { parseDiagnostics?: TS.Diagnostic[] }).parseDiagnostics ?? [];
}

export function hasModifier(ts: Compiler, node: TS.Node, kind: TS.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
}

export function isStatic(ts: Compiler, member: TS.Node): boolean {
  return ts.isClassStaticBlockDeclaration(member) || hasModifier(ts, member, ts.SyntaxKind.StaticKeyword);
}

export function isAmbient(ts: Compiler, node: TS.Node): boolean {
  return !!ts.findAncestor(node, (outer) => hasModifier(ts, outer, ts.SyntaxKind.DeclareKeyword));
}

export function decoratorsOf(ts: Compiler, node: TS.Node): readonly TS.Decorator[] {
  return (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
}

/** Parentheses and type assertions, which leave the value as it is. */
function isWrapper(ts: Compiler, node: TS.Node): node is TS.ParenthesizedExpression {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAsExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isTypeAssertionExpression(node)
  );
}

export function unwrap(ts: Compiler, expression: TS.Expression): TS.Expression {
  return isWrapper(ts, expression) ? unwrap(ts, expression.expression) : expression;
}

/** What the expression is a part of, past any wrappers. */
export function userOf(ts: Compiler, expression: TS.Node): TS.Node {
  return isWrapper(ts, expression.parent) ? userOf(ts, expression.parent) : expression.parent;
}

/** Whether the expression is assigned to, also through a type assertion. */
export function isWritten(ts: Compiler, expression: TS.Node): boolean {
  return isWrapper(ts, expression.parent)
    ? isWritten(ts, expression.parent)
    : internals(ts).isAssignmentTarget(expression);
}

export function isMemberAccess(ts: Compiler, node: TS.Node): node is TS.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The key that `object[expression]` reads, if the expression is a literal. */
export function literalKey(ts: Compiler, expression: TS.Expression): string | undefined {
  const key = unwrap(ts, expression);
  return ts.isStringLiteralLike(key) || ts.isNumericLiteral(key) ? key.text : undefined;
}

/** The key that the name of a property stands for, unless only the running program can tell. */
export function keyOf(ts: Compiler, name: TS.Node): string | undefined {
  if (ts.isMemberName(name)) return name.text;
  return literalKey(ts, ts.isComputedPropertyName(name) ? name.expression : (name as TS.Expression));
}

/** Whether `this`, `super`, `arguments` and `new.target` mean something else inside the node. */
export function hasOwnThis(ts: Compiler, node: TS.Node): boolean {
  return (
    (ts.isFunctionLike(node) && !ts.isArrowFunction(node)) ||
    ts.isPropertyDeclaration(node) ||
    ts.isClassStaticBlockDeclaration(node)
  );
}

/** Visits the nodes under `root`, without recursion: expressions can be thousands of levels deep. */
export function forEachDescendant(root: TS.Node, visit: (node: TS.Node) => "skip" | undefined | void): void {
  const pending = [root];
  const take = (node: TS.Node): void => {
    if (visit(node) !== "skip") pending.push(node);
  };
  for (let node = pending.pop(); node; node = pending.pop()) node.forEachChild(take);
}

/** Whether `root` or a node under it passes the test, not looking under those at which `stopsAt` holds. */
export function contains(
  root: TS.Node,
  test: (node: TS.Node) => boolean,
  stopsAt?: (node: TS.Node) => boolean,
): boolean {
  let found = test(root);
  if (found || stopsAt?.(root)) return found;
  forEachDescendant(root, (node) => ((found ||= test(node)) || stopsAt?.(node) ? "skip" : undefined));
  return found;
}

export function boundNames(ts: Compiler, name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((element) => (ts.isOmittedExpression(element) ? [] : boundNames(ts, element.name)));
}

/** The parameters that take arguments: all but `this`. */
export function valueParameters(
  ts: Compiler,
  node: { readonly parameters: readonly TS.ParameterDeclaration[] },
): TS.ParameterDeclaration[] {
  return node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
}

/** Whether binding the parameter runs no code. */
export function isPlainParameter(ts: Compiler, parameter: TS.ParameterDeclaration): boolean {
  return ts.isIdentifier(parameter.name) && !parameter.initializer;
}

/** The leading `"use strict"` and its like. */
export function directivesOf(ts: Compiler, statements: readonly TS.Statement[]): readonly TS.Statement[] {
  const end = statements.findIndex((node) => !ts.isExpressionStatement(node) || !ts.isStringLiteral(node.expression));
  return end < 0 ? statements : statements.slice(0, end);
}

export function directiveText(directive: TS.Statement): string {
  return ((directive as TS.ExpressionStatement).expression as TS.StringLiteral).text;
}

export function isUseStrict(directive: TS.Statement): boolean {
  return directiveText(directive) === "use strict";
}

/** The module that a statement imports, or exports from. */
export function moduleSpecifierOf(ts: Compiler, statement: TS.Node): TS.Expression | undefined {
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return statement.moduleSpecifier;
  const reference = ts.isImportEqualsDeclaration(statement) ? statement.moduleReference : undefined;
  return reference && ts.isExternalModuleReference(reference) ? reference.expression : undefined;
}

export function baseClassOf(ts: Compiler, node: TS.ClassLikeDeclaration): TS.ExpressionWithTypeArguments | undefined {
  return node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
}

/** How many of a constructor's statements must run before `this` exists. */
export function statementsUpToSuper(ts: Compiler, statements: readonly TS.Statement[]): number {
  const isSuperCall = (node: TS.Node): boolean =>
    ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
  return statements.findLastIndex((statement) => contains(statement, isSuperCall, (node) => hasOwnThis(ts, node))) + 1;
}
