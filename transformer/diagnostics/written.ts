import type { Place, Written } from "./problem.js";

const ESCAPE_OR_CHARACTER = /\\u\{[\da-f]+\}|\\u[\da-f]{4}|\\x[\da-f]{2}|\\\r?\n|\\.|\r\n|[^]/gi;

/** The value of the quoted JSON or JavaScript string at `place`. */
export function writtenInQuotes(text: string, place: Place): Written {
  const raw = place.source.text.slice(place.start + 1, place.start + place.length - 1);
  const offsets = raw === text ? undefined : rawOffsets(raw);
  const at = (index: number): number => place.start + 1 + (offsets ? (offsets[index] ?? raw.length) : index);
  return {
    text,
    place,
    placeOf: (start, end) => ({ source: place.source, start: at(start), length: Math.max(at(end) - at(start), 1) }),
  };
}

/** For each character of the value, where it starts between the quotes. */
function rawOffsets(raw: string): number[] {
  return [...raw.matchAll(ESCAPE_OR_CHARACTER)].flatMap(({ 0: written, index }) => {
    if (/^\\\r?\n$/.test(written)) return [];
    const isAstral = written.startsWith("\\u{") && parseInt(written.slice(3), 16) > 0xffff;
    return isAstral ? [index, index] : [index];
  });
}

/** A string that was computed, so that `place` stands for all of its parts. */
export function writtenAt(text: string, place: Place): Written {
  return { text, place, placeOf: () => place };
}
