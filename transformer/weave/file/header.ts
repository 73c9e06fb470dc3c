import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { rangeOf } from "../../syntax.js";
import { isImport } from "./preamble.js";

const LEGAL_NOTICE = /^\/[*/]!|@license|@preserve|copyright/i;

/**
 * Moves the comments at the top of a file from the statement that was first to the one that now is, unless they speak
 * of their statement. Those that a blank line sets apart, the compiler keeps first by itself.
 */
export function keepHeaderFirst(ts: Compiler, was: TS.Statement | undefined, now: TS.Statement | undefined): void {
  const file = was && (ts.getOriginalNode(was).getSourceFile() as TS.SourceFile | undefined);
  if (!file || !now || was === now || was.pos !== 0) return;
  const comments = (ts.getLeadingCommentRanges(file.text, 0) ?? []).map(({ pos, end }) => file.text.slice(pos, end));
  if (comments.length === 0 || !(isImport(ts, was) || comments.every((text) => LEGAL_NOTICE.test(text)))) return;
  ts.setEmitFlags(ts.setCommentRange(now, rangeOf(was)), ts.EmitFlags.NoTrailingComments);
  ts.setEmitFlags(was, ts.EmitFlags.NoLeadingComments);
}
