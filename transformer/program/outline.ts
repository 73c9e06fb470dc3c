// What the plans of other files may read of a file's syntax. Whatever looks into another file's function has to say so,
// with `recordCrossFileRead`.
import type * as TS from "typescript";
import { contains, forEachDescendant, isWritten } from "../syntax.js";
import type { Program } from "./compiler-api/program.js";

/** The file's statements and their JSDoc, without the bodies of functions. A class counts wherever it is written. */
export function outlineOf(program: Program, file: TS.SourceFile): string {
  return withoutBodies(program, file, () => true);
}

/**
 * The outline, with every body from which a type may be inferred. One that assigns to a variable is such a body, since
 * that ends the variable's narrowing in other functions.
 */
export function typedOutlineOf(program: Program, file: TS.SourceFile): string {
  const { ts } = program;
  // In JavaScript, an assignment to a property declares it.
  if (file.flags & ts.NodeFlags.JavaScriptFile) return file.text;
  program.bind(file);
  const isAssigned = (node: TS.Node): boolean => ts.isIdentifier(node) && isWritten(ts, node);
  return withoutBodies(program, file, (body, { type }) => !!type && !contains(body, isAssigned));
}

function withoutBodies(
  { ts }: Program,
  file: TS.SourceFile,
  isLeftOut: (body: TS.Node, owner: TS.SignatureDeclaration) => boolean,
): string {
  const bodyOf = (node: TS.Node): TS.Node | undefined => {
    if (!ts.isFunctionLike(node)) return undefined;
    const { body } = node as TS.FunctionLikeDeclaration;
    return body && isLeftOut(body, node) && !contains(body, ts.isClassLike) ? body : undefined;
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
