import { memoize, memoizeWeakly } from "../memo.js";
import type { AnnotationName, AnnotationUse } from "../model/annotations.js";
import { type DeclaredType, elementOf, type Type, typeOf, type TypeWorld } from "../model/types.js";
import { type AnnotationPattern, isAnyType, type NamePattern, type TypePattern } from "./syntax/tree.js";
import { hasWildcard, matchesQualifiedName, matchesWord } from "./wildcards.js";

/** Whether a type, as it is declared, is one that the pattern names. */
export function matchesType(pattern: TypePattern, type: Type): boolean {
  switch (pattern.kind) {
    case "name":
      return matchesName(pattern, type);
    case "array": {
      const element = elementOf(type.kind === "open" ? (type.constraint ?? type) : type);
      return element !== undefined && matchesType(pattern.element, element);
    }
    case "and":
      return pattern.operands.every((operand) => matchesType(operand, type));
    case "or":
      return (
        pattern.operands.some((operand) => matchesType(operand, type)) ||
        (type.kind === "union" && type.members.every((member) => matchesType(pattern, member)))
      );
    case "not":
      return !matchesType(pattern.operand, type);
    case "annotated": {
      const annotations = (): readonly AnnotationUse[] =>
        type.kind === "declared" ? type.declaration.annotations() : [];
      return matchesType(pattern.type, type) && matchesAnnotations(pattern.annotations, annotations);
    }
    case "bound":
      return true;
  }
}

const verdictsOf = memoizeWeakly((pattern: TypePattern) =>
  memoize((type: DeclaredType) => matchesType(pattern, typeOf(type))),
);

export function matchesDeclaredType(pattern: TypePattern, type: DeclaredType): boolean {
  return verdictsOf(pattern)(type);
}

function matchesName(pattern: NamePattern, type: Type): boolean {
  if (isAnyType(pattern)) return true;
  if (pattern.subtypes && isNamed(pattern, "Object")) return !mayBePrimitive(type);
  if (namesAlias(pattern, type)) return true;
  switch (type.kind) {
    case "primitive":
      return isNamed(pattern, type.name);
    case "open":
      return isNamed(pattern, type.name) || (type.constraint !== undefined && matchesName(pattern, type.constraint));
    case "declared":
      return namesDeclaration(pattern, type.declaration) && matchesTypeArguments(pattern, type.typeArguments);
    case "union":
      return type.members.every((member) => matchesName(pattern, member));
    case "intersection":
      return type.members.some((member) => matchesName(pattern, member));
    case "anonymous":
      return isNamed(pattern, type.form === "function" ? "Function" : "object");
  }
}

function mayBePrimitive(type: Type): boolean {
  if (type.kind === "open") return type.constraint !== undefined && mayBePrimitive(type.constraint);
  return type.kind === "primitive" || ("members" in type && type.members.some(mayBePrimitive));
}

function namesAlias(pattern: NamePattern, { alias, aliasArguments = () => [] }: Type): boolean {
  return alias !== undefined && namesDeclaration(pattern, alias) && matchesTypeArguments(pattern, aliasArguments);
}

export function isNamed({ segments }: NamePattern, name: string): boolean {
  return segments.length === 1 && segments[0] === name;
}

export function namesDeclaration(pattern: NamePattern, type: DeclaredType): boolean {
  const names = ({ segments }: DeclaredType): boolean => matchesQualifiedName(pattern.segments, segments);
  return names(type) || (pattern.subtypes && type.supertypes().some(names));
}

function matchesTypeArguments({ typeArguments: patterns }: NamePattern, typeArguments: () => readonly Type[]): boolean {
  return (patterns ?? []).every((pattern, index) => {
    const argument = typeArguments()[index];
    return argument !== undefined && matchesType(pattern, argument);
  });
}

export function matchesAnnotations(
  patterns: readonly AnnotationPattern[],
  uses: () => readonly AnnotationUse[],
): boolean {
  return patterns.every(({ negated, type }) => uses().some((use) => matchesAnnotation(type, use)) !== negated);
}

export function matchesAnnotation(pattern: TypePattern, use: AnnotationName): boolean {
  switch (pattern.kind) {
    case "name":
      return use.segments ? namesDecorator(pattern, use.segments) : matchesTag(pattern, use.name);
    case "and":
      return pattern.operands.every((operand) => matchesAnnotation(operand, use));
    case "or":
      return pattern.operands.some((operand) => matchesAnnotation(operand, use));
    case "not":
      return !matchesAnnotation(pattern.operand, use);
    case "bound":
      return pattern.also !== undefined && matchesAnnotation(pattern.also, use);
    default:
      return false;
  }
}

function namesDecorator(pattern: NamePattern, segments: readonly string[]): boolean {
  if (pattern.isQualified && pattern.segments.length !== segments.length) return false;
  return matchesQualifiedName(pattern.segments, segments);
}

/** A tag has no package, so it answers to the last segment. `shop.annotations.*` must not take in `@param`, though. */
export function matchesTag({ segments }: NamePattern, tag: string): boolean {
  const last = segments.at(-1) ?? "";
  return /[^*]/.test(last) && matchesWord(last, tag);
}

/** The types that an exact name stands for. */
export function typesNamedBy(pattern: TypePattern | undefined, world: TypeWorld): DeclaredType[] {
  if (pattern?.kind !== "name" || pattern.subtypes || pattern.segments.some(hasWildcard)) return [];
  return world.types(pattern.segments.at(-1)).filter((type) => matchesDeclaredType(pattern, type));
}
