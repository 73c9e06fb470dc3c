// Carries offsets over from one text of a file to a later one.
import { diffLines } from "diff";

/** Past this many changed lines, all between the first change and the last counts as one. */
const MAX_CHANGED_LINES = 400;

/** `before.slice(start, end)` has become a text of `length`. */
interface Change {
  readonly start: number;
  readonly end: number;
  readonly length: number;
}

/** An offset inside a change keeps its distance from the start of it, as far as the new text allows. */
export function relocation(before: string, after: string): (offset: number) => number {
  const changes = before === after ? [] : changesBetween(before, after);
  return (offset) => {
    let shift = 0;
    for (const { start, end, length } of changes) {
      if (offset < start) break;
      if (offset < end) return shift + Math.min(offset, start + length);
      shift += length - (end - start);
    }
    return offset + shift;
  };
}

function changesBetween(before: string, after: string): Change[] {
  const parts = diffLines(before, after, { maxEditLength: MAX_CHANGED_LINES });
  if (!parts) return [narrowed(0, before, after)];
  const changes: Change[] = [];
  let [start, removed, added] = [0, "", ""];
  for (const part of [...parts, { value: "", added: false, removed: false }]) {
    if (part.added) added += part.value;
    else if (part.removed) removed += part.value;
    else {
      if (removed || added) changes.push(narrowed(start, removed, added));
      [start, removed, added] = [start + removed.length + part.value.length, "", ""];
    }
  }
  return changes;
}

/** Without the characters at both ends that stay the same. */
function narrowed(start: number, removed: string, added: string): Change {
  const shorter = Math.min(removed.length, added.length);
  let [head, tail] = [0, 0];
  while (head < shorter && removed[head] === added[head]) head++;
  while (head + tail < shorter && removed.at(-1 - tail) === added.at(-1 - tail)) tail++;
  return { start: start + head, end: start + removed.length - tail, length: added.length - head - tail };
}
