// The entry `aspect-weaver/annotations`. It imports no aspect: woven code does, where an annotation is used.
import { type AspectAnnotation, aspectAnnotation } from "../runtime/aspect-annotations.js";
import type { CacheEvictOptions } from "./cache-evict/index.js";
import type { CacheOptions } from "./cache/index.js";
import type { CircuitBreakerOptions } from "./circuit-breaker/index.js";
import type { ConcurrencyLimitOptions } from "./concurrency-limit/index.js";
import { configure } from "./configure.js";
import { joinCopies } from "./copies.js";
import type { ErrorRule } from "./error-table.js";
import type { LoggingOptions } from "./logging/index.js";
import type { RateLimitOptions } from "./rate-limit/index.js";
import type { RetryOptions } from "./retry/index.js";
import type { TimeoutOptions } from "./timeout/index.js";
import type { TimingOptions } from "./timing/index.js";
import type { TracingOptions } from "./tracing/index.js";
import type { TransactionalOptions } from "./transactional/index.js";
import type { TranslateErrorsOptions } from "./translate-errors/index.js";
import type { ValidateOptions } from "./validate/index.js";

function annotationOf<Name extends string, Given>(name: string, aspect: Name): AspectAnnotation<Name, Given> {
  return joinCopies(aspectAnnotation(name, aspect), aspect);
}

// From the outside in, as presets/annotations.json nests them.

/** Gives each call an OpenTelemetry span. */
export const Traced: AspectAnnotation<"tracing", TracingOptions> = /* @__PURE__ */ annotationOf("Traced", "tracing");
/** Logs each call, with secrets hidden. */
export const Logged: AspectAnnotation<"logging", LoggingOptions> = /* @__PURE__ */ annotationOf("Logged", "logging");
/** Measures each call, and warns of a slow one. */
export const Timed: AspectAnnotation<"timing", TimingOptions> = /* @__PURE__ */ annotationOf("Timed", "timing");
/** Checks the arguments against schemas before the body runs. */
export const Validated: AspectAnnotation<"validate", Partial<ValidateOptions>> = /* @__PURE__ */ annotationOf(
  "Validated",
  "validate",
);
/** Answers a call with the result of an earlier one that had equal arguments. */
export const Cacheable: AspectAnnotation<"cache", CacheOptions> = /* @__PURE__ */ annotationOf("Cacheable", "cache");
/** Has a cache forget results when the call returns, or when its transaction commits. */
export const CacheEvict: AspectAnnotation<"cache-evict", CacheEvictOptions> = /* @__PURE__ */ annotationOf(
  "CacheEvict",
  "cache-evict",
);
/** Throws errors of your own in place of those of a lower layer. */
export const TranslateErrors: AspectAnnotation<"translate-errors", TranslateErrorsOptions> =
  /* @__PURE__ */ annotationOf("TranslateErrors", "translate-errors");
/** Runs an async method again after a failure. */
export const Retryable: AspectAnnotation<"retry", RetryOptions> = /* @__PURE__ */ annotationOf("Retryable", "retry");
/** Refuses calls for a while once several have failed in a row. */
export const CircuitBreaker: AspectAnnotation<"circuit-breaker", CircuitBreakerOptions> = /* @__PURE__ */ annotationOf(
  "CircuitBreaker",
  "circuit-breaker",
);
/** Refuses the calls of a method that come too fast. */
export const RateLimit: AspectAnnotation<"rate-limit", Partial<RateLimitOptions>> = /* @__PURE__ */ annotationOf(
  "RateLimit",
  "rate-limit",
);
/** Rejects a call of an async method that takes too long, and aborts its `currentSignal()`. */
export const Timeout: AspectAnnotation<"timeout", Partial<TimeoutOptions>> = /* @__PURE__ */ annotationOf(
  "Timeout",
  "timeout",
);
/** Runs only so many calls of an async method at once. The others wait in order. */
export const ConcurrencyLimit: AspectAnnotation<
  "concurrency-limit",
  Partial<ConcurrencyLimitOptions>
> = /* @__PURE__ */ annotationOf("ConcurrencyLimit", "concurrency-limit");
/** Runs an async method in a transaction. */
export const Transactional: AspectAnnotation<"transactional", TransactionalOptions> = /* @__PURE__ */ annotationOf(
  "Transactional",
  "transactional",
);

/** What `configureAspects` takes, by the names of `use`. The package of another aspect may add its own. */
export interface AspectsConfiguration {
  /** What each error means, to translation, logging, tracing and `problemOf`. */
  readonly errors?: readonly ErrorRule[] | undefined;
  readonly tracing?: Partial<TracingOptions> | undefined;
  readonly logging?: Partial<LoggingOptions> | undefined;
  readonly timing?: Partial<TimingOptions> | undefined;
  readonly validate?: Partial<ValidateOptions> | undefined;
  readonly cache?: Partial<CacheOptions> | undefined;
  readonly "cache-evict"?: Partial<CacheEvictOptions> | undefined;
  readonly "translate-errors"?: Partial<TranslateErrorsOptions> | undefined;
  readonly retry?: Partial<RetryOptions> | undefined;
  readonly "circuit-breaker"?: Partial<CircuitBreakerOptions> | undefined;
  readonly "rate-limit"?: Partial<RateLimitOptions> | undefined;
  readonly timeout?: Partial<TimeoutOptions> | undefined;
  readonly "concurrency-limit"?: Partial<ConcurrencyLimitOptions> | undefined;
  readonly transactional?: Partial<TransactionalOptions> | undefined;
}

/**
 * Sets the options that config entries and annotations start from. Calls merge option by option, and hold from the next
 * advised call.
 *
 * @example
 * configureAspects({ retry: { delayMs: 50 }, logging: { logger } });
 */
export function configureAspects(options: AspectsConfiguration): void {
  configure(options);
}
