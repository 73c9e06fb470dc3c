// Turns the "Did you mean" of a message into an edit.
import { distance } from "fastest-levenshtein";
import type { Place, Problem } from "../../transformer/diagnostics/problem.js";
import { keyOf, plain } from "./marks.js";

export interface Fix {
  readonly place: Place;
  readonly text: string;
}

/** A suggestion that would need escapes in a string is left to the user. */
const SUGGESTION = /Did you mean '([^'"`\\]+)'(?: for '([^']+)'| (there))?\?/;
const QUOTED = /'([^']+)'/g;
const IN_WORD = /[\p{ID_Continue}$]/u;

/**
 * What is to be replaced is the quoted text of the message that is most like the suggestion. It is at the problem's
 * place, or else in just one of the `pointcuts`.
 */
export function fixOf({ message, place }: Problem, pointcuts: readonly Place[]): Fix | undefined {
  const found = SUGGESTION.exec(message);
  if (!found || !place) return undefined;
  const [, text = "", named, elsewhere] = found;
  const wrong = named ?? mostAlike(text, message.slice(0, found.index));
  if (wrong === undefined) return undefined;

  const here = elsewhere ? [] : occurrences(wrong, place);
  const all = here.length > 0 ? here : pointcuts.flatMap((pointcut) => occurrences(wrong, pointcut));
  const [only, rival] = new Map(all.map((one) => [keyOf(one), one])).values();
  return only && !rival ? { place: plain(withMember(only, text)), text } : undefined;
}

/** The suggestion for a path may be its last part alone. */
function mostAlike(text: string, cause: string): string | undefined {
  return [...cause.matchAll(QUOTED)]
    .flatMap(([, quoted = ""]) => (text.includes("/") ? quoted : (quoted.split("/").findLast(Boolean) ?? [])))
    .filter((quoted) => quoted !== text)
    .sort((left, right) => distance(left, text) - distance(right, text))[0];
}

function occurrences(word: string, { source, start, length }: Place): Place[] {
  const found: Place[] = [];
  const around = source.text.slice(start, start + length);
  for (let at = around.indexOf(word); at >= 0; at = around.indexOf(word, at + 1)) {
    const neighbours = around.charAt(at - 1) + around.charAt(at + word.length);
    if (!IN_WORD.test(neighbours)) found.push({ source, start: start + at, length: word.length });
  }
  return found;
}

/** For the package in `shop.save(..)`, the suggestion `shop.*.save` has the method's name too. */
function withMember(place: Place, text: string): Place {
  const member = `${text.slice(text.lastIndexOf("."))}(`;
  const follows = member.startsWith(".") && place.source.text.startsWith(member, place.start + place.length);
  return follows ? { ...place, length: place.length + member.length - 1 } : place;
}
