// What the plans of other files may read of a file's syntax. Whatever looks into another file's function has to say so,
// with `consult`.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { contains, forEachDescendant } from "../syntax.js";

/** The file's statements and their JSDoc, without the bodies of functions. A class counts wherever it is written. */
export function outlineOf(ts: Compiler, file: TS.SourceFile): string {
  const bodyOf = (node: TS.Node): TS.Node | undefined => {
    const body = ts.isFunctionLike(node) ? (node as TS.FunctionLikeDeclaration).body : undefined;
    return body && !contains(body, ts.isClassLike) ? body : undefined;
  };
  const outline = (statement: TS.Statement): string[] => {
    const bodies = new Set([bodyOf(statement)]);
    forEachDescendant(statement, (node) => (bodies.has(node) ? "skip" : void bodies.add(bodyOf(node))));
    const cuts = [...bodies].filter((body) => body !== undefined);
    cuts.sort((left, right) => left.pos - right.pos);
    const start = statement.getStart(file);
    const [starts, ends] = [
      [start, ...cuts.map(({ end }) => end)],
      [...cuts.map(({ pos }) => pos), statement.end],
    ];
    const comments = file.text.slice(statement.pos, start);
    return [comments.includes("@") ? comments : "", ...starts.map((from, index) => file.text.slice(from, ends[index]))];
  };
  return JSON.stringify(file.statements.map(outline));
}
