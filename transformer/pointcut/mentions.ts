// The names of types and annotations that a pointcut holds.
import {
  type AnnotationPattern,
  GAP,
  isAnyType,
  type NamePattern,
  type SignaturePattern,
  type TypePattern,
} from "./syntax/tree.js";

export interface Mention {
  readonly pattern: NamePattern;
  /** `owner`: the type in which a member is declared, or code is written. `value`: the type of a value. */
  readonly role: "owner" | "value" | "annotation";
  /** Set for the declaring type of a signature: the name that follows it. */
  readonly member?: string;
  /** Set for an annotation on a parameter. */
  readonly isOnParameter?: true;
}

export function mentionsInSignature(signature: SignaturePattern): Mention[] {
  const { annotations, returnType, declaringType, name, parameters } = signature;
  return [
    ...inAnnotations(annotations),
    ...mentionsInType(returnType, "value"),
    ...mentionsInType(declaringType, "owner").map((one) =>
      one.pattern === declaringType ? { ...one, member: name } : one,
    ),
    ...parameters.flatMap((one) =>
      one === GAP
        ? []
        : [
            ...inAnnotations(one.annotations).map((use) => ({ ...use, isOnParameter: true as const })),
            ...mentionsInType(one.type, "value"),
          ],
    ),
  ];
}

function inAnnotations(annotations: readonly AnnotationPattern[]): Mention[] {
  return annotations.flatMap(({ type }) => mentionsInType(type, "annotation"));
}

export function mentionsInType(pattern: TypePattern | undefined, role: Mention["role"]): Mention[] {
  switch (pattern?.kind) {
    case "name": {
      const inArguments = (pattern.typeArguments ?? []).flatMap((argument) => mentionsInType(argument, "value"));
      return isAnyType(pattern) ? [] : [{ pattern, role }, ...inArguments];
    }
    case "array":
      return mentionsInType(pattern.element, role);
    case "and":
    case "or":
      return pattern.operands.flatMap((operand) => mentionsInType(operand, role));
    case "not":
      return mentionsInType(pattern.operand, role);
    case "annotated":
      return [...inAnnotations(pattern.annotations), ...mentionsInType(pattern.type, role)];
    default:
      return [];
  }
}
