// Tells an aspect how a call ends, and changes nothing.
import type { AspectLink, Continuation } from "../aspect-link.js";
import type { JoinPoint } from "../types.js";
import type { Following, Reactions } from "./following.js";
import { endingOf, settleAs } from "./settle.js";

/** Exactly one of `returned`, `threw` and `closed` is called. No method may throw. */
export interface Observer {
  returned(result: unknown): void;
  threw(error: unknown): void;
  /** A generator was left early, or a subscription was ended after this value. */
  closed(last: unknown): void;
  /** Surrounds each stretch of the work. */
  within?<T>(work: () => T): T;
  /** Surrounds each call of an Observable's subscriber, which is no part of the work. */
  outside?<T>(work: () => T): T;
  /** The body has returned work that has not started. Gives the observer of each run, when the caller starts it. */
  deferred(): () => Observer;
}

/** Undefined where the aspect's `method` has no interest in the call. */
export function observe(
  link: AspectLink,
  method: string,
  jp: JoinPoint,
  following: Following | undefined,
): Observation | undefined {
  const idle = link.enter();
  try {
    const observer = (link.instance as Record<string, (jp: JoinPoint) => Observer | undefined>)[method]?.(jp);
    return observer && new Observation(observer, jp, link, following);
  } finally {
    link.idle = idle;
  }
}

/** One observed call. Nothing else calls an observer, and only the first ending counts. */
export class Observation {
  /** As the `Run` of its advice, it always lets the body run. */
  readonly isOver = false;
  private hasEnded = false;

  /** Without a `link`, the aspect is already marked as running. Without `following`, a result is final. */
  constructor(
    private readonly observer: Observer,
    private readonly jp: JoinPoint,
    private readonly link?: AspectLink,
    private readonly following?: Following,
  ) {}

  /** Is given what the body returned or threw. Gives what the function is to return, or throws. */
  exit(outcome?: unknown, threw?: boolean): unknown {
    if (!threw && this.following !== undefined) return this.follow(outcome, this.following);
    this.end(threw ? "threw" : "returned", outcome);
    if (threw) throw outcome;
    return outcome;
  }

  /** For an error that the body hands on, and does not throw. */
  fail(error: unknown): void {
    this.end("threw", error);
  }

  close(last?: unknown): void {
    this.end("closed", last);
  }

  /** Runs a stretch of the work, and ends the call if that throws. */
  within<T>(work: () => T): T {
    try {
      return this.observer.within ? this.observer.within(work) : work();
    } catch (error) {
      return this.exit(error, true) as never;
    }
  }

  around(body: Continuation): unknown {
    return this.exit(this.within(() => body(this.jp.args)));
  }

  private follow(result: unknown, following: Following): unknown {
    const ending = endingOf(result, this.jp, following);
    if (ending === "now") return (this.end("returned", result), result);
    const { link, jp } = this;
    const nextRun = ending === "thenable" || ending === "observable" ? this.observer.deferred() : undefined;
    const follower = nextRun && (() => new Observation(link?.run(nextRun) ?? nextRun(), jp, link).reactions());
    return settleAs(ending, result, jp, this.reactions(), follower);
  }

  private reactions(): Reactions {
    const { observer } = this;
    return {
      onValue: (result) => (this.end("returned", result), result),
      onError: (error) => this.exit(error, true),
      onClose: (last) => this.close(last),
      within: observer.within?.bind(observer),
      outside: observer.outside?.bind(observer),
    };
  }

  private end(how: "returned" | "threw" | "closed", outcome: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const { link, observer } = this;
    if (!link) return observer[how](outcome);
    // Spelt out, to keep a closure and a computed call off the usual path.
    const idle = link.enter();
    try {
      if (how === "returned") observer.returned(outcome);
      else observer[how](outcome);
    } finally {
      link.idle = idle;
    }
  }
}
