import type { JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { newAsyncStorage } from "../../runtime/async-storage.js";
import { currentTimeLimit, limitInForce, type TimeLimit, timeLimits } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { joinErrorCopies } from "../errors.js";
import { whenAwaited } from "../lazy.js";
import { checkRange, MAX_TIMER_MS } from "../limits.js";
import { qualifiedName } from "../names.js";
import { Options } from "../options.js";
import { Deadline } from "../transactional/calls.js";

export interface TimeoutOptions {
  /** How long the caller waits. */
  readonly ms: number;
}

/** The caller has stopped waiting. It is also the reason of the aborted signal. */
export class TimeoutError extends Error {
  static {
    joinErrorCopies(this, "TimeoutError");
  }

  override name = "TimeoutError";
  readonly code = "TIMEOUT";

  constructor(
    readonly method: string,
    readonly ms: number,
  ) {
    super(`${method} took longer than ${ms} ms.`);
  }
}

/** `AbortSignal`, for a project that has the types of the DOM or of Node. */
type PlatformSignal = typeof globalThis extends { AbortSignal: { prototype: infer Signal } }
  ? Signal
  : {
      readonly aborted: boolean;
      readonly reason: unknown;
      addEventListener(type: "abort", listener: (event: unknown) => void): void;
    };

/** The signal that is aborted when the running call times out, or a call around it. Undefined outside a timeout. */
export function currentSignal(): PlatformSignal | undefined {
  return currentTimeLimit()?.signal;
}

const WITHOUT_STORAGE = "currentSignal() gives the signal of a timeout only until the first await.";

/** Rejects a call that takes too long, and tells its body to stop. */
export class Timeout {
  static {
    joinCopies(this, "timeout");
  }

  readonly #options: Options<Partial<TimeoutOptions>, number>;

  constructor(options: Partial<TimeoutOptions> = {}) {
    this.#options = new Options("timeout", options, ({ ms }) => checkRange("timeout", "ms", ms, 1, MAX_TIMER_MS));
  }

  /** Around advice for async functions. */
  limit(jp: ProceedingJoinPoint): Promise<unknown> {
    // A lazy query is made in one run and awaited in another. It may have been given the signal when it was made.
    const limit = new CallTimeLimit();
    return whenAwaited(jp, (proceed) => this.#run(jp, limit, proceed));
  }

  #run(jp: JoinPoint, limit: CallTimeLimit, proceed: () => unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const ms = this.#options.at(jp);
      const storage = (timeLimits.storage ??= newAsyncStorage<TimeLimit>(WITHOUT_STORAGE));
      const deadline = new Deadline(jp);
      const timer = setTimeout(() => {
        const error = new TimeoutError(qualifiedName(jp.signature), ms);
        if (!deadline.expire(error)) return;
        timeLimits.lateOutcomes.set(error, outcome);
        abort(limit, error);
        reject(error);
      }, ms);
      const end = (): void => {
        clearTimeout(timer);
        deadline.end();
        limit.end();
      };
      limit.start();
      const outcome = storage.run(limit, () => deadline.run(proceed));
      outcome.then(
        (result) => (end(), resolve(result)),
        (error) => (end(), reject(error)),
      );
    });
  }
}

class CallTimeLimit implements TimeLimit {
  outer: TimeLimit | undefined = undefined;
  inner: Set<TimeLimit> | undefined = undefined;
  timeout: Error | undefined = undefined;
  /** Most bodies never ask for their signal, and to make one costs more than all the rest of the advice. */
  controller: AbortController | undefined = undefined;
  private runs = 0;

  get hasEnded(): boolean {
    return this.runs === 0;
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.timeout) this.controller.abort(this.timeout);
    return this.controller.signal;
  }

  start(): void {
    const outer = currentTimeLimit();
    // Else a job that schedules its successor would never recover from one timeout.
    placeInside(outer?.hasEnded ? undefined : outer, this);
    this.runs++;
    this.timeout ??= this.outer?.timeout;
  }

  /** Calls that go on without this one are still inside those around it. */
  end(): void {
    if (--this.runs > 0) return;
    this.outer?.inner?.delete(this);
    this.inner?.forEach((inner) => placeInside(limitInForce(this.outer), inner));
    // Timers and sockets keep a limit that has passed. It must not keep all those before it.
    if (this.timeout) this.outer = undefined;
  }
}

function placeInside(outer: TimeLimit | undefined, limit: TimeLimit): void {
  if (outer === limit) return;
  limit.outer?.inner?.delete(limit);
  limit.outer = outer;
  if (outer && !outer.timeout) (outer.inner ??= new Set()).add(limit);
}

/** All are marked before the first listener runs. */
function abort(outermost: TimeLimit, error: Error): void {
  const limits = new Set([outermost]);
  for (const limit of limits) {
    limit.timeout ??= error;
    limit.inner?.forEach((inner) => limits.add(inner));
    limit.inner = undefined;
  }
  for (const { controller, timeout } of limits) controller?.abort(timeout);
}
