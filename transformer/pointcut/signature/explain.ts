// Every part of a signature pattern that a function does not fit.
import type { JoinPoint, Member, Modifier } from "../../model/join-points.js";
import { annotationList, contrast, kindOfMember, type Mismatch, mismatch, wrongKind } from "../mismatch.js";
import { printAnnotation, printParameter, printType } from "../syntax/print-pattern.js";
import { printSegments } from "../syntax/segments.js";
import { GAP, type SignaturePattern } from "../syntax/tree.js";
import { hasModifier, signatureMismatch, type SignaturePart } from "./match.js";

export type WithMember = JoinPoint & { readonly member: Member };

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
      return { ...pattern, modifiers: pattern.modifiers.filter((modifier) => fits(modifier, member)) };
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
        .filter((modifier) => !fits(modifier, member))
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

type ModifierPattern = SignaturePattern["modifiers"][number];

function fits({ name, negated }: ModifierPattern, member: Member): boolean {
  return hasModifier(member, name) !== negated;
}

function wrongModifier({ name, negated }: ModifierPattern, member: Member): Mismatch {
  if (negated)
    return mismatch("modifiers", `!${name}`, name, `it has the modifier '${name}', which '!${name}' rules out`);
  const visibility = VISIBILITIES.includes(name) && VISIBILITIES.find((other) => member.modifiers.has(other));
  if (visibility) return contrast("modifiers", "it is", visibility, name);
  return mismatch("modifiers", name, `!${name}`, `it does not have the modifier '${name}'`);
}
