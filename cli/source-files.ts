// Finds the source file that a user names.
import fs from "node:fs";
import { withHint } from "../transformer/diagnostics/problem.js";
import { listFew, quote, suggest } from "../transformer/diagnostics/suggest.js";
import { forwardSlashes, isFile, resolvePath } from "../transformer/paths.js";
import { Failure } from "../project/diagnostics.js";
import type { Project } from "../project/open.js";
import type { Terminal } from "./terminal.js";

/** By its path from the current folder or the config's, or by the end of its path. The build may not compile it. */
export function findSourceFile(typed: string, { model, config }: Project, terminal: Terminal): string {
  const compiled = model.files.map(({ fileName }) => fileName);
  const found = [terminal.resolve(typed), resolvePath(config.folder, typed)].find(isFile);
  if (found !== undefined) {
    if (compiled.includes(found)) return found;
    const real = fs.realpathSync.native(found);
    return compiled.find((fileName) => fs.realpathSync.native(fileName) === real) ?? found;
  }

  const shown = (fileName: string): string => terminal.relative(fileName);
  const [first, ...rivals] = compiled.filter((fileName) => fileName.endsWith(`/${forwardSlashes(typed)}`));
  if (first === undefined) {
    throw new Failure(withHint(`Cannot find the file ${quote(typed)}.`, suggest(typed, compiled.map(shown))));
  }
  if (rivals.length === 0) return first;
  throw new Failure(`${quote(typed)} could be ${listFew([first, ...rivals].map(shown).map(quote), 5)}. Give its path.`);
}

/** Whether what the user typed stands for a file that this project compiles. */
export function compiles({ model }: Project, typed: string, terminal: Terminal): boolean {
  const ending = `/${forwardSlashes(typed)}`;
  return model.files.some(({ fileName }) => fileName === terminal.resolve(typed) || fileName.endsWith(ending));
}
