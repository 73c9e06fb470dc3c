import fs from "node:fs";
import path from "node:path";
import { CHECKOUT } from "./project.mjs";

/** The fenced blocks of a page. One whose first line is a comment with a path in it is that `file`. */
export function codeBlocks(page) {
  const text = fs.readFileSync(path.join(CHECKOUT, page), "utf8");
  return [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, code]) => ({
    language,
    code,
    file: /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1],
  }));
}

/**
 * An example is a run of files, closed by a block with what they print. That is a `text` block for what the compiler and
 * then the program print, or a `console` block for a command and its answer.
 */
export function examplesOf(page) {
  const examples = [];
  let files = {};
  for (const { language, code, file } of codeBlocks(page)) {
    if (file) files[file] = code;
    if (language !== "text" && language !== "console") continue;
    const [, command, printed] = /^(?:\$ (.*)\n)?([^]*)/.exec(code);
    examples.push({ files, command, printed });
    files = {};
  }
  return examples;
}

/** All the files of a page. Of two with one name, the later counts. */
export function filesOf(page) {
  return Object.fromEntries(codeBlocks(page).flatMap(({ file, code }) => (file ? [[file, code]] : [])));
}

/** What the compiler prints, and then the program, if the build has no error. */
export function buildAndRun(project) {
  const { output, errors } = project.compile();
  return errors.length > 0 ? output : `${output}${project.run().join("\n")}\n`;
}

export const withoutDurations = (text) => text.replace(/"durationMs":[\d.]+/g, '"durationMs":0').trimEnd();
