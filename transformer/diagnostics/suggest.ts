import { distance } from "fastest-levenshtein";
import type { Correction, Hint } from "./problem.js";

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

export function correction(written: string, meant: string): Correction {
  return { written, meant, sentence: `Did you mean ${quote(meant)}?` };
}

/** Undefined where no candidate is close. */
export function suggest(written: string, candidates: Iterable<string>): Correction | undefined {
  const meant = closest(written, candidates);
  return meant === undefined ? undefined : correction(written, meant);
}

/** Like `suggest`, but lists the choices where none is close. */
export function suggestOneOf(written: string, choices: readonly string[]): Hint | undefined {
  return suggest(written, choices) ?? (choices.length > 0 ? chooseFrom(choices) : undefined);
}

export function chooseFrom(choices: readonly string[]): string {
  return `Choose from ${listFew(choices.map(quote), 12)}.`;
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
