import {
  ConstantBackoff,
  ExponentialBackoff,
  halfJitterGenerator,
  handleWhen,
  noJitterGenerator,
  retry,
} from "cockatiel";
import type { JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { type ErrorFilter, type ErrorSelection, selects } from "../errors.js";
import { quietRunner } from "../quietly.js";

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

/** Runs the body again after a failure. The caller gets the first result, or the last error. */
export class Retry {
  readonly #options: RetryOptions;
  readonly #quietly = quietRunner("onRetry");

  constructor(options: RetryOptions = {}) {
    this.#options = options;
  }

  /** Around advice for async functions. */
  retry(jp: ProceedingJoinPoint): Promise<unknown> {
    const { attempts = 3, onRetry } = this.#options;
    const failures = handleWhen((error) => selects(this.#options, error));
    // Despite its name, `maxAttempts` counts only the retries.
    const policy = retry(failures, { maxAttempts: attempts - 1, backoff: backoffOf(this.#options) });
    let attempt = 0;
    policy.onRetry((failure) => {
      const error = "error" in failure ? failure.error : undefined;
      this.#quietly(() => onRetry?.({ error, attempt: ++attempt, delayMs: failure.delay }, jp));
    });
    return policy.execute(() => jp.proceed());
  }
}

function backoffOf(options: RetryOptions): ConstantBackoff | ExponentialBackoff<number> {
  const { backoff, delayMs = 100, maxDelayMs = Math.max(30_000, delayMs), jitter = true } = options;
  if (backoff === "fixed") return new ConstantBackoff(delayMs);
  const generator = jitter ? halfJitterGenerator : noJitterGenerator;
  return new ExponentialBackoff({ initialDelay: delayMs, maxDelay: maxDelayMs, generator });
}
