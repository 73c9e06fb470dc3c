// Follows the paths through an advice. In doubt, it may proceed twice, and it may not have proceeded yet.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { isProceedCall } from "../../../proceed-syntax.js";
import { contains } from "../../../syntax.js";
import { startsByProceeding } from "./cut.js";

const UNREACHED = -Infinity;

export function mayProceedTwice(ts: Compiler, advice: TS.FunctionLikeDeclaration, jp: string | undefined): boolean {
  let most = 0;
  const within = (node: TS.Node | undefined): number =>
    node && contains(node, (inner) => isProceedCall(ts, inner, jp)) ? 1 : 0;

  /** The most calls that can have been made when the node completes, given `count` before it. */
  const after = (count: number, node: TS.Node | undefined): number => {
    if (!node || ts.isFunctionLike(node)) return count;
    if (isProceedCall(ts, node, jp)) return ((most = Math.max(most, count + 1)), count + 1);
    if (ts.isIfStatement(node)) return either(after(count, node.expression), node.thenStatement, node.elseStatement);
    if (ts.isConditionalExpression(node)) return either(after(count, node.condition), node.whenTrue, node.whenFalse);
    if (ts.isTryStatement(node)) {
      const [tried, caught] = [within(node.tryBlock), within(node.catchClause)];
      const completed = Math.max(
        after(count, node.tryBlock),
        node.catchClause ? after(count + tried, node.catchClause) : UNREACHED,
      );
      after(count + Math.max(tried, caught), node.finallyBlock);
      return completed + within(node.finallyBlock);
    }
    // A loop is followed round twice. A `break` can leave any of these from anywhere.
    if (ts.isIterationStatement(node, false)) return (through(count + within(node), node), count + within(node));
    if (ts.isSwitchStatement(node) || ts.isLabeledStatement(node)) return (through(count, node), count + within(node));
    if (ts.isCaseBlock(node)) return node.clauses.reduce((last, clause) => after(Math.max(count, last), clause), count);
    const end = through(count, node);
    return ts.isReturnStatement(node) || ts.isThrowStatement(node) ? UNREACHED : end;
  };
  const either = (count: number, one: TS.Node, other: TS.Node | undefined): number =>
    Math.max(after(count, one), after(count, other));
  const through = (count: number, node: TS.Node): number => {
    let total = count;
    node.forEachChild((child) => void (total = after(total, child)));
    return total;
  };

  after(0, advice.body);
  return most > 1;
}

/** Whether every path to the node leads through `jp.proceed()`. */
export function hasProceededAt(ts: Compiler, node: TS.Node, jp: string | undefined): boolean {
  const { parent } = node;
  if (ts.isFunctionLike(parent)) return false;
  const earlier = ts.isBlock(parent)
    ? parent.statements.filter(({ end }) => end <= node.pos)
    : ts.isTryStatement(parent) && parent.tryBlock !== node
      ? [parent]
      : [];
  return earlier.some((statement) => startsByProceeding(ts, statement, jp)) || hasProceededAt(ts, parent, jp);
}
