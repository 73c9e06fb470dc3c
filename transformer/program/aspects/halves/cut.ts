// Where the statements of an advice can be cut, so that the second half starts with the outcome of the body.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { isLogical, isProceedCall, isProceeding, statementsOfAdvice } from "../../../proceed-syntax.js";
import { boundNames, contains, isPlainParameter, unwrap } from "../../../syntax.js";

/** `unfinished` are the calls of `proceed` after which the advice has more to do. */
export function cutOf(
  ts: Compiler,
  advice: TS.FunctionLikeDeclaration,
  jp: string | undefined,
  [call, ...others]: readonly TS.Node[],
): number | undefined {
  const statements = statementsOfAdvice(ts, advice);
  const isPlain = (parameter: TS.ParameterDeclaration): boolean => isPlainParameter(ts, parameter);
  const isCall = (node: TS.Node): boolean => isProceedCall(ts, node, jp);
  const mayProceed = (node: TS.Node): boolean =>
    ts.isBinaryExpression(node) && isLogical(ts, node) && contains(node.right, isCall);
  if (others.length > 0 || !advice.parameters.every(isPlain) || contains(advice, mayProceed)) return undefined;
  if (!call) return statements.length;

  const cut = statements.findIndex(({ end }) => call.end <= end);
  const [first, second] = [statements.slice(0, cut), statements.slice(cut)];
  // The second half gets copies of the variables, which only a closure or a hoisted name could tell.
  const isHoisted = (node: TS.Node): boolean =>
    ts.isFunctionDeclaration(node) || (ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped));
  const isShared = (node: TS.Node): boolean =>
    ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isEnumDeclaration(node);
  const isOtherCall = (node: TS.Node): boolean => node !== call && isCall(node);
  const canCut =
    startsByProceeding(ts, second[0], jp) &&
    !statements.some((statement) => contains(statement, isHoisted)) &&
    !first.some((statement) => contains(statement, isShared)) &&
    !second.some((statement) => contains(statement, isOtherCall));
  return canCut ? cut : undefined;
}

/** Whether `jp.proceed()` is the first thing that the node evaluates, but for what the body cannot change. */
export function startsByProceeding(ts: Compiler, node: TS.Node | undefined, jp: string | undefined): boolean {
  return !!node && (isProceeding(ts, node, jp) || startsByProceeding(ts, evaluatedFirst(ts, node), jp));
}

function evaluatedFirst(ts: Compiler, node: TS.Node): TS.Node | undefined {
  if (ts.isTryStatement(node)) return node.tryBlock.statements[0];
  if (ts.isVariableStatement(node)) return node.declarationList.declarations[0]?.initializer;
  if (ts.isReturnStatement(node) || ts.isExpressionStatement(node)) return node.expression;
  if (ts.isPropertyAccessExpression(node)) return node.expression;
  if (ts.isCallExpression(node))
    return isName(ts, node.expression) && !node.questionDotToken ? firstToRun(ts, node.arguments) : node.expression;
  if (ts.isConditionalExpression(node)) return node.condition;
  if (ts.isBinaryExpression(node)) {
    const operator = ts.tokenToString(node.operatorToken.kind) ?? "";
    if (operator === "=" && ts.isIdentifier(node.left)) return node.right;
    return isLogical(ts, node) || /^(?:&&|\|\||\?\?)=$/.test(operator)
      ? node.left
      : firstToRun(ts, [node.left, node.right]);
  }
  const inner = unwrap(ts, node as TS.Expression);
  return inner === node ? undefined : inner;
}

/** `round` or `Math.round`, as a callee. */
function isName(ts: Compiler, node: TS.Node): boolean {
  if (ts.isPropertyAccessExpression(node)) return !node.questionDotToken && ts.isIdentifier(node.expression);
  return ts.isIdentifier(node);
}

/** Literals and the advice's own variables are the same after the body as before it. */
function firstToRun(ts: Compiler, operands: readonly TS.Expression[]): TS.Node | undefined {
  const isOwn = ({ text, parent }: TS.Identifier): boolean => {
    const advice = ts.findAncestor(parent, ts.isFunctionLike) as TS.FunctionLikeDeclaration;
    const variables = statementsOfAdvice(ts, advice).filter(ts.isVariableStatement);
    const declarations = [...advice.parameters, ...variables.flatMap((one) => [...one.declarationList.declarations])];
    return declarations.some(({ name }) => boundNames(ts, name).includes(text));
  };
  return operands.find((operand) => !ts.isLiteralExpression(operand) && !(ts.isIdentifier(operand) && isOwn(operand)));
}
