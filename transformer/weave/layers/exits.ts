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

/** Hands over the result that is in `result$` already. */
export function leave(frame: Frame, exit: Exit): TS.Statement[] {
  return exit === "return" ? [frame.scope.js.return(frame.result())] : [];
}
