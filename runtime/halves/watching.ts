// The halves of ready-made advice that only observes a call. They are written by hand, as an observer.
import { type AspectLink, type Continuation, methodOf } from "../aspect-link.js";
import { JoinPoint } from "../join-point.js";
import type { Following } from "../later/following.js";
import type { Signature } from "../types.js";
import { startWatch, type Watch } from "../later/watch.js";
import { type Position, unsplit, type Whole } from "./reentry.js";
import { answered, type Enter, passing, type Run } from "./run.js";

interface Watching {
  /** The method that gives the observer. */
  readonly by: string;
  /** Set where the result may end later. */
  readonly following?: Following;
  /** The observer runs the body, which has moved. */
  readonly surrounds?: boolean;
}

class Watched implements Run {
  readonly isOver = false;

  constructor(
    private readonly watch: Watch,
    private readonly following: Following | undefined,
  ) {}

  exit(outcome?: unknown, threw?: boolean): unknown {
    const { watch, following } = this;
    if (threw) {
      watch.threw(outcome);
      throw outcome;
    }
    if (following !== undefined) return watch.gave(outcome, following);
    watch.returned(outcome);
    return outcome;
  }

  close(): void {
    this.watch.closed();
  }
}

export function watching(
  link: AspectLink,
  code: object,
  method: string,
  whole: Whole,
  position: Position,
  { by, following, surrounds }: Watching,
): Enter {
  const advice = methodOf(code, method);
  const replaced = unsplit(link, whole, position);
  return (jp, receiver, callee) => {
    if ((link.instance as Record<string, unknown>)[method] !== advice) return replaced(jp, receiver, callee);
    const watch = startWatch(link, by, jp);
    if (!watch) return passing();
    if (!surrounds) return new Watched(watch, following);
    return answered(surround(watch, callee as Continuation, jp.args, following));
  };
}

function surround(watch: Watch, body: Continuation, args: readonly unknown[], following: Following = 0): unknown {
  return watch.around(() => body(args), following);
}

/** Does for a function with this advice alone what its own code would: so each such function gains fewer bytes. */
export function entering(
  link: AspectLink,
  enter: Enter,
  hasTarget: boolean,
): (signature: Signature, receiver: unknown, callee: unknown, ...args: unknown[]) => Run {
  return (signature, receiver, callee, ...args) =>
    link.admits()
      ? enter(new JoinPoint("execution", signature, hasTarget ? receiver : undefined, args), receiver, callee)
      : passing();
}
