import { isAsync, type Member, type Modifier, ON_REQUEST } from "../model/join-points.js";
import {
  type CallSignature,
  type DeclaredType,
  elementOf,
  type Parameter,
  type Type,
  UNKNOWN,
} from "../model/types.js";
import { matchesAnnotations, matchesDeclaredType, matchesType } from "./match-type.js";
import {
  GAP,
  isAnyType,
  type ModifierPattern,
  type ParameterPattern,
  type SignaturePattern,
  type TypePattern,
} from "./syntax/tree.js";
import { hasWildcard, matchesSequence, matchesWord } from "./wildcards.js";

export type SignaturePart =
  "name" | "kind" | "modifiers" | "annotations" | "declaringType" | "returnType" | "parameters";

/**
 * The first part of the pattern that the member does not fit. The parts that need the checker come last.
 * `isPicked`: another designator has asked for the member, so the pattern need not.
 */
export function signatureMismatch(
  pattern: SignaturePattern,
  member: Member,
  isPicked = false,
): SignaturePart | undefined {
  if (!hasName(pattern, member)) return "name";
  if (!fitsKind(pattern, member, isPicked)) return "kind";
  if (matchingDeclaringTypes(pattern, member).next().done) return "declaringType";
  if (!pattern.modifiers.every((modifier) => fitsModifier(modifier, member))) return "modifiers";
  if (!matchesAnnotations(pattern.annotations, () => member.annotations())) return "annotations";
  return typeMismatch(pattern, member);
}

/** The local name comes first, as a route's whole path takes a search of the project. */
function hasName({ name }: SignaturePattern, member: Member): boolean {
  return (member.localName !== undefined && matchesWord(name, member.localName)) || matchesWord(name, member.name);
}

function fitsKind(pattern: SignaturePattern, member: Member, isPicked: boolean): boolean {
  if (member.isConstructor !== (pattern.returnType === undefined)) return false;
  return isPicked || ON_REQUEST.every((kind) => !member.modifiers.has(kind) || asksFor(pattern, kind));
}

export function asksFor({ modifiers }: SignaturePattern, kind: Modifier): boolean {
  return modifiers.some(({ name, negated }) => name === kind && !negated);
}

export function fitsModifier({ name, negated }: ModifierPattern, member: Member): boolean {
  if (name === "export") return member.isExported() !== negated;
  return (name === "async" ? isAsync(member.flavor()) : member.modifiers.has(name)) !== negated;
}

/** A method answers to the signatures that it overrides too, unless the pattern asks about annotations. */
function* matchingDeclaringTypes(pattern: SignaturePattern, member: Member): Generator<DeclaredType, void> {
  const matches = (type: DeclaredType): boolean =>
    !pattern.declaringType || matchesDeclaredType(pattern.declaringType, type);
  if (matches(member.declaringType)) yield member.declaringType;
  if (!member.isField && pattern.annotations.length > 0) return;
  if (!member.isCallee && isAnyAnnotatedType(pattern.declaringType)) return;
  for (const type of member.overridden()) {
    if (matches(type) && (isOwnName(type, member) || type.signaturesOf(member.name).length > 0)) yield type;
  }
}

/** AspectJ reads `(@Service *).*(..)` as the methods that are written in such a class, and not their overrides. */
function isAnyAnnotatedType(pattern: TypePattern | undefined): boolean {
  if (pattern?.kind !== "annotated" || !isAnyType(pattern.type)) return false;
  const [only, ...others] = pattern.annotations;
  return others.length === 0 && !only?.negated && only?.type.kind === "name" && !only.type.segments.some(hasWildcard);
}

/** Whether the type stands for the member itself, and not for a signature that it overrides. */
function isOwnName(type: DeclaredType, member: Member): boolean {
  if (member.isField) return true;
  return type === member.declaringType || type === member.owner || type.kind === "module" || type.kind === "object";
}

/** The declaring type, the return type and the parameters must all fit one and the same signature. */
function typeMismatch(pattern: SignaturePattern, member: Member): SignaturePart | undefined {
  const anyParameters = pattern.parameters.length === 1 && pattern.parameters[0] === GAP;
  if (anyParameters && (!pattern.returnType || isAnyType(pattern.returnType))) return undefined;

  let mismatch: SignaturePart = "returnType";
  for (const type of matchingDeclaringTypes(pattern, member)) {
    for (const signature of signaturesIn(type, member)) {
      if (pattern.returnType && !fits(pattern.returnType, () => signature.returnType())) continue;
      if (matchesSequence(pattern.parameters, signature.parameters(), GAP, matchesParameter)) return undefined;
      mismatch = "parameters";
    }
  }
  return mismatch;
}

function signaturesIn(type: DeclaredType, member: Member): readonly CallSignature[] {
  if (isOwnName(type, member)) return member.signatures();
  const own = member.signature();
  return type.signaturesOf(member.name).flatMap((inherited) => [inherited, instantiate(inherited, own)]);
}

/** `Repository<T>.save(T)` is also `Repository.save(Order)` to a method that implements it for orders. */
function instantiate(inherited: CallSignature, own: CallSignature): CallSignature {
  return {
    returnType: () => (isVariable(inherited.returnType()) ? own : inherited).returnType(),
    parameters: () =>
      inherited
        .parameters()
        .map((parameter, index) => (isVariable(parameter.type()) && own.parameters()[index]) || parameter),
  };
}

function matchesParameter(pattern: ParameterPattern, parameter: Parameter): boolean {
  if (pattern.isRest && !parameter.isRest) return false;
  const type = (): Type => (pattern.isRest ? (elementOf(parameter.type()) ?? UNKNOWN) : parameter.type());
  return fits(pattern.type, type) && matchesAnnotations(pattern.annotations, parameter.annotations);
}

function fits(pattern: TypePattern, type: () => Type): boolean {
  return isAnyType(pattern) || matchesType(pattern, type());
}

/** Whether it is or holds a type parameter. */
function isVariable(type: Type, depth = 0): boolean {
  if (type.kind === "open") return type.name !== "any" && type.name !== "unknown";
  const parts = type.kind === "declared" ? type.typeArguments() : "members" in type ? type.members : [];
  // A type can hold itself.
  return depth < 4 && [...parts, ...(type.aliasArguments?.() ?? [])].some((part) => isVariable(part, depth + 1));
}
