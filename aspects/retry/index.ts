import type { JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { shared } from "../../runtime/state.js";
import { isCancellation, waitUnlessAborted } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { type ErrorFilter, type ErrorSelection, hasBrand, isObject, selects } from "../errors.js";
import { whenAwaited } from "../lazy.js";
import { markHandled, moment, newHandledErrors, wasHandled, withCauses } from "../handled-errors.js";
import { holdsOneShot } from "../one-shot.js";
import { Options } from "../options.js";
import { quietRunner } from "../logger.js";
import { Attempt, currentScopes } from "../transactional/calls.js";

export type { ErrorFilter };

export interface RetryOptions extends ErrorSelection {
  /** How often the body may run, the first time included. Default 3. */
  readonly attempts?: number | undefined;
  /** The wait before the second attempt. Default 100. */
  readonly delayMs?: number | undefined;
  /** `"exponential"`, the default, doubles the wait each time. */
  readonly backoff?: "exponential" | "fixed" | undefined;
  /** The longest that an exponential wait grows, and that `Retry-After` is obeyed for. Default 30,000. */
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

interface FailedAttempt {
  readonly attempt: Attempt;
  /** The `moment()` before it. */
  readonly began: number;
  readonly error: unknown;
}

/** The errors that have used up their attempts. */
const spent = shared("spent errors", newHandledErrors)();

/** Runs the body again after a failure. The caller gets the first result, or the last error. */
export class Retry {
  static {
    joinCopies(this, "retry");
  }

  readonly #options: Options<RetryOptions>;
  readonly #quietly = quietRunner("onRetry");

  constructor(options: RetryOptions = {}) {
    this.#options = new Options("retry", options);
  }

  /** Around advice for async functions. */
  retry(jp: ProceedingJoinPoint): Promise<unknown> {
    const options = this.#options.at(jp);
    // What the body does to make its query must belong to the attempt that may have to be undone.
    if (currentScopes().length > 0) return this.#start(jp, options, jp.proceed);
    return whenAwaited(jp, (proceed) => this.#start(jp, options, proceed));
  }

  /** Most calls need only this. */
  #start(jp: JoinPoint, options: RetryOptions, proceed: () => unknown): Promise<unknown> {
    const began = moment();
    const attempt = new Attempt(jp);
    return attempt.run(proceed).then(
      (result) => (attempt.end(), result),
      (error) => this.#repeat(jp, options, proceed, { attempt, began, error }),
    );
  }

  async #repeat(jp: JoinPoint, options: RetryOptions, proceed: () => unknown, first: FailedAttempt): Promise<unknown> {
    const { attempts: limit = 3, idempotent = false, onRetry } = options;
    const attempts = [first.attempt];
    let { attempt, began, error } = first;
    try {
      for (;;) {
        if (wasHandled(spent, error, began) || !isWorthRetrying(error, jp, options)) throw error;
        if (attempts.length >= limit) markHandled(spent, error, first.began);
        if (attempts.length >= limit || !(await attempt.prepareRepeat(error, idempotent))) throw error;
        const delayMs = delayAfter(attempts.length, error, options);
        this.#quietly(() => onRetry?.({ error, attempt: attempts.length, delayMs }, jp));
        await pause(delayMs, jp);
        began = moment();
        attempts.push((attempt = new Attempt(jp)));
        try {
          return await attempt.run(proceed);
        } catch (next) {
          error = next;
        }
      }
    } finally {
      for (const made of attempts) made.end();
    }
  }
}

function isWorthRetrying(error: unknown, { args }: JoinPoint, options: RetryOptions): boolean {
  return !isCancellation(error, args, options) && selects(options, error) && !holdsOneShot(args);
}

function pause(delayMs: number, { args }: JoinPoint): Promise<void> {
  return waitUnlessAborted(args, (done) => {
    const timer = setTimeout(done, delayMs);
    return () => clearTimeout(timer);
  });
}

/** The wait after this attempt has failed. */
function delayAfter(attempt: number, error: unknown, options: RetryOptions): number {
  const { backoff, delayMs = 100, maxDelayMs = Math.max(30_000, delayMs), jitter = true } = options;
  const asked = withCauses(error).map(delayAskedBy).find(Number.isFinite);
  if (asked !== undefined) return Math.min(Math.max(asked, 0), maxDelayMs);
  if (backoff === "fixed" || delayMs === 0) return delayMs;
  const doubled = Math.min(delayMs * 2 ** (attempt - 1), maxDelayMs);
  return jitter ? Math.floor((doubled + Math.random() * doubled) / 2) : doubled;
}

interface HttpFailure {
  readonly response?: { readonly headers?: unknown };
  readonly headers?: unknown;
}

/** What `Retry-After` says, in seconds or as a date. `NaN` where there is none that can be read. */
function delayAskedBy(error: unknown): number {
  if (hasBrand(error, "RateLimitError")) return (error as { retryAfterMs: number }).retryAfterMs;
  try {
    const { response, headers } = Object(error) as HttpFailure;
    const text = String(retryAfterIn(response?.headers) ?? retryAfterIn(headers) ?? "").trim();
    if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
    // `Date.parse` makes a date of almost anything. An HTTP date starts with the day, and is in GMT if it names no zone.
    if (!/^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)/.test(text)) return NaN;
    return Date.parse(text.includes("GMT") ? text : `${text} GMT`) - Date.now();
  } catch {
    return NaN; // A getter that throws must not take the place of the error.
  }
}

/** From a `Headers`, axios's headers, or a plain object. */
function retryAfterIn(headers: unknown): unknown {
  if (!isObject(headers)) return undefined;
  if ("get" in headers && typeof headers.get === "function") return (headers as Headers).get("retry-after");
  return Object.entries(headers).find(([name]) => name.toLowerCase() === "retry-after")?.[1];
}
