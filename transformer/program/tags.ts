// JSDoc tags are read from the comment's own text, because `tsc` does not parse most JSDoc in TypeScript files.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";

const TAG = /(?<=^|\s)@([\p{ID_Continue}$]+)(.*?)(?=\s@[\p{ID_Start}$_]|$)/gsu;

export function tagsOf(ts: Compiler, node: TS.Node): { name: string; args: unknown[] }[] {
  const { text } = node.getSourceFile();
  return commentsOn(ts, node, text)
    .map(({ pos, end }) => text.slice(pos, end))
    .filter((comment) => comment.startsWith("/**"))
    .flatMap((comment) => [
      ...comment
        .slice(3, -2)
        .replace(/^[ \t]*\*/gm, "")
        .matchAll(TAG),
    ])
    .map(([, name = "", rest = ""]) => ({ name, args: argumentsIn(rest.trim()) }));
}

function commentsOn(ts: Compiler, node: TS.Node, text: string): TS.CommentRange[] {
  const host =
    ts.isVariableDeclarationList(node.parent) && node.parent.declarations[0] === node ? node.parent.parent : node;
  // To the compiler, a comment on the line of the token before it is a trailing one.
  const sameLine = host.pos > 0 ? (ts.getTrailingCommentRanges(text, host.pos) ?? []) : [];
  const start = host.getStart();
  const inFront = sameLine.filter(({ end }) => !text.slice(end, start).includes("\n"));
  const afterDecorators = ts.canHaveDecorators(host) ? (ts.getDecorators(host) ?? []) : [];
  return [
    ...inFront,
    ...[host.pos, ...afterDecorators.map(({ end }) => end)].flatMap(
      (pos) => ts.getLeadingCommentRanges(text, pos) ?? [],
    ),
  ];
}

/** What follows a tag is JSON, a JSON list in parentheses, or else one string. */
function argumentsIn(text: string): unknown[] {
  try {
    return JSON.parse(`[${text.replace(/^\((.*)\)$/s, "$1")}]`) as unknown[];
  } catch {
    return [text];
  }
}
