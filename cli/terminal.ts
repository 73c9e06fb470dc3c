// Where a command is run from, and where it writes.
import { printable, printableJson } from "../transformer/diagnostics/printable.js";
import { relativePath, resolvePath } from "../transformer/paths.js";

interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

interface Surroundings {
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Readonly<Record<string, string | undefined>>;
  cwd(): string;
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
const CLEAR_LINE = "\r\x1b[2K";

/** A piece of a line. Styles are kept apart from the text until it is written, so that no text can pose as one. */
export type LineSpan = string | { readonly style: keyof typeof STYLES; readonly text: string };
export type Line = string | readonly LineSpan[];

export function styled(style: keyof typeof STYLES, text: string): LineSpan {
  return { style, text };
}

export class Terminal {
  private showsProgress = false;

  constructor(private readonly surroundings: Surroundings) {}

  /** One that nobody sees, for the parts of the command line that the language server shares. */
  static detached(folder: string): Terminal {
    const nowhere = { write: (): void => {} };
    return new Terminal({ stdout: nowhere, stderr: nowhere, env: {}, cwd: () => folder });
  }

  get hasColour(): boolean {
    return this.colours(this.surroundings.stdout);
  }

  /** The absolute form of a path that the user typed. */
  resolve(typed: string): string {
    return resolvePath(this.surroundings.cwd(), typed);
  }

  /** A path as the user would type it. */
  relative(fileName: string): string {
    return relativePath(this.surroundings.cwd(), fileName) || ".";
  }

  /** The answer, on standard output. */
  print(lines: readonly Line[]): void {
    this.write(this.textOf(lines));
  }

  /** The lines as `print` writes them. */
  textOf(lines: readonly Line[]): string {
    return this.render(lines, this.surroundings.stdout);
  }

  printJson(value: unknown): void {
    this.write(`${printableJson(JSON.stringify(value, undefined, 2))}\n`);
  }

  /** What is no part of the answer, on standard error. */
  warn(lines: readonly Line[]): void {
    this.writeError(this.render(lines, this.surroundings.stderr));
  }

  write(text: string): void {
    this.endProgress();
    this.surroundings.stdout.write(text);
  }

  writeError(text: string): void {
    this.endProgress();
    this.surroundings.stderr.write(text);
  }

  /** Says what is going on, in a line that the next output replaces. Only a terminal sees it. */
  progress(text: string): void {
    const { stderr, env } = this.surroundings;
    if (!stderr.isTTY || env.TERM === "dumb") return;
    stderr.write(`${CLEAR_LINE}${withinLine(text).slice(0, 70)}...`);
    this.showsProgress = true;
  }

  endProgress(): void {
    if (this.showsProgress) this.surroundings.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }

  private colours(stream: Stream): boolean {
    const { NO_COLOR, TERM } = this.surroundings.env;
    return !!stream.isTTY && !NO_COLOR && TERM !== "dumb";
  }

  private render(lines: readonly Line[], stream: Stream): string {
    const hasColour = this.colours(stream);
    const renderSpan = (span: LineSpan): string => {
      if (typeof span === "string") return withinLine(span);
      return hasColour ? `\x1b[${STYLES[span.style]}m${withinLine(span.text)}\x1b[0m` : withinLine(span.text);
    };
    return lines.map((line) => `${[line].flat().map(renderSpan).join("")}\n`).join("");
  }
}

function withinLine(text: string): string {
  return printable(text).replaceAll("\n", "\\x0a");
}

/** `1 file`, `1,200 files` */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}
