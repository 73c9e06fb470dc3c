// The `mappings` of source maps, for woven text and for what a compiler has made of it.
import { decode, encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { countLeading } from "../../transformer/collections.js";
import { LINE_BREAK, type Mapping, type WovenText } from "./same-lines.js";
import type { MappedCode } from "./source-map.js";

/** Words and signs. Nothing points into a line of a comment. */
const TOKEN = /^\s*(?:\* |\/\/).*|[\p{ID_Continue}$#]+|\S/gu;

export function withMappings(woven: WovenText): MappedCode {
  const segmentsOf = ({ woven: { character }, source, copy }: Mapping): SourceMapSegment[] => {
    const offsets = copy === undefined ? [0] : Array.from(copy.matchAll(TOKEN), ({ index }) => index);
    return offsets.map((offset) => [character + offset, 0, source.line, source.character + offset]);
  };
  return { code: woven.code, mappings: encode(byLine(woven).map((line) => line.flatMap(segmentsOf))) };
}

/** Mappings into the woven text, as mappings into its source. */
export function leadBack(mappings: string, woven: WovenText): string {
  const lines = byLine(woven);
  const follow = ([column, , line = -1, character = 0]: SourceMapSegment): SourceMapSegment[] => {
    const found = lastUpTo(lines[line] ?? [], character) ?? lines[line]?.[0];
    if (!found) return [];
    // Woven code may follow a copy, and has no place of its own in the source.
    const offset = Math.min(Math.max(character - found.woven.character, 0), found.copy?.length ?? 0);
    return [[column, 0, found.source.line, found.source.character + offset]];
  };
  return encode(decode(mappings).map((line) => line.flatMap(follow)));
}

/** With a mapping for each line of a copy. */
function byLine({ mappings }: WovenText): Mapping[][] {
  const lines: Mapping[][] = [];
  const add = (mapping: Mapping): void => {
    while (lines.length <= mapping.woven.line) lines.push([]);
    lines[mapping.woven.line]?.push(mapping);
  };
  for (const mapping of mappings) {
    const { woven, source } = mapping;
    const [first, ...rest] = mapping.copy?.split(LINE_BREAK) ?? [];
    add({ woven, source, copy: first });
    rest.forEach((copy, index) =>
      add({
        woven: { line: woven.line + index + 1, character: 0 },
        source: { line: source.line + index + 1, character: 0 },
        copy,
      }),
    );
  }
  return lines;
}

/** By halving, since a generated file may be one long line. */
function lastUpTo(line: readonly Mapping[], character: number): Mapping | undefined {
  return line[countLeading(line, ({ woven }) => woven.character <= character) - 1];
}
