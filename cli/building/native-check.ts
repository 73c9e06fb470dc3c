// The errors of a build are those of the project's own `tsc`. It runs beside the weaver, and writes no output.
import { spawn } from "node:child_process";
import os from "node:os";
import { stripVTControlCharacters } from "node:util";
import { printable } from "../../transformer/diagnostics/printable.js";
import { orElse } from "../../project/files.js";
import type { Terminal } from "../terminal.js";

export interface TypeCheck {
  /** What it has printed. */
  readonly report: string;
  readonly errors: number;
  /** Set if it has crashed or was killed. */
  readonly isLost: boolean;
}

const ERROR = /^(?:\S.*?(?::| -) )?error TS\d+: /gm;
const SUMMARY = /^\n*Found \d+ errors? [^]*/m;
// eslint-disable-next-line no-control-regex
const COLOUR = /(\x1b\[\d*m)/;

export function check(tsc: string, args: readonly string[], terminal: Terminal): Promise<TypeCheck> {
  const child = spawn(process.execPath, [tsc, ...args, "--noEmit", "--pretty", String(terminal.hasColour)], {
    cwd: terminal.resolve("."),
    stdio: ["ignore", "pipe", "ignore"],
    windowsHide: true,
  });
  // The build waits for the weaver, which has one thread. This is to fill the cores that it leaves.
  orElse(() => child.pid && os.setPriority(child.pid, os.constants.priority.PRIORITY_BELOW_NORMAL), undefined);
  let printed = "";
  child.stdout.setEncoding("utf8").on("data", (text: string) => (printed += text));
  return new Promise((resolve) => {
    const conclude = (status: number | null): void => {
      const errors = stripVTControlCharacters(printed).match(ERROR)?.length ?? 0;
      const report = asText(printed.replace(SUMMARY, ""), terminal.hasColour);
      resolve({ report, errors, isLost: status === null || (status !== 0 && errors === 0) });
    };
    child.on("close", conclude).on("error", () => conclude(null));
  });
}

/** The compiler prints names and lines of source as they are, control characters and all. */
function asText(printed: string, hasColour: boolean): string {
  const parts = hasColour ? printed.split(COLOUR) : [printed];
  return parts.map((part, index) => (index % 2 === 0 ? printable(part.replaceAll("\r\n", "\n")) : part)).join("");
}
