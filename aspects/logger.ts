// Where the aspects report to: the user's logger, or the console where that or another function of the user's fails.
import { isPromise } from "../runtime/later/promises.js";
import { shared } from "../runtime/state.js";
import { configured } from "./options.js";

export type Level = "debug" | "info" | "warn" | "error";

/** As much of pino's interface as the aspects use. A winston logger fits it too, and is called in its own way. */
export interface Logger {
  debug(fields: object, message: string): unknown;
  info(fields: object, message: string): unknown;
  warn(fields: object, message: string): unknown;
  error(fields: object, message: string): unknown;
  isLevelEnabled?(level: string): boolean;
}

/** As much of Nest's `LoggerService` as the aspects use. */
interface NestLogger {
  debug?(message: string): unknown;
  log(message: string): unknown;
  warn(message: string): unknown;
  error(message: string): unknown;
}

export type AnyLogger = Logger | NestLogger;

interface Winston {
  readonly levels?: object;
  log(record: object): unknown;
}

/** What a logger calls our levels. */
type LevelNames = Readonly<Record<Level, string>>;

type Send = (level: Level, message: string, method: string, fields: object) => unknown;

/** `isWriting` is set while a record is made. The logger may be advised code itself, and must not be logged in turn. */
const logState = /* @__PURE__ */ shared("log", () => ({ isWriting: false }));

/** Where the records of an aspect go. Nothing that happens here reaches the business call. */
export class Log {
  readonly destination: AnyLogger;
  readonly #send: Send;
  readonly #levelNames: LevelNames;
  readonly #quietly = quietRunner("logging");
  readonly #state = logState();
  #idle: unknown;

  constructor(logger: AnyLogger = console) {
    this.destination = logger;
    this.#levelNames = levelNamesOf(logger);
    this.#send = senderFor(logger, this.#levelNames);
  }

  isEnabled(level: Level): boolean {
    // pino makes one idle function of all the levels that are off. To compare it is far cheaper than to ask.
    const logger = this.destination as Logger;
    const method = level === "info" ? logger.info : level === "debug" ? logger.debug : undefined;
    if (method !== undefined && method === this.#idle) return false;
    if (this.#state.isWriting) return false;
    const isEnabled = this.#ask(level);
    if (!isEnabled && method?.name === "noop" && "levelVal" in logger) this.#idle = method;
    return isEnabled;
  }

  #ask(level: Level): boolean {
    const state = this.#state;
    state.isWriting = true;
    try {
      return (this.destination as Logger).isLevelEnabled?.(this.#levelNames[level]) !== false;
    } catch {
      return true;
    } finally {
      state.isWriting = false;
    }
  }

  /** `fields` is called only if the level is enabled. */
  write(level: Level, method: string, event: string, fields: () => object): void {
    if (this.isEnabled(level)) this.prepare(() => this.#send(level, `${method} ${event}`, method, fields()));
  }

  /** Runs work for a record. What it calls is not logged. */
  prepare(work: () => unknown): void {
    this.#state.isWriting = true;
    try {
      this.#quietly(work);
    } finally {
      this.#state.isWriting = false;
    }
  }
}

/** For what an aspect has to say of itself. It goes to the logger that `configureAspects` gave to logging. */
export function configuredLog(): Log {
  return new Log(configured<{ logger?: AnyLogger }>("logging")?.logger);
}

function isNest(logger: object): logger is NestLogger {
  return "log" in logger && !("info" in logger);
}

function isWinston(logger: object): logger is Winston {
  return "transports" in logger && "log" in logger;
}

function levelNamesOf(logger: AnyLogger): LevelNames {
  const names = { debug: "debug", info: "info", warn: "warn", error: "error" };
  if (!isWinston(logger)) return isNest(logger) ? { ...names, info: "log" } : names;
  const { levels = names } = logger;
  // As in its set of levels for syslog.
  return "warning" in levels && !("warn" in levels) ? { ...names, warn: "warning" } : names;
}

function senderFor(logger: AnyLogger, names: LevelNames): Send {
  if (logger === console) return (level, message, _, fields) => console[level](oneLine(message, fields));
  if (isWinston(logger)) {
    const winston: Winston = logger;
    return (level, message, method, fields) => winston.log({ level: names[level], message, method, ...fields });
  }
  if (!isNest(logger)) return (level, message, method, fields) => logger[level]({ method, ...fields }, message);
  return (level, message, _, fields) => logger[level === "info" ? "log" : level]?.(oneLine(message, fields));
}

/** JSON leaves some line breaks and terminal controls as they are. */
function oneLine(message: string, fields: object): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${message} ${JSON.stringify(fields)}`.replace(/[\p{Cc}\u2028\u2029]/gu, escaped);
}

/** To the microsecond. */
export function rounded(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1000;
}

/**
 * Makes a runner for work whose failure must not reach the business call, such as a logger or a listener. The first
 * failure goes to the console. What is broken tends to fail on every call, so the others do not.
 */
export function quietRunner(what: string): (work: () => unknown) => void {
  let hasReported = false;
  const report = (error: unknown): void => {
    if (hasReported) return;
    hasReported = true;
    try {
      console.error(`aspect-weaver: ${what} failed. Further failures will not be reported.`, error);
    } catch {
      // The console itself is what is broken.
    }
  };
  return (work) => {
    try {
      const result = work();
      if (isPromise(result)) result.catch(report);
    } catch (error) {
      report(error);
    }
  };
}

/** The function, which gives `undefined` where it would throw. */
export function quietFunction<Argument, Result>(
  what: string,
  compute: (argument: Argument) => Result,
): (argument: Argument) => Result | undefined {
  const quietly = quietRunner(what);
  return (argument) => {
    let result: Result | undefined;
    quietly(() => (result = compute(argument)));
    return result;
  };
}
