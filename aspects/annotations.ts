// The entry `aspect-weaver/annotations`. It imports no aspect: woven code does, where an annotation is used.
import type { CacheEvictOptions } from "./cache-evict/index.js";
import type { CacheOptions } from "./cache/index.js";
import type { CircuitBreakerOptions } from "./circuit-breaker/index.js";
import { configure } from "./configure.js";
import type { ErrorRule } from "./error-table.js";
import type { LoggingOptions } from "./logging/index.js";
import type { RetryOptions } from "./retry/index.js";
import type { TimingOptions } from "./timing/index.js";
import type { TracingOptions } from "./tracing/index.js";
import type { TransactionalOptions } from "./transactional/index.js";
import type { TranslateErrorsOptions } from "./translate-errors/index.js";
import type { ValidateOptions } from "./validate/index.js";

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
