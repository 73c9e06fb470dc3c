import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import type { ErrorFilter, ErrorSelection } from "../errors.js";
import type { AnyLogger, Logger } from "../logger.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import type { Options } from "../options.js";
import { LoggedCall, loggingOptions, type LoggingSettings } from "./logged-call.js";

export type { ErrorFilter, Logger };

export interface LoggingOptions extends ErrorSelection {
  /** A logger of pino's kind, of winston or of Nest. Default: `console`. */
  readonly logger?: AnyLogger | undefined;
  /** The level of calls and results. Default `"info"`. */
  readonly level?: "debug" | "info" | undefined;
  /** `"end"` writes one record a call, with its arguments, result and duration. Default `"both"`: one more at the start. */
  readonly records?: "both" | "end" | undefined;
  /** Gives fields for each record, such as the id of the request. */
  readonly context?: ((jp: JoinPoint) => object | null | undefined) | undefined;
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

/** Logs each call, its result and its duration, and each error once. */
export class Logging {
  static {
    joinCopies(this, "logging");
  }

  readonly #options: Options<LoggingOptions, LoggingSettings>;

  constructor(options: LoggingOptions = {}) {
    this.#options = loggingOptions(options);
  }

  /** Around advice for functions. */
  log(jp: ProceedingJoinPoint): Advised {
    return observeCall(jp, this.observe$(jp));
  }

  /** Around advice for generators. */
  logGenerator(jp: ProceedingJoinPoint): unknown {
    return observeGenerator(jp, this.observe$(jp));
  }

  /** What woven code calls in place of the advice, so that the body can stay where it is. */
  private observe$(jp: JoinPoint): Observer {
    const settings = this.#options.at(jp);
    const call = new LoggedCall(settings, jp, settings.log.isEnabled(settings.level));
    call.called();
    return call;
  }
}
