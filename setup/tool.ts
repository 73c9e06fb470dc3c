// What the set-up file of an integration provides: the programs that it knows, and its findings on a command.
import type { SourceText } from "../transformer/diagnostics/problem.js";
import type { Word } from "./command-line.js";
import type { ConfigFile } from "./config-file.js";
import type { ScriptContext } from "./script-context.js";

export interface Tool {
  readonly programs: readonly string[];
  /** It starts other commands, maybe in other folders. So it needs no aspect config where it is run. */
  readonly isRunner?: true;
  /** Nothing for a command that neither builds, runs nor tests. */
  examine(command: Command, context: ScriptContext): readonly ToolFinding[];
  /** For a file that a script runs, and that may call the tool's API. */
  examineCalls?(file: ConfigFile): readonly ToolFinding[];
  /** For a tool that keeps tasks in its own config: the command line of each that the package has. */
  tasksOf?(context: ScriptContext): readonly string[];
  /** At the root of a workspace of the tool's: the folders of the applications, which `init` sets up. */
  applicationsOf?(context: ScriptContext): readonly string[];
}

/** Where, and through what, a command is run. */
export interface ShellState {
  readonly folder: string;
  readonly env: Readonly<Record<string, string>>;
  /** The scripts that lead to it, each as `folder name`. */
  readonly callers: readonly string[];
}

export interface Command extends ShellState {
  /** The program, without its folder, extension or version. */
  readonly name: string;
  readonly program: Word;
  readonly args: readonly Word[];
  /** A link of a chain of `&&`, run directly. Another link can be put beside it. */
  readonly isLink: boolean;
}

export type ScriptStatus = "weaves" | "unwoven" | "unknown";

export interface ToolFinding {
  /** `output`: it runs what a build has written, and so is as woven as that. */
  readonly status: ScriptStatus | "output";
  readonly message: string;
  readonly fix?: ScriptFix;
  /** It writes JavaScript for later commands to run. */
  readonly builds?: boolean;
}

export interface ScriptFix {
  /** An instruction, which starts in lower case. */
  readonly description: string;
  /** The files as they are to be. None where it has to be done by hand. */
  readonly edits: readonly SourceText[];
  /** What to add by hand. */
  readonly lines?: readonly string[];
}

export function weaves(message: string): ToolFinding {
  return { status: "weaves", message };
}

export function unwoven(
  message: string,
  description: string,
  edits: SourceText | readonly SourceText[] = [],
  lines?: readonly string[],
): ToolFinding {
  return { status: "unwoven", message, fix: { description, edits: [edits].flat(), lines } };
}

export function unknown(message: string): ToolFinding {
  return { status: "unknown", message };
}

export function runsOutput(what: string): ToolFinding {
  return { status: "output", message: what };
}

export function building(finding: ToolFinding): ToolFinding {
  return { ...finding, builds: true };
}
