// Tells an aspect how a call ends, and changes nothing. The body stays where it is.
import type { AspectLink } from "../aspect-link.js";
import type { JoinPoint } from "../types.js";
import type { Following, Reactions } from "./following.js";
import { type Ending, endingOf, settleAs } from "./settle.js";

/** Exactly one of `returned`, `threw` and `closed` is called. No method may throw. */
export interface Observer {
  returned(result: unknown): void;
  threw(error: unknown): void;
  /** A generator was left early, or a subscription was ended after this value. */
  closed(last: unknown): void;
  /** Surrounds each stretch of the work. */
  readonly within?: <T>(work: () => T) => T;
  /** The body has returned work that has not started. Gives the observer of each run, when the caller starts it. */
  deferred(): () => Observer;
}

/** Undefined where the aspect's `method` has no interest in the call. */
export function startWatch(link: AspectLink, method: string, jp: JoinPoint): Watch | undefined {
  const idle = link.enter();
  try {
    const observer = (link.instance as Record<string, (jp: JoinPoint) => Observer | undefined>)[method]?.(jp);
    return observer && new Watch(link, jp, observer);
  } finally {
    link.idle = idle;
  }
}

/** Only the first ending counts. */
export class Watch {
  private isOver = false;

  constructor(
    private readonly link: AspectLink,
    private readonly jp: JoinPoint,
    private readonly observer: Observer,
  ) {}

  returned(result: unknown): void {
    this.end("returned", result);
  }

  threw(error: unknown): void {
    this.end("threw", error);
  }

  closed(): void {
    this.end("closed", undefined);
  }

  /** Runs the body, for an observer that must surround it. Gives what the function is to return. */
  around(body: () => unknown, following: Following): unknown {
    const { within } = this.observer;
    let result: unknown;
    try {
      result = within ? within(body) : body();
    } catch (error) {
      this.threw(error);
      throw error;
    }
    return this.gave(result, following);
  }

  /** For a result that may end later. Gives what the function is to return. */
  gave(result: unknown, following: Following): unknown {
    const ending = endingOf(result, this.jp, following);
    if (ending !== "now") return this.follow(result, ending);
    this.returned(result);
    return result;
  }

  private follow(result: unknown, ending: Ending): unknown {
    const { link, jp, observer } = this;
    const nextRun = ending === "thenable" || ending === "observable" ? observer.deferred() : undefined;
    const follower = nextRun && (() => new Watch(link, jp, link.run(nextRun)).reactions());
    return settleAs(ending, result, jp, this.reactions(), follower);
  }

  private reactions(): Reactions {
    return {
      onValue: (result) => (this.returned(result), result),
      onError: (error) => {
        this.threw(error);
        throw error;
      },
      onClose: (last) => this.end("closed", last),
      within: this.observer.within,
    };
  }

  private end(how: "returned" | "threw" | "closed", outcome: unknown): void {
    if (this.isOver) return;
    this.isOver = true;
    // Spelt out, to keep a closure and a computed call off the usual path.
    const { link, observer } = this;
    const idle = link.enter();
    try {
      if (how === "returned") observer.returned(outcome);
      else observer[how](outcome);
    } finally {
      link.idle = idle;
    }
  }
}
