import { GAP } from "./syntax/tree.js";

/**
 * Matches a sequence against a pattern in which `gap` stands for any number of items. Only the latest gap is ever
 * widened, so the time is at most the product of the two lengths.
 */
export function matchesSequence<P, G, S>(
  pattern: ArrayLike<P | G>,
  subject: ArrayLike<S>,
  gap: G,
  matches: (part: P, item: S) => boolean,
): boolean {
  let [part, item, latestGap, gapEnd] = [0, 0, -1, 0];
  while (item < subject.length) {
    if (part < pattern.length && pattern[part] === gap) {
      latestGap = part++;
      gapEnd = item;
    } else if (part < pattern.length && matches(pattern[part] as P, subject[item] as S)) {
      part++;
      item++;
    } else if (latestGap >= 0) {
      part = latestGap + 1;
      item = ++gapEnd;
    } else {
      return false;
    }
  }
  while (part < pattern.length && pattern[part] === gap) part++;
  return part === pattern.length;
}

export function matchesWord(pattern: string, word: string): boolean {
  if (pattern === "*" || pattern === word) return true;
  return hasWildcard(pattern) && matchesSequence(pattern, word, "*", (left, right) => left === right);
}

export function hasWildcard(segment: string): boolean {
  return segment === GAP || segment.includes("*");
}

/** A pattern with no dot matches a simple name in any package. */
export function matchesQualifiedName(pattern: readonly string[], segments: readonly string[]): boolean {
  return matchesSequence<string, string, string>(
    pattern,
    pattern.length === 1 ? segments.slice(-1) : segments,
    GAP,
    matchesWord,
  );
}
