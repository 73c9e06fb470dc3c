// What the plans of other files may read of a file's syntax. Whatever looks into another file's function has to say so,
// with `consult`.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { contains, forEachDescendant } from "../syntax.js";

/** The file's statements and their JSDoc, without the bodies of functions. A class counts wherever it is written. */
export function outlineOf(ts: Compiler, file: TS.SourceFile): string {
  const isCut = (node: TS.Node): boolean =>
    ts.isFunctionLike(node.parent) &&
    (node.parent as TS.FunctionLikeDeclaration).body === node &&
    !contains(node, ts.isClassLike);
  const outline = (statement: TS.Statement): string[] => {
    const cuts: TS.Node[] = [];
    forEachDescendant(statement, (node) => (isCut(node) && cuts.push(node) ? "skip" : undefined));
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
