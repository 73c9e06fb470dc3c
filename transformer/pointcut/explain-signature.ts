// Why a signature does not match: the parts that one function does not fit, and what the signature nearly selects.
import { type Hint, type Problem, warning } from "../diagnostics/problem.js";
import { closest, correction, quote } from "../diagnostics/suggest.js";
import { labelOf, type Member, type Modifier, ON_REQUEST, type StaticJoinPoint } from "../model/join-points.js";
import { type DeclaredType, qualifiedName, type TypeWorld } from "../model/types.js";
import { isInPreset } from "../paths.js";
import type { Search } from "./designators/designator.js";
import { asksFor, fitsModifier, signatureMismatch, type SignaturePart } from "./match-signature.js";
import { typesNamedBy } from "./match-type.js";
import { annotationList, contrast, kindOfMember, type Mismatch, mismatch, wrongKind } from "./mismatch.js";
import { printAnnotation, printParameter, printType } from "./syntax/print.js";
import { printSegments } from "./syntax/segments.js";
import { GAP, type ModifierPattern, type SignaturePattern, type TypePattern } from "./syntax/tree.js";
import { hasWildcard, matchesQualifiedName } from "./wildcards.js";

export type WithMember = StaticJoinPoint & { readonly member: Member };

const VISIBILITIES: readonly Modifier[] = ["public", "protected", "private"];

/** The matcher names only the first. So that part is made to fit anything, and it is asked again. */
export function signatureMismatches(
  pattern: SignaturePattern,
  joinPoint: WithMember,
  isPicked: boolean,
  known: readonly SignaturePart[] = [],
): Mismatch[] {
  const part = signatureMismatch(pattern, joinPoint.member, isPicked);
  if (part === undefined || known.includes(part)) return [];
  const others = signatureMismatches(without(part, pattern, joinPoint.member), joinPoint, isPicked, [...known, part]);
  return [...describe(part, pattern, joinPoint), ...others];
}

function without(part: SignaturePart, pattern: SignaturePattern, member: Member): SignaturePattern {
  switch (part) {
    case "name":
      return { ...pattern, name: "*" };
    case "kind":
      return pattern;
    case "declaringType":
      return { ...pattern, declaringType: undefined };
    case "modifiers":
      return { ...pattern, modifiers: pattern.modifiers.filter((modifier) => fitsModifier(modifier, member)) };
    case "annotations":
      return { ...pattern, annotations: [] };
    case "returnType":
      return { ...pattern, returnType: { kind: "name", segments: ["*"], subtypes: false, place: pattern.namePlace } };
    case "parameters":
      return { ...pattern, parameters: [GAP] };
  }
}

function describe(part: SignaturePart, pattern: SignaturePattern, joinPoint: WithMember): Mismatch[] {
  const { member } = joinPoint;
  const { declaringType, returnType, annotations, parameters } = pattern;
  switch (part) {
    case "name":
      return [contrast(part, "the name is", member.name, pattern.name)];
    case "kind":
      return [wrongKind(kindOfMember(member), returnType ? "function" : "constructor")];
    case "declaringType":
      return [
        contrast(
          part,
          "it is declared in",
          printSegments(member.declaringType.segments),
          declaringType ? printType(declaringType) : "*",
        ),
      ];
    case "modifiers":
      return pattern.modifiers
        .filter((modifier) => !fitsModifier(modifier, member))
        .map((unfit) => wrongModifier(unfit, member));
    case "annotations":
      return [
        contrast(part, "it has", annotationList(member.annotations()), annotations.map(printAnnotation).join(" ")),
      ];
    case "returnType":
      return [
        contrast(
          part,
          member.isField ? "its type is" : "it returns",
          joinPoint.signatureText().returnType,
          returnType ? printType(returnType) : "*",
        ),
      ];
    case "parameters": {
      const actual = joinPoint.signatureText().parameterTypes.join(", ");
      return [contrast(part, "the parameters are", `(${actual})`, `(${parameters.map(printParameter).join(", ")})`)];
    }
  }
}

function wrongModifier({ name, negated }: ModifierPattern, member: Member): Mismatch {
  if (negated)
    return mismatch("modifiers", `!${name}`, name, `it has the modifier '${name}', which '!${name}' rules out`);
  const visibility = VISIBILITIES.includes(name) && VISIBILITIES.find((other) => member.modifiers.has(other));
  if (visibility) return contrast("modifiers", "it is", visibility, name);
  return mismatch("modifiers", name, `!${name}`, `it does not have the modifier '${name}'`);
}

export function nearMissOfSignature(
  signature: SignaturePattern,
  kind: StaticJoinPoint["kind"],
  { joinPoints, world }: Search,
): Hint | undefined {
  const candidates = ofKind(kind, joinPoints());
  if (candidates.some(({ member }) => !signatureMismatch(signature, member))) return undefined;
  const { name: written, namePlace: place } = signature;
  const meant = likelyName(signature, candidates);
  if (meant) return { written, meant, place, sentence: `Did you mean ${quote(meant)} for ${quote(written)}?` };
  return differingPart(signature, candidates) ?? (kind === "execution" ? inLibrary(signature, world) : undefined);
}

export function misspeltName(
  signature: SignaturePattern,
  kind: StaticJoinPoint["kind"],
  { joinPoints, world }: Search,
): Problem[] {
  const { name, namePlace: place } = signature;
  if (hasWildcard(name) || name === "new" || world.hasIdentifier(name)) return [];
  if (joinPoints().some(({ member }) => member?.name === name)) return [];
  const likely = likelyName(signature, ofKind(kind, joinPoints()));
  if (likely === undefined) return [];
  const noun = kind === "get" || kind === "set" ? "field" : "method or function";
  return [warning("unknownType", place, `No ${noun} is named ${quote(name)}.`, correction(name, likely))];
}

