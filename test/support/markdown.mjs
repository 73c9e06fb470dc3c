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
