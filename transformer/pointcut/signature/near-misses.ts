// Why a signature selects nothing, told by what it nearly selects.
import { closest, quote } from "../../diagnostics/suggest.js";
import { type JoinPoint, labelOf, ON_REQUEST } from "../../model/join-points.js";
import { type DeclaredType, qualifiedName, type TypeWorld } from "../../model/types.js";
import { typesNamedBy } from "../match-type.js";
import type { SignaturePattern, TypePattern } from "../syntax/tree.js";
import type { Typo } from "../unknown-names.js";
import { hasWildcard } from "../wildcards.js";
import type { WithMember } from "./explain.js";
import { asksFor, signatureMismatch, type SignaturePart } from "./match.js";

export function nearMissOfSignature(
  signature: SignaturePattern,
  kind: JoinPoint["kind"],
  joinPoints: readonly JoinPoint[],
  world: TypeWorld,
): string | undefined {
  const candidates = ofKind(kind, joinPoints);
  if (candidates.some(({ member }) => !signatureMismatch(signature, member))) return undefined;
  const name = likelyName(signature, candidates);
  if (name !== undefined) return `Did you mean ${quote(name)} for ${quote(signature.name)}?`;
  const library = kind === "execution" ? libraryType(signature.declaringType, world) : undefined;
  if (library) return `${qualifiedName(library)} belongs to a library, which is not woven. Use call(...).`;
  return differingPart(signature, candidates);
}

export function misspeltName(
  signature: SignaturePattern,
  kind: JoinPoint["kind"],
  joinPoints: () => readonly JoinPoint[],
  world: TypeWorld,
): Typo[] {
  const { name, namePlace: place } = signature;
  if (hasWildcard(name) || name === "new" || world.hasIdentifier(name)) return [];
  if (joinPoints().some(({ member }) => member?.name === name)) return [];
  const likely = likelyName(signature, ofKind(kind, joinPoints()));
  if (likely === undefined) return [];
  const noun = kind === "get" || kind === "set" ? "field" : "method or function";
  return [{ place, message: `No ${noun} is named ${quote(name)}. Did you mean ${quote(likely)}?` }];
}

function ofKind(kind: JoinPoint["kind"], joinPoints: readonly JoinPoint[]): WithMember[] {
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

/** The type that an exact name stands for, if only libraries have it and it is a class or a module. */
function libraryType(pattern: TypePattern | undefined, world: TypeWorld): DeclaredType | undefined {
  const types = typesNamedBy(pattern, world);
  return types.some(({ origin }) => origin === "project") ? undefined : types.find(({ kind }) => kind !== "interface");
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

function declarationOf(joinPoint: JoinPoint): string {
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