function ofKind(kind: StaticJoinPoint["kind"], joinPoints: readonly StaticJoinPoint[]): WithMember[] {
  return joinPoints.filter((joinPoint): joinPoint is WithMember => joinPoint.kind === kind);
}

/** The name, close to the one that is written, with which the signature would select something. */
function likelyName(signature: SignaturePattern, candidates: readonly WithMember[]): string | undefined {
  const anyName = { ...signature, name: "*" };
  const [, before = "", core = "", after = ""] = /^(\**)([^*]+)(\**)$/.exec(signature.name) ?? [];
  const likeCore = (name: string): string => {
    if (before) return after ? "" : name.slice(-core.length);
    return after ? name.slice(0, core.length) : name;
  };
  const names = candidates
    .filter(({ member }) => closest(core, [likeCore(member.name)]) && !signatureMismatch(anyName, member))
    .map(({ member }) => likeCore(member.name));
  const best = core === "" ? undefined : closest(core, names);
  return best && before + best + after;
}

export function notWoven(name: string): string {
  return `${name} belongs to a library, which is not woven. Use call(...).`;
}

/** The type that a pattern stands for, if only libraries have one. `*Handler` is too vague to mean any of theirs. */
export function libraryTypeOf(pattern: TypePattern | undefined, world: TypeWorld): DeclaredType | undefined {
  if (pattern?.kind !== "name" || hasWildcard(pattern.segments[0] ?? "*")) return undefined;
  const name = pattern.segments.slice(-1).find((last) => !hasWildcard(last));
  const isNamed = ({ segments }: DeclaredType): boolean => matchesQualifiedName(pattern.segments, segments);
  if (world.projectTypes(name).some(isNamed)) return undefined;
  const types = world.types(name).filter(isNamed);
  return types.find(({ kind }) => kind !== "interface") ?? types[0];
}

/** Set if the signature names a library's type, or a method that a class of the project inherits from one. */
function inLibrary({ declaringType, name }: SignaturePattern, world: TypeWorld): string | undefined {
  const library = libraryTypeOf(declaringType, world);
  if (library) return notWoven(qualifiedName(library));
  const heir = typesNamedBy(declaringType, world).find(({ kind }) => kind === "class");
  const owner = heir && [heir, ...heir.superclasses()].find((type) => type.declares(name));
  return owner && owner.origin !== "project" ? notWoven(`The inherited ${qualifiedName(owner)}.${name}`) : undefined;
}

/** A library's own code, unless the project overrides the method. An interface and a `+` are about the project's. */
export function unwovenLibrary(signature: SignaturePattern, { joinPoints, world }: Search): Problem[] {
  const { declaringType: type } = signature;
  if (type?.kind !== "name" || type.subtypes || isInPreset(type.place)) return [];
  const library = libraryTypeOf(type, world);
  if (library?.origin !== "library" || library.kind === "interface") return [];
  if (ofKind("execution", joinPoints()).some(({ member }) => !signatureMismatch(signature, member, true))) return [];
  return [warning("deadDesignator", type.place, notWoven(qualifiedName(library)))];
}

const PARTS: ReadonlyMap<SignaturePart | undefined, string> = new Map([
  ["parameters", "has other parameters"],
  ["returnType", "has another return type"],
  ["annotations", "has other annotations"],
  ["modifiers", "has other modifiers"],
]);

/** Names a join point that has the name and the declaring type, and what else about it differs. */
function differingPart(pattern: SignaturePattern, candidates: readonly WithMember[]): string | undefined {
  if (pattern.name.includes("*") && !pattern.declaringType) return undefined;
  const withPart = (part: SignaturePart | undefined): WithMember[] =>
    candidates.filter(({ member }) => signatureMismatch(pattern, member) === part);
  for (const [part, difference] of PARTS) {
    const [near] = withPart(part);
    if (near) return `${declarationOf(near)} ${near.member.isField ? difference.replace("return ", "") : difference}.`;
  }
  return withPart("kind")
    .map((near) => missingRequest(pattern, near))
    .find(Boolean);
}

function declarationOf(joinPoint: StaticJoinPoint): string {
  const { returnType, parameterTypes } = joinPoint.signatureText();
  return quote(
    `${returnType} ${labelOf(joinPoint)}${joinPoint.member?.isField ? "" : `(${parameterTypes.join(", ")})`}`,
  );
}

/** Accessors, local functions, callbacks and constructors match only a pattern that asks for them. */
function missingRequest(pattern: SignaturePattern, joinPoint: WithMember): string | undefined {
  const { member, kind } = joinPoint;
  if (member.isConstructor) {
    return pattern.name === "new" ? `A constructor pattern has no return type: ${kind}(Type.new(..)).` : undefined;
  }
  const missing = ON_REQUEST.filter((name) => member.modifiers.has(name) && !asksFor(pattern, name));
  const asking = {
    ...pattern,
    modifiers: [...pattern.modifiers, ...missing.map((name) => ({ name, negated: false }))],
  };
  return missing.length > 0 && !signatureMismatch(asking, member)
    ? `${labelOf(joinPoint)} matches only with the modifier ${missing.map(quote).join(" and ")}.`
    : undefined;
}
