// Why one designator selects nothing, told by what it nearly selects.
import { closest, quote } from "../../diagnostics/suggest.js";
import { type JoinPoint, labelOf, ON_REQUEST } from "../../model/join-points.js";
import { type DeclaredType, qualifiedName, type TypeWorld } from "../../model/types.js";
import { globOf } from "../../pointcut/file.js";
import { signatureMismatch, type SignaturePart } from "../../pointcut/match-signature.js";
import { matchesDeclaredType } from "../../pointcut/match-type.js";
import type { Pointcut, PointcutOf, SignaturePattern, TypePattern } from "../../pointcut/syntax/tree.js";
import { hasWildcard } from "../../pointcut/wildcards.js";

export type SignatureDesignator = PointcutOf<"execution" | "call" | "withincode">;
type WithMember = Exclude<JoinPoint, { kind: "handler" }>;

/** Undefined if the designator does select something, or nothing comes close. */
export function nearMiss(designator: Pointcut, joinPoints: readonly JoinPoint[], world: TypeWorld): string | undefined {
  if (designator.kind === "within") return nearMissOfWithin(designator.type, joinPoints, world);
  if (designator.kind === "file") {
    const matchesFile = joinPoints.some(({ file }) => globOf(designator)(file));
    return matchesFile
      ? undefined
      : `No woven file matches ${quote(designator.glob)}. Globs start from the config's folder.`;
  }
  if (!("signature" in designator)) return undefined;

  const { signature } = designator;
  const candidates = candidatesOf(designator, joinPoints);
  if (candidates.some(({ member }) => !signatureMismatch(signature, member))) return undefined;
  const name = likelyName(designator, joinPoints);
  if (name !== undefined) return `Did you mean ${quote(name)} for ${quote(signature.name)}?`;
  const library = designator.kind === "execution" ? libraryType(signature.declaringType, world) : undefined;
  if (library) return `${qualifiedName(library)} belongs to a library, which is not woven. Use call(...).`;
  return differingPart(signature, candidates);
}

function candidatesOf({ kind }: SignatureDesignator, joinPoints: readonly JoinPoint[]): WithMember[] {
  const wanted = kind === "call" ? "call" : "execution";
  return joinPoints.filter((joinPoint): joinPoint is WithMember => joinPoint.kind === wanted);
}

/** The name, close to the one that is written, with which the signature would select something. */
export function likelyName(designator: SignatureDesignator, joinPoints: readonly JoinPoint[]): string | undefined {
  const { signature } = designator;
  const anyName = { ...signature, name: "*" };
  const [, before = "", core = "", after = ""] = /^(\**)([^*]+)(\**)$/.exec(signature.name) ?? [];
  const likeCore = (name: string): string => {
    if (before) return after ? "" : name.slice(-core.length);
    return after ? name.slice(0, core.length) : name;
  };
  const names = candidatesOf(designator, joinPoints)
    .filter(({ member }) => closest(core, [likeCore(member.name)]) && !signatureMismatch(anyName, member))
    .map(({ member }) => likeCore(member.name));
  const best = core === "" ? undefined : closest(core, names);
  return best && before + best + after;
}

/** The type that an exact name stands for, if only libraries have it and it is a class or a module. */
function libraryType(pattern: TypePattern | undefined, world: TypeWorld): DeclaredType | undefined {
  const types = typesNamedBy(pattern, world);
  return types.some(({ origin }) => origin === "project") ? undefined : types.find(({ kind }) => kind !== "interface");
}

function typesNamedBy(pattern: TypePattern | undefined, world: TypeWorld): DeclaredType[] {
  if (pattern?.kind !== "name" || pattern.subtypes || pattern.segments.some(hasWildcard)) return [];
  return world.types(pattern.segments.at(-1)).filter((type) => matchesDeclaredType(pattern, type));
}

function nearMissOfWithin(
  pattern: TypePattern,
  joinPoints: readonly JoinPoint[],
  world: TypeWorld,
): string | undefined {
  if (joinPoints.some((joinPoint) => joinPoint.within().some((type) => matchesDeclaredType(pattern, type))))
    return undefined;
  const found = typesNamedBy(pattern, world).find(({ kind }) => kind === "interface");
  return found && `No code is written in an interface. For its classes, write within(${found.name}+).`;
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
    if (near) return `${declarationOf(near)} ${difference}.`;
  }
  return withPart("kind")
    .map((near) => missingRequest(pattern, near))
    .find(Boolean);
}

function declarationOf(joinPoint: JoinPoint): string {
  const { returnType, parameterTypes } = joinPoint.signatureText();
  return quote(`${returnType} ${labelOf(joinPoint)}(${parameterTypes.join(", ")})`);
}

/** Accessors, local functions and constructors match only a pattern that asks for them. */
function missingRequest(pattern: SignaturePattern, joinPoint: WithMember): string | undefined {
  const { member, kind } = joinPoint;
  if (member.isConstructor) {
    return pattern.name === "new" ? `A constructor pattern has no return type: ${kind}(Type.new(..)).` : undefined;
  }
  const name = ON_REQUEST.find((modifier) => member.modifiers.has(modifier));
  const asking = name && { ...pattern, modifiers: [...pattern.modifiers, { name, negated: false }] };
  return asking && !signatureMismatch(asking, member)
    ? `${labelOf(joinPoint)} matches only with the modifier '${name}'.`
    : undefined;
}
