import { structuredPatch } from "diff";
import { type Line, styled } from "./terminal.js";

/** The hunks of a unified diff. */
export function formatDiff(before: string, after: string): Line[] {
  const [from = "", to = ""] = [before, after].map((text) => text.replaceAll("\r\n", "\n"));
  const { hunks } = structuredPatch("", "", from, to, undefined, undefined, { context: 3 });
  return hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    [styled("cyan", `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`)],
    ...lines.map(formatChange),
  ]);
}

function formatChange(line: string): Line {
  if (line.startsWith("+")) return [styled("green", line)];
  return line.startsWith("-") ? [styled("red", line)] : line;
}
