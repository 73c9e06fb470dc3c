import { type Line, Terminal } from "../cli/terminal.js";

/** A terminal that nobody sees, for the parts of the command line that the server shares. */
export class Transcript extends Terminal {
  readonly #printed: string[];

  constructor(folder: string) {
    const printed: string[] = [];
    super({ stdout: { write: (text) => printed.push(text) }, stderr: { write() {} }, env: {}, cwd: () => folder });
    this.#printed = printed;
  }

  /** The lines as a command would print them. */
  textOf(lines: readonly Line[]): string {
    this.print(lines);
    return this.#printed.splice(0).join("").trimEnd();
  }
}
