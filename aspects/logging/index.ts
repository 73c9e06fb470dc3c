import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { isObject } from "../errors.js";
import { Log, type Logger, rounded } from "../logger.js";
import { argumentName, qualifiedName } from "../names.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import { secretTest } from "./secrets.js";
import { REDACTED, Snapshot, type SnapshotRules } from "./snapshot.js";

export type { Logger };

export interface LoggingOptions {
  /** Default: `console`. */
  readonly logger?: Logger | undefined;
  /** The level of calls and results. Default `"info"`. */
  readonly level?: "debug" | "info" | undefined;
  /** Parameters and properties to hide, beside `password`, `secret`, `token` and the other defaults. */
  readonly redact?: readonly string[] | undefined;
  /** Whether to log arguments. Default `true`. */
  readonly args?: boolean | undefined;
  /** Whether to log results. Default `true`. */
  readonly result?: boolean | undefined;
  /** Strings are cut after this many characters. Default 200. */
  readonly maxLength?: number | undefined;
  /** Arrays, objects, maps and sets are cut after this many items. Default 20. */
  readonly maxItems?: number | undefined;
  /** Objects nested deeper than this are only named. Default 4. */
  readonly maxDepth?: number | undefined;
}

/** In `{ user, password }` the names are those of properties, which are hidden one by one. */
const PLAIN_OBJECT_PATTERN = /^\{[^:]*\}$/;

/** The errors that each logger has been given, by whichever entry of the config. */
const loggedErrors = new WeakMap<Logger, WeakSet<object>>();

/** Logs each call, its result and its duration, and each error once. */
export class Logging {
  readonly #options: LoggingOptions;
  readonly #rules: SnapshotRules;
  readonly #log: Log;

  constructor(options: LoggingOptions = {}) {
    const { logger, redact = [], maxLength = 200, maxItems = 20, maxDepth = 4 } = options;
    this.#options = options;
    this.#rules = { isSecret: secretTest(redact), maxLength, maxItems, maxDepth };
    this.#log = new Log(logger);
  }

  /** Around advice for functions. */
  log(jp: ProceedingJoinPoint): Advised {
    return observeCall(jp, this.#enter(jp));
  }

  /** Around advice for generators. */
  logGenerator(jp: ProceedingJoinPoint): unknown {
    return observeGenerator(jp, this.#enter(jp));
  }

  #enter(jp: JoinPoint): Observer {
    const { level = "info" } = this.#options;
    const method = qualifiedName(jp.signature);
    this.#log.write(level, method, "called", () => this.#arguments(jp));
    const start = performance.now();
    const duration = (): object => ({ durationMs: rounded(performance.now() - start) });
    return {
      returned: (result) => {
        this.#log.write(level, method, "returned", () => ({ ...duration(), ...this.#result(result) }));
      },
      threw: (error) => {
        if (!this.#isNew(error)) return this.#log.write(level, method, "rethrew", duration);
        this.#log.write("error", method, "failed", () => ({
          ...duration(),
          ...this.#arguments(jp),
          error: new Snapshot(this.#rules).of(error),
        }));
      },
    };
  }

  #arguments({ signature, args }: JoinPoint): object {
    if (this.#options.args === false) return {};
    const { parameterNames } = signature;
    const { isSecret, maxItems } = this.#rules;
    const snapshot = new Snapshot(this.#rules);
    const entries = args.slice(0, parameterNames.length + maxItems).map((value, index) => {
      // What comes after the last parameter may belong to it, as its rest.
      const parameter = parameterNames[index] ?? parameterNames.at(-1) ?? "";
      const isHidden = isSecret(parameter) && !PLAIN_OBJECT_PATTERN.test(parameter);
      return [argumentName(signature, index), isHidden ? REDACTED : snapshot.of(value)] as const;
    });
    return { args: Object.fromEntries(entries) };
  }

  #result(result: unknown): object {
    return this.#options.result === false ? {} : { result: new Snapshot(this.#rules).of(result) };
  }

  /** A thrown value that is no object has no identity, and is always new. */
  #isNew(error: unknown): boolean {
    if (!isObject(error)) return true;
    const logged = loggedErrors.get(this.#log.destination) ?? new WeakSet();
    if (logged.has(error)) return false;
    loggedErrors.set(this.#log.destination, logged.add(error));
    return true;
  }
}
