// What a qualified name that names nothing was meant to be.
import { closest } from "../diagnostics/suggest.js";
import { printSegments } from "./syntax/segments.js";
import { GAP } from "./syntax/tree.js";
import { matchesQualifiedName } from "./wildcards.js";

type Name = readonly string[];

/** No real name has more segments, and trying each against all words takes time. */
const MAX_SEGMENTS = 20;

/** A pattern that is close to this one, and matches one of the names. The first names are preferred. */
export function mendName(pattern: Name, names: readonly Name[]): string | undefined {
  if (pattern.length > MAX_SEGMENTS) return undefined;
  const namesSomething = (tried: Name): boolean => names.some((name) => matchesQualifiedName(tried, name));
  const asPackage = [
    [...pattern, "*"],
    [...pattern, GAP, "*"],
  ];
  const mended =
    asPackage.find(namesSomething) ??
    withFileName(pattern).find(namesSomething) ??
    respelt(pattern, new Set(names.flat()), namesSomething) ??
    withOtherPackage(pattern, names) ??
    withOtherRoot(pattern).find(namesSomething);
  const whole = (): string | undefined => closest(printSegments(pattern), names.map(printSegments));
  return mended ? printSegments(mended) : whole();
}

/** With one segment changed to a word that is close to it. Stars at its ends are kept. */
function respelt(
  pattern: Name,
  words: ReadonlySet<string>,
  namesSomething: (tried: Name) => boolean,
): Name | undefined {
  for (const [index, segment] of pattern.entries()) {
    const [, before = "", core = "", after = ""] = /^(\**)([^*.]+)(\**)$/.exec(segment) ?? [];
    const options = before || after ? new Set([...words].flatMap(partsOf)) : words;
    const tried = (word: string): Name => pattern.with(index, before + word + after);
    const near = [...options].filter((word) => core !== "" && closest(core, [word]) && namesSomething(tried(word)));
    const best = closest(core, near);
    if (best !== undefined) return tried(best);
  }
  return undefined;
}

/** `OrderService`, `Order` and `Service`; `user-service`, `user` and `service`. */
function partsOf(word: string): string[] {
  return [word, ...word.split(/(?=\p{Lu})|-/u)];
}

/** `shop.user-service`, for `shop.user.service` and `shop.user.service.ts`: a dot in a file's name counts as `-`. */
function withFileName(pattern: Name): Name[] {
  const name = /^[cm]?[jt]sx?$/.test(pattern.at(-1) ?? "") ? pattern.slice(0, -1) : pattern;
  const start = name.lastIndexOf(GAP) + 1;
  return name
    .map((_, index) => [...name.slice(0, index), name.slice(index).join("-")])
    .slice(start)
    .reverse();
}

function withOtherPackage(pattern: Name, names: readonly Name[]): Name | undefined {
  return names.find((name) => name.at(-1) === pattern.at(-1));
}

/** `src.shop..*` and `service..*`, for `shop..*` and `*..service..*`. */
function withOtherRoot(pattern: Name): Name[] {
  const shortened = pattern.length > 2 && /^[^*.]+$/.test(pattern[1] ?? "") ? [pattern.slice(1)] : [];
  return [...shortened, ["*", GAP, ...pattern]];
}
