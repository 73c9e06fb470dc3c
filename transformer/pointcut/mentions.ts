// The names of types and annotations that a pointcut holds.
import {
  type AnnotationPattern,
  GAP,
  isAnyType,
  type NamePattern,
  type Pointcut,
  type TypePattern,
} from "./syntax/tree.js";

export interface Mention {
  readonly pattern: NamePattern;
  /** `owner`: the type in which a member is declared, or code is written. `value`: the type of a value. */
  readonly role: "owner" | "value" | "annotation";
  /** Set for the declaring type of a signature: the name that follows it. */
  readonly member?: string;
}

export function mentionsIn(designator: Pointcut): Mention[] {
  const role = designator.kind.startsWith("@") ? "annotation" : "value";
  if (designator.kind === "within") return inType(designator.type, "owner");
  if ("type" in designator) return inType(designator.type, role);
  if ("items" in designator) return designator.items.flatMap((item) => (item === GAP ? [] : inType(item, role)));
  if (!("signature" in designator)) return [];
  const { annotations, returnType, declaringType, name, parameters } = designator.signature;
  return [
    ...inAnnotations(annotations),
    ...inType(returnType, "value"),
    ...inType(declaringType, "owner").map((one) => (one.pattern === declaringType ? { ...one, member: name } : one)),
    ...parameters.flatMap((one) =>
      one === GAP ? [] : [...inAnnotations(one.annotations), ...inType(one.type, "value")],
    ),
  ];
}

function inAnnotations(annotations: readonly AnnotationPattern[]): Mention[] {
  return annotations.flatMap(({ type }) => inType(type, "annotation"));
}

function inType(pattern: TypePattern | undefined, role: Mention["role"]): Mention[] {
  switch (pattern?.kind) {
    case "name": {
      const inArguments = (pattern.typeArguments ?? []).flatMap((argument) => inType(argument, "value"));
      return isAnyType(pattern) ? [] : [{ pattern, role }, ...inArguments];
    }
    case "array":
      return inType(pattern.element, role);
    case "and":
    case "or":
      return pattern.operands.flatMap((operand) => inType(operand, role));
    case "not":
      return inType(pattern.operand, role);
    case "annotated":
      return [...inAnnotations(pattern.annotations), ...inType(pattern.type, role)];
    default:
      return [];
  }
}
