import { quietRunner } from "./quietly.js";

export type Level = "debug" | "info" | "warn" | "error";

/** As much of pino's interface as the aspects use. */
export interface Logger {
  debug(fields: object, message: string): unknown;
  info(fields: object, message: string): unknown;
  warn(fields: object, message: string): unknown;
  error(fields: object, message: string): unknown;
  isLevelEnabled?(level: string): boolean;
}

/** Set while a record is made. The logger may be advised code itself, and must not be logged in turn. */
let isWriting = false;

/** Where the records of an aspect go. Nothing that happens here reaches the business call. */
export class Log {
  readonly destination: Logger;
  readonly #quietly = quietRunner("logging");

  constructor(logger: Logger = console) {
    this.destination = logger;
  }

  /** `fields` is called only if the level is enabled. */
  write(level: Level, method: string, event: string, fields: () => object): void {
    if (isWriting) return;
    isWriting = true;
    try {
      this.#quietly(() => this.#send(level, method, event, fields));
    } finally {
      isWriting = false;
    }
  }

  #send(level: Level, method: string, event: string, fields: () => object): unknown {
    const { destination } = this;
    const message = `${method} ${event}`;
    if (destination === console) return console[level](oneLine(`${message} ${JSON.stringify(fields())}`));
    if (destination.isLevelEnabled?.(level) === false) return undefined;
    return destination[level]({ method, ...fields() }, message);
  }
}

/** JSON leaves some line breaks and terminal controls as they are. */
function oneLine(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, escaped);
}

/** To the microsecond. */
export function rounded(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1000;
}
