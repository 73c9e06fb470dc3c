// How around advice proceeds, which both program/ and weave/ ask.
import type * as TS from "typescript";
import type { Compiler } from "./compiler.js";
import { unwrap, userOf } from "./syntax.js";

/** `jp.proceed(...)`. `jp` is undefined for advice that takes none. */
export function isProceedCall(ts: Compiler, node: TS.Node, jp: string | undefined): node is TS.CallExpression {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  const { expression, name } = node.expression;
  return name.text === "proceed" && ts.isIdentifier(expression) && expression.text === jp;
}

export function isWait(ts: Compiler, node: TS.Node): node is TS.AwaitExpression | TS.YieldExpression {
  return ts.isAwaitExpression(node) || ts.isYieldExpression(node);
}

/** `jp.proceed()`, with the `await` or `yield` before it if it has one. */
export function isProceeding(ts: Compiler, node: TS.Node, jp: string | undefined): boolean {
  const call = isWait(ts, node) && node.expression ? unwrap(ts, node.expression) : node;
  return isProceedCall(ts, call, jp);
}

/** Whether the advice ends by returning what this call gives, with nothing left to do. */
export function isReturned(ts: Compiler, call: TS.Node): boolean {
  const user = userOf(ts, call);
  const isResult = ts.isConditionalExpression(user)
    ? user.condition.end < call.end
    : ts.isBinaryExpression(user) && isLogical(ts, user) && user.left.end < call.end;
  if (isResult || isWait(ts, user)) return isReturned(ts, user);
  const isGuard = (node: TS.Node): boolean | "quit" => (ts.isFunctionLike(node) ? "quit" : ts.isTryStatement(node));
  return ts.isArrowFunction(user) || (ts.isReturnStatement(user) && !ts.findAncestor(user, isGuard));
}

export function isLogical(ts: Compiler, { operatorToken }: TS.BinaryExpression): boolean {
  const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
  const operators = [AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken];
  return operators.includes(operatorToken.kind);
}

export function statementsOfAdvice(ts: Compiler, { body }: TS.FunctionLikeDeclaration): readonly TS.Node[] {
  return body && ts.isBlock(body) ? body.statements : body ? [body] : [];
}
