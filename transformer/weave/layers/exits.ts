// How a layer, and the body inside it, hand over their result.
import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
import { unwrap } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import type { Exit, Frame } from "./frame.js";

/** Hands over a value that is the result as it is. */
export function handOver(frame: Frame, value: TS.Expression, exit: Exit): TS.Statement {
  const { js } = frame.scope;
  return exit === "return" ? js.return(value) : js.assign(frame.result(), value);
}

/** Hands over what a function like the join point has returned: its promise is awaited, its iterator is run. */
export function handOverReturned(frame: Frame, returned: TS.Expression, exit: Exit): TS.Statement {
  const { js } = frame.scope;
  const { flavor } = frame.site;
  return handOver(
    frame,
    isGenerator(flavor) ? js.delegate(returned) : flavor === "async" ? js.await(returned) : returned,
    exit,
  );
}

/** The same for what around advice gives. An iterator is awaited only if it is promised, so that it starts at once. */
export function handOverOpaque(frame: Frame, given: TS.Expression, exit: Exit): TS.Statement[] {
  if (frame.site.flavor !== "asyncGenerator") return [handOverReturned(frame, given, exit)];
  const result = frame.result();
  const kept = frame.scope.ts.isIdentifier(given) ? [] : [frame.scope.js.assign(result, given)];
  return [...kept, settledResult(frame), handOverReturned(frame, result, exit)];
}

/** `if (weaver$.isThenable(result$)) result$ = await result$;`. `first` is evaluated before that `await`. */
export function settledResult(frame: Frame, first?: TS.Expression): TS.Statement {
  const { scope } = frame;
  const { js } = scope;
  const result = frame.result();
  const awaited = js.await(first ? js.factory.createComma(first, result) : result);
  return js.if(scope.runtime("isThenable", result), [js.assign(result, awaited)]);
}

/** Hands over the result that is in `result$` already. */
export function leave(frame: Frame, exit: Exit): TS.Statement[] {
  const { js } = frame.scope;
  if (exit === "assign") return [];
  const result = frame.result();
  // An async generator takes a turn of the microtask queue for each `return` that has an operand.
  const hasValue = js.factory.createStrictInequality(result, js.undefined());
  return [frame.site.flavor === "asyncGenerator" ? js.if(hasValue, [js.return(result)]) : js.return(result)];
}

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
