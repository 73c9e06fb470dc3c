import { ConstantBackoff, ExponentialBackoff, halfJitterGenerator, type IBackoff, noJitterGenerator } from "cockatiel";
import type { JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { shared } from "../../runtime/state.js";
import { isCancellation, signalsOf } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { type ErrorFilter, type ErrorSelection, selects } from "../errors.js";
import { whenAwaited } from "../lazy.js";
import { markHandled, wasHandled, moment, newHandledErrors } from "../handled-errors.js";
import { holdsOneShot } from "../one-shot.js";
import { quietRunner } from "../quietly.js";
import { Attempt } from "../transactional/attempt.js";
import { currentScopes } from "../transactional/context.js";

export type { ErrorFilter };

export interface RetryOptions extends ErrorSelection {
  /** How often the body may run, the first time included. Default 3. */
  readonly attempts?: number | undefined;
  /** The wait before the second attempt. Default 100. */
  readonly delayMs?: number | undefined;
  /** `"exponential"`, the default, doubles the wait each time. */
  readonly backoff?: "exponential" | "fixed" | undefined;
  /** The longest that an exponential wait grows. Default 30,000. */
  readonly maxDelayMs?: number | undefined;
  /** Shortens each exponential wait by up to half, at random. Default `true`. */
  readonly jitter?: boolean | undefined;
  /** The body may be repeated although writes of a failed attempt cannot be undone. */
  readonly idempotent?: boolean | undefined;
  /** Told of each failure that will be retried. */
  readonly onRetry?: ((event: RetryEvent, jp: JoinPoint) => unknown) | undefined;
}

export interface RetryEvent {
  readonly error: unknown;
  /** The attempt that failed, counted from 1. */
  readonly attempt: number;
  /** The wait before the next. */
  readonly delayMs: number;
}

/** The errors that have used up their attempts. */
const spent = shared("spent errors", newHandledErrors)();

/** Runs the body again after a failure. The caller gets the first result, or the last error. */
export class Retry {
  static {
    joinCopies(this, "retry");
  }

  readonly #options: RetryOptions;
  readonly #quietly = quietRunner("onRetry");

  constructor(options: RetryOptions = {}) {
    this.#options = options;
  }

  /** Around advice for async functions. */
  retry(jp: ProceedingJoinPoint): Promise<unknown> {
    // What the body does to make its query must belong to the attempt that may have to be undone.
    if (currentScopes().length > 0) return this.#retry(jp, () => jp.proceed());
    return whenAwaited(jp, (proceed) => this.#retry(jp, proceed));
  }

  async #retry(jp: JoinPoint, proceed: () => unknown): Promise<unknown> {
    const { attempts: limit = 3, idempotent = false, onRetry } = this.#options;
    const began = moment();
    const attempts: Attempt[] = [];
    let backoff: IBackoff<unknown> | undefined;
    try {
      for (;;) {
        const [attempt, since] = [new Attempt(jp), moment()];
        attempts.push(attempt);
        try {
          return await attempt.run(proceed);
        } catch (error) {
          if (wasHandled(spent, error, since) || !this.#isWorthRetrying(error, jp)) throw error;
          if (attempts.length >= limit) markHandled(spent, error, began);
          if (attempts.length >= limit || !(await attempt.prepareRepeat(error, idempotent))) throw error;
          const { duration: delayMs } = (backoff = (backoff ?? backoffOf(this.#options)).next(undefined));
          this.#quietly(() => onRetry?.({ error, attempt: attempts.length, delayMs }, jp));
          await pause(delayMs, signalsOf(jp.args));
        }
      }
    } finally {
      for (const attempt of attempts) attempt.end();
    }
  }

  #isWorthRetrying(error: unknown, { args }: JoinPoint): boolean {
    return !isCancellation(error, args, this.#options) && selects(this.#options, error) && !holdsOneShot(args);
  }
}

/** Rejects with the reason of a signal as soon as that is aborted. */
function pause(delayMs: number, signals: readonly AbortSignal[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const end = (): void => {
      clearTimeout(timer);
      for (const signal of signals) signal.removeEventListener("abort", end);
      const cancelled = signals.find(({ aborted }) => aborted);
      if (cancelled) reject(cancelled.reason);
      else resolve();
    };
    const timer = setTimeout(end, delayMs);
    for (const signal of signals) signal.addEventListener("abort", end);
    if (signals.some(({ aborted }) => aborted)) end();
  });
}

function backoffOf(options: RetryOptions): Pick<IBackoff<unknown>, "next"> {
  const { backoff, delayMs = 100, maxDelayMs = Math.max(30_000, delayMs), jitter = true } = options;
  if (backoff === "fixed") return new ConstantBackoff(delayMs);
  const generator = jitter ? halfJitterGenerator : noJitterGenerator;
  return new ExponentialBackoff({ initialDelay: delayMs, maxDelay: maxDelayMs, generator });
}
