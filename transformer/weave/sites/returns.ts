import type * as TS from "typescript";
import { unwrap } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { settledResult } from "../layers/exits.js";
import type { Exit, Frame } from "../layers/frame.js";

/**
 * The statements of a body, made to leave their result in `result$` and go on.
 *
 *     body$: { if (x) { result$ = 1; break body$; } result$ = 2; }
 */
export function assignReturns(frame: Frame, statements: readonly TS.Statement[], exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { ts, js, context } = scope;
  const result = frame.result();
  const label = scope.local("body");
  let breaks = 0;

  const assignment = (node: TS.ReturnStatement): TS.Statement => {
    const value = node.expression ? unnamed(scope, node.expression) : js.undefined();
    // In an async generator, `return` awaits its operand where a `try` around it can catch the rejection.
    const statement = js.assign(result, site.flavor === "asyncGenerator" && node.expression ? js.await(value) : value);
    return ts.setOriginalNode(ts.setTextRange(statement, node), node);
  };
  const visit = (node: TS.Node): TS.Node => {
    if (ts.isReturnStatement(node)) {
      breaks++;
      return js.block([assignment(node), js.factory.createBreakStatement(label)]);
    }
    const mayHoldReturn = !ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node);
    return mayHoldReturn ? ts.visitEachChild(node, visit, context) : node;
  };

  const last = statements.at(-1);
  const final = last && ts.isReturnStatement(last) ? last : undefined;
  const rewritten = (final ? statements.slice(0, -1) : statements).map((statement) => visit(statement) as TS.Statement);
  // A `finally` can cancel a `return`, whose value must then not be left behind.
  const ending = final ? [assignment(final)] : breaks > 0 ? [js.assign(result, js.undefined())] : [];
  const block = js.block([...rewritten, ...ending]);
  // An async function takes a turn of the microtask queue before it looks at a promise that it has returned.
  const turn = js.await(js.literal(0));
  return [
    breaks > 0 ? js.factory.createLabeledStatement(label, block) : block,
    ...(site.flavor === "async" && exit !== "keep" && ending.length > 0 ? [settledResult(frame, turn)] : []),
  ];
}

/** An anonymous function or class would take the name of a variable that it is assigned to. */
export function unnamed(scope: FileScope, value: TS.Expression): TS.Expression {
  return isAnonymous(scope, value) ? scope.js.factory.createComma(scope.js.literal(0), value) : value;
}

export function isAnonymous({ ts }: FileScope, value: TS.Expression): boolean {
  const inner = unwrap(ts, ts.isExpressionWithTypeArguments(value) ? value.expression : value);
  return ts.isArrowFunction(inner) || ((ts.isFunctionExpression(inner) || ts.isClassExpression(inner)) && !inner.name);
}
