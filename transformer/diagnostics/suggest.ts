import { distance } from "fastest-levenshtein";

/** The candidate that `name` is most likely a misspelling of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = editsAllowedIn(name);
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit) continue;
    const edits = editsBetween(name.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

function editsAllowedIn({ length }: string): number {
  if (length <= 3) return length <= 1 ? 0 : 1;
  return Math.min(Math.max(Math.floor(length / 3), 2), 4);
}

/** Two letters that change places are one slip. */
function editsBetween(left: string, right: string): number {
  const edits = distance(left, right);
  const isSwap = edits === 2 && [...left].sort().join("") === [...right].sort().join("");
  return isSwap ? 1 : edits;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = closest(name, candidates);
  return suggestion === undefined ? "" : ` Did you mean ${quote(suggestion)}?`;
}

/** Like `didYouMean`, but lists the choices where none is close. */
export function didYouMeanOneOf(name: string, choices: readonly string[]): string {
  return didYouMean(name, choices) || (choices.length > 0 ? ` Choose from ${listFew(choices.map(quote), 12)}.` : "");
}

export function listFew(items: readonly string[], most: number): string {
  const more = items.length > most ? ` and ${items.length - most} more` : "";
  return items.slice(0, most).join(", ") + more;
}

/** A user's text in a message: on one line, with control characters escaped, and cut if it is long. */
export function quote(text: string): string {
  const shown = text.length > 200 ? `${text.slice(0, 200)}...` : text;
  return `'${shown.replace(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1))}'`;
}
