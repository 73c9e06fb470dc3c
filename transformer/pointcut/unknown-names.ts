// A name that names nothing is most often a typo, and would leave advice out without a word.
import { type Hint, type Problem, warning } from "../diagnostics/problem.js";
import { closest, correction, quote } from "../diagnostics/suggest.js";
import { memoizeWeakly } from "../memo.js";
import { type DeclaredType, PRIMITIVES, type TypeWorld } from "../model/types.js";
import { isInPreset } from "../paths.js";
import { type DesignatorName, designatorOf } from "./designators/index.js";
import { notWoven } from "./explain-signature.js";
import { matchesTag } from "./match-type.js";
import type { Mention } from "./mentions.js";
import { printSegments } from "./syntax/segments.js";
import { designatorsOf, GAP, type Pointcut } from "./syntax/tree.js";
import { hasWildcard, matchesQualifiedName } from "./wildcards.js";

const KEYWORDS = [...PRIMITIVES, "any", "unknown", "object"];
const JAVA_NUMBERS = ["int", "long", "short", "byte", "float", "double", "Integer", "Long", "Double", "Number"];
const JAVA_NAMES = new Map([
  ...JAVA_NUMBERS.map((name) => [name, "number"] as const),
  ["String", "string"],
  ["java.lang.String", "string"],
  ["char", "string"],
  ["Boolean", "boolean"],
  ["Exception", "Error"],
  ["RuntimeException", "Error"],
  ["Throwable", "Error"],
]);

const NAME_WOVEN_CODE: readonly DesignatorName[] = ["execution", "within", "withincode"];

/** Each suggestion searches all the names of the program. */
const MAX_SUGGESTIONS = 10;

export function unknownNames(pointcut: Pointcut, world: TypeWorld): Problem[] {
  return designatorsOf(pointcut)
    .flatMap((use) => (designatorOf(use).mentions?.(use) ?? []).map((mention) => ({ use, mention })))
    .filter(({ mention }) => !isInPreset(mention.pattern.place) && !isKnown(mention, world))
    .map(({ use, mention }, index) => {
      const { role, pattern } = mention;
      const name = quote(printSegments(pattern.segments));
      if (role === "owner" && NAME_WOVEN_CODE.includes(use.kind) && world.isInPackage(pattern.segments))
        return warning("unknownType", pattern.place, notWoven(name));
      const cause = `No ${role === "annotation" ? role : "type"} is named ${name}.`;
      return warning(
        "unknownType",
        pattern.place,
        cause,
        index < MAX_SUGGESTIONS ? hintFor(mention, world) : undefined,
      );
    });
}

function isKnown({ pattern, role }: Mention, world: TypeWorld): boolean {
  const matches = (segments: readonly string[]): boolean => matchesQualifiedName(pattern.segments, segments);
  const isAmong = (types: readonly DeclaredType[]): boolean => types.some(({ segments }) => matches(segments));
  const last = pattern.segments.at(-1) ?? "";
  const name = hasWildcard(last) ? undefined : last;
  if (role === "annotation") {
    return world.annotationNames(name).some(matches) || world.hasTag((tag) => matchesTag(pattern, tag));
  }
  const written = printSegments(pattern.segments);
  if (KEYWORDS.includes(written) || isAmong(world.projectTypes(name))) return true;
  // The standard library has a `String`, with methods to call. As the type of a value it is a habit from Java.
  if (role === "value" && JAVA_NAMES.has(written)) return false;
  return isAmong(world.types(name)) || world.hasTypeParameter(written);
}

function hintFor(mention: Mention, world: TypeWorld): Hint | undefined {
  const { pattern, member } = mention;
  const [written, meant] = [printSegments(pattern.segments), suggestionFor(mention, world)];
  if (meant === undefined) return undefined;
  if (member === undefined || !meant.startsWith(`${written}.`)) return correction(written, meant);
  return {
    ...correction(written, meant),
    sentence: `That is a package, and what follows it names the method. Did you mean ${quote(`${meant}.${member}`)}?`,
  };
}

function suggestionFor({ pattern, role }: Mention, world: TypeWorld): string | undefined {
  if (role === "annotation") return correctName(pattern.segments, world.annotationNames());
  const { segments } = pattern;
  // Among the thousands of names in libraries, some end or start almost like any other.
  const isVague = segments.length === 1 && segments.some(hasWildcard);
  return (
    JAVA_NAMES.get(printSegments(segments)) ??
    (role === "owner" || isVague ? correctName(segments, namesOf(world.projectTypes())) : undefined) ??
    (isVague && role === "owner" ? undefined : correctName(segments, namesOf(world.types())))
  );
}

const namesOf = memoizeWeakly((types: readonly DeclaredType[]) => [
  ...KEYWORDS.map((name) => [name]),
  ...types.map(({ segments }) => segments),
]);

type Name = readonly string[];

/** No real name has more segments, and trying each against all words takes time. */
const MAX_SEGMENTS = 20;

/** A pattern that is close to this one, and matches one of the names. The first names are preferred. */
function correctName(pattern: Name, names: readonly Name[]): string | undefined {
  if (pattern.length > MAX_SEGMENTS) return undefined;
  const namesSomething = (tried: Name): boolean => names.some((name) => matchesQualifiedName(tried, name));
  const asPackage = [
    [...pattern, "*"],
    [...pattern, GAP, "*"],
  ];
  const corrected =
    asPackage.find(namesSomething) ??
    withFileName(pattern).find(namesSomething) ??
    respelt(pattern, new Set(names.flat()), namesSomething) ??
    withOtherPackage(pattern, names) ??
    withOtherRoot(pattern).find(namesSomething);
  const whole = (): string | undefined => closest(printSegments(pattern), names.map(printSegments));
  return corrected ? printSegments(corrected) : whole();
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
