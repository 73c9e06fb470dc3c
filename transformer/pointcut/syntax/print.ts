import { printSegment, printSegments } from "./segments.js";
import { type AnnotationPattern, GAP, type ParameterPattern, type SignaturePattern, type TypePattern } from "./tree.js";

export const OPERATORS = { and: " && ", or: " || " };

export function grouped(text: string, needed: boolean): string {
  return needed ? `(${text})` : text;
}

export function printType(pattern: TypePattern): string {
  switch (pattern.kind) {
    case "name": {
      const typeArguments = pattern.typeArguments ? `<${pattern.typeArguments.map(printType).join(", ")}>` : "";
      return printSegments(pattern.segments) + typeArguments + (pattern.subtypes ? "+" : "");
    }
    case "array":
      return `${printAtom(pattern.element)}[]`;
    case "and":
    case "or":
      return pattern.operands.map(printAtom).join(OPERATORS[pattern.kind]);
    case "not":
      return `!${printAtom(pattern.operand)}`;
    case "annotated":
      return [...pattern.annotations.map(printAnnotation), printAtom(pattern.type)].join(" ");
    case "bound":
      return pattern.name ?? (pattern.also ? printType(pattern.also) : "*");
  }
}

export function printQuoted(text: string): string {
  return text.includes('"') ? `'${text}'` : `"${text}"`;
}

function printAtom(pattern: TypePattern): string {
  return grouped(printType(pattern), pattern.kind !== "name" && pattern.kind !== "array" && pattern.kind !== "bound");
}

export function printAnnotation({ negated, type }: AnnotationPattern): string {
  const isBare = type.kind === "name" && !type.subtypes && !type.typeArguments;
  return `${negated ? "!" : ""}@${grouped(printType(type), !isBare)}`;
}

export function printSignature(signature: SignaturePattern): string {
  const declaringType = signature.declaringType ? printAtom(signature.declaringType) : "";
  const dot = declaringType === "" || declaringType.endsWith(GAP) ? "" : ".";
  return [
    ...signature.annotations.map(printAnnotation),
    ...signature.modifiers.map(({ name, negated }) => (negated ? `!${name}` : name)),
    ...(signature.returnType ? [printAtom(signature.returnType)] : []),
    `${declaringType}${dot}${printSegment(signature.name, declaringType === "")}(${signature.parameters.map(printParameter).join(", ")})`,
  ].join(" ");
}

export function printParameter(parameter: ParameterPattern | typeof GAP): string {
  if (parameter === GAP) return GAP;
  const { annotations, type, isRest } = parameter;
  const parts = [
    ...annotations.map(printAnnotation),
    annotations.length > 0 ? `(${printType(type)})` : printAtom(type),
  ];
  return parts.join(" ") + (isRest ? "..." : "");
}
