// A name that names nothing is most often a typo, and would leave advice out without a word.
import type { Place } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import { memoizeWeakly } from "../memo.js";
import { type DeclaredType, PRIMITIVES, type TypeWorld } from "../model/types.js";
import { isInPreset } from "../presets.js";
import { designatorOf } from "./designators/index.js";
import { matchesTag } from "./match-type.js";
import { mendName } from "./suggest-name.js";
import type { Mention } from "./mentions.js";
import { printSegments } from "./syntax/segments.js";
import { designatorsOf, type Pointcut } from "./syntax/tree.js";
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

/** Each suggestion searches all the names of the program. */
const MAX_SUGGESTIONS = 10;

export interface Typo {
  readonly place: Place;
  readonly message: string;
}

export function unknownNames(pointcut: Pointcut, world: TypeWorld): Typo[] {
  return designatorsOf(pointcut)
    .flatMap((use) => designatorOf(use).mentions?.(use) ?? [])
    .filter((mention) => !isInPreset(mention.pattern.place) && !isKnown(mention, world))
    .map((mention, index) => {
      const { role, pattern } = mention;
      const cause = `No ${role === "annotation" ? role : "type"} is named ${quote(printSegments(pattern.segments))}.`;
      return { place: pattern.place, message: cause + (index < MAX_SUGGESTIONS ? hintFor(mention, world) : "") };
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

function hintFor(mention: Mention, world: TypeWorld): string {
  const mended = suggestionFor(mention, world);
  if (mended === undefined) return "";
  const isPackage = mention.member !== undefined && mended.startsWith(`${printSegments(mention.pattern.segments)}.`);
  return isPackage
    ? ` That is a package, and what follows it names the method. Did you mean ${quote(`${mended}.${mention.member}`)}?`
    : ` Did you mean ${quote(mended)}?`;
}

function suggestionFor({ pattern, role }: Mention, world: TypeWorld): string | undefined {
  if (role === "annotation") return mendName(pattern.segments, world.annotationNames());
  const { segments } = pattern;
  // Among the thousands of names in libraries, some end or start almost like any other.
  const isVague = segments.length === 1 && segments.some(hasWildcard);
  return (
    JAVA_NAMES.get(printSegments(segments)) ??
    (role === "owner" || isVague ? mendName(segments, namesOf(world.projectTypes())) : undefined) ??
    (isVague && role === "owner" ? undefined : mendName(segments, namesOf(world.types())))
  );
}

const namesOf = memoizeWeakly((types: readonly DeclaredType[]) => [
  ...KEYWORDS.map((name) => [name]),
  ...types.map(({ segments }) => segments),
]);
