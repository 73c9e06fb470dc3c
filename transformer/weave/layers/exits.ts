import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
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
