// What a file in cli/hosts provides: the programs that it knows, and what it finds in a command that runs one.
import type { Source } from "./drafts.js";
import type { Site } from "./site.js";
import type { Word } from "./words.js";

export interface Host {
  readonly programs: readonly string[];
  /** Nothing for a command that neither builds, runs nor tests. */
  examine(command: Command, site: Site): readonly Finding[];
}

/** Where, and through what, a command is run. */
export interface Setting {
  readonly folder: string;
  readonly env: Readonly<Record<string, string>>;
  /** The scripts that lead to it, each as `folder name`. */
  readonly callers: readonly string[];
}

export interface Command extends Setting {
  /** The program, without its folder, extension or version. */
  readonly name: string;
  readonly program: Word;
  readonly args: readonly Word[];
  /** A link of a chain of `&&`, run directly. Another link can be put beside it. */
  readonly isLink: boolean;
}

export type Status = "weaves" | "unwoven" | "unknown";

export interface Finding {
  /** `output`: it runs what a build has written, and so is as woven as that. */
  readonly status: Status | "output";
  readonly message: string;
  readonly mend?: Mend;
  /** It writes JavaScript for later commands to run. */
  readonly builds?: boolean;
}

export interface Mend {
  /** An instruction, which starts in lower case. */
  readonly description: string;
  /** Undefined where it has to be done by hand. */
  readonly edit: Source | undefined;
}

export function weaves(message: string): Finding {
  return { status: "weaves", message };
}

export function unwoven(message: string, description: string, edit?: Source): Finding {
  return { status: "unwoven", message, mend: { description, edit } };
}

export function unknown(message: string): Finding {
  return { status: "unknown", message };
}

export function runsOutput(what: string): Finding {
  return { status: "output", message: what };
}

export function building(finding: Finding): Finding {
  return { ...finding, builds: true };
}
