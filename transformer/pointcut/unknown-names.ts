// A name that names nothing is most often a typo, and would leave advice out without a word.
import type { Place } from "../diagnostics/problem.js";
import { closest, didYouMean, quote } from "../diagnostics/suggest.js";
import { PRIMITIVES, type TypeWorld } from "../model/types.js";
import { isNamed, matchesTag } from "./match-type.js";
import { printSegments } from "./print.js";
import {
  type AnnotationPattern,
  designatorsOf,
  GAP,
  isAnyType,
  type NamePattern,
  type Pointcut,
  type TypePattern,
} from "./tree.js";
import { hasWildcard, matchesQualifiedName } from "./wildcards.js";

interface Mention {
  readonly pattern: NamePattern;
  readonly role: "type" | "annotation";
}

type Names = readonly (readonly string[])[];

const KEYWORDS = [...PRIMITIVES, "any", "unknown", "object"];
const JAVA_NAMES = new Map([
  ...["int", "long", "short", "byte", "float", "double", "Integer", "Long", "Double", "Number"].map(
    (name) => [name, "number"] as const,
  ),
  ["String", "string"],
  ["char", "string"],
  ["Boolean", "boolean"],
]);

export function unknownNames(pointcut: Pointcut, world: TypeWorld): { place: Place; message: string }[] {
  return designatorsOf(pointcut)
    .flatMap(mentionsIn)
    .filter((mention) => !isKnown(mention, world))
    .map((mention) => ({ place: mention.pattern.place, message: describe(mention, world) }));
}

function mentionsIn(designator: Pointcut): Mention[] {
  const role = designator.kind.startsWith("@") ? "annotation" : "type";
  if ("type" in designator) return mentionsInType(designator.type, role);
  if ("items" in designator)
    return designator.items.flatMap((item) => (item === GAP ? [] : mentionsInType(item, role)));
  if (!("signature" in designator)) return [];
  const { annotations, returnType, declaringType, parameters } = designator.signature;
  const parameterPatterns = parameters.filter((parameter) => parameter !== GAP);
  return [
    ...[annotations, ...parameterPatterns.map((parameter) => parameter.annotations)].flatMap(mentionsInAnnotations),
    ...[returnType, declaringType, ...parameterPatterns.map(({ type }) => type)].flatMap((type) =>
      mentionsInType(type, "type"),
    ),
  ];
}

function mentionsInAnnotations(annotations: readonly AnnotationPattern[]): Mention[] {
  return annotations.flatMap(({ type }) => mentionsInType(type, "annotation"));
}

function mentionsInType(pattern: TypePattern | undefined, role: Mention["role"]): Mention[] {
  const inAll = (patterns: readonly TypePattern[]): Mention[] =>
    patterns.flatMap((inner) => mentionsInType(inner, role));
  switch (pattern?.kind) {
    case "name":
      return isAnyType(pattern) ? [] : [{ pattern, role }, ...inAll(pattern.typeArguments ?? [])];
    case "array":
      return inAll([pattern.element]);
    case "and":
    case "or":
      return inAll(pattern.operands);
    case "not":
      return inAll([pattern.operand]);
    case "annotated":
      return [...mentionsInAnnotations(pattern.annotations), ...inAll([pattern.type])];
    default:
      return [];
  }
}

function isKnown({ pattern, role }: Mention, world: TypeWorld): boolean {
  const matches = (segments: readonly string[]): boolean => matchesQualifiedName(pattern.segments, segments);
  if (role === "annotation")
    return world.annotationNames().some(matches) || world.hasTag((tag) => matchesTag(pattern, tag));
  if (KEYWORDS.some((name) => isNamed(pattern, name))) return true;
  if (JAVA_NAMES.has(printSegments(pattern.segments))) {
    return world.types(pattern.segments[0]).some(({ origin }) => origin === "project");
  }
  const last = pattern.segments.at(-1) ?? "";
  return (
    world.hasTypeParameter(printSegments(pattern.segments)) ||
    world.types(hasWildcard(last) ? undefined : last).some(({ segments }) => matches(segments))
  );
}

function describe({ pattern, role }: Mention, world: TypeWorld): string {
  const written = printSegments(pattern.segments);
  const types = [...world.types()].sort(
    (left, right) => Number(right.origin === "project") - Number(left.origin === "project"),
  );
  const names =
    role === "type"
      ? [...KEYWORDS.map((name) => [name]), ...types.map(({ segments }) => segments)]
      : world.annotationNames();
  const mended = JAVA_NAMES.get(written) ?? mend(pattern.segments, names);
  const hint =
    mended === undefined
      ? didYouMean(
          written,
          names.map((segments) => segments.join(".")),
        )
      : ` Did you mean ${quote(mended)}?`;
  return `No ${role} is named ${quote(written)}.${hint}`;
}

/** The pattern with one segment respelt, its package corrected, or `.*` added, if it then names something. */
function mend(pattern: readonly string[], names: Names): string | undefined {
  const words = new Set(names.flat());
  const respelt = pattern.flatMap((segment, index) => {
    const [, before = "", core = "", after = ""] = /^(\**)([^*]+)(\**)$/.exec(segment) ?? [];
    if (segment === GAP || core === "") return [];
    const fits = (word: string): boolean => names.some((name) => matchesQualifiedName(pattern.with(index, word), name));
    const options = before || after ? [...words].flatMap((word) => word.split(/(?=\p{Lu})/u)) : [...words];
    const near = [...new Set(options)].filter((word) => closest(core, [word]) && fits(before + word + after));
    const best = closest(core, near);
    return best === undefined ? [] : [pattern.with(index, before + best + after)];
  });
  const asPackage = [
    [...pattern, "*"],
    [...pattern, GAP, "*"],
  ].filter((wider) => names.some((name) => matchesQualifiedName(wider, name)));
  const elsewhere = names.filter((name) => name.at(-1) === pattern.at(-1));
  const [best] = [...asPackage, ...respelt, ...elsewhere];
  return best && printSegments(best);
}
