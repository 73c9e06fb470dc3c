import type { Place } from "../../diagnostics/problem.js";
import type { Modifier } from "../../model/join-points.js";
import type { Type } from "../../model/types.js";
import type { DesignatorName } from "../designators/index.js";

/** `..`: any number of name segments, or of parameters. */
export const GAP = "..";

export interface Placed {
  readonly place: Place;
}

export type Pointcut =
  | (Placed & { readonly kind: "and" | "or"; readonly operands: readonly Pointcut[] })
  | (Placed & { readonly kind: "not"; readonly operand: Pointcut })
  | NamedUse
  | DesignatorUse;

export interface NamedUse extends Placed {
  readonly kind: "named";
  readonly name: string;
  readonly args: readonly TypePattern[];
  /** Filled in by `resolve`. An empty `@Pointcut` has none. */
  readonly target?: Pointcut;
}

/** Its other fields are its designator's business. */
export interface DesignatorUse extends Placed {
  readonly kind: DesignatorName;
  /** A pointcut that it holds. That is no operand: the designator says what it means. */
  readonly inner?: Pointcut | undefined;
}

export type TypePattern = Placed &
  (
    | NamePattern
    | { readonly kind: "array"; readonly element: TypePattern }
    | { readonly kind: "and" | "or"; readonly operands: readonly TypePattern[] }
    | { readonly kind: "not"; readonly operand: TypePattern }
    | { readonly kind: "annotated"; readonly annotations: readonly AnnotationPattern[]; readonly type: TypePattern }
    /**
     * Made by `resolve` from the name of a parameter. The value must be a `filter` and fit `also`. A parameter of a
     * named pointcut has no `name`: it only filters, and `also` is what the pointcut was given for it.
     */
    | { readonly kind: "bound"; readonly name?: string; readonly filter: Type; readonly also?: TypePattern }
  );

export interface NamePattern extends Placed {
  readonly kind: "name";
  /** Names with wildcards, and gaps. */
  readonly segments: readonly string[];
  /** `+` */
  readonly subtypes: boolean;
  readonly typeArguments?: readonly TypePattern[];
  /** Made by `resolve` from a declaration: the segments are its whole name, even if there is only one. */
  readonly isQualified?: boolean;
}

export interface AnnotationPattern {
  readonly negated: boolean;
  readonly type: TypePattern;
}

export interface ModifierPattern {
  readonly name: Modifier;
  readonly negated: boolean;
}

export interface ParameterPattern {
  /** On the parameter itself: `@Valid (*)`. */
  readonly annotations: readonly AnnotationPattern[];
  /** For `string...`, the type of the elements. */
  readonly type: TypePattern;
  readonly isRest: boolean;
}

export interface SignaturePattern {
  readonly annotations: readonly AnnotationPattern[];
  readonly modifiers: readonly ModifierPattern[];
  /** A constructor pattern has none. */
  readonly returnType: TypePattern | undefined;
  readonly declaringType: TypePattern | undefined;
  readonly name: string;
  readonly namePlace: Place;
  readonly parameters: readonly (ParameterPattern | typeof GAP)[];
}

/** `*` alone. */
export function isAnyType(pattern: TypePattern): boolean {
  return pattern.kind === "name" && !pattern.typeArguments && /^\*+$/.test(pattern.segments.join("."));
}

/** The advice parameter that takes the value which this pattern matches. */
export function boundName(pattern: TypePattern | undefined): string | undefined {
  return pattern?.kind === "bound" ? (pattern.name ?? boundName(pattern.also)) : undefined;
}

export function isDesignatorUse(pointcut: Pointcut): pointcut is DesignatorUse {
  return !["and", "or", "not", "named"].includes(pointcut.kind);
}

/** The pointcuts directly inside a resolved one. */
export function operandsOf(pointcut: Pointcut): readonly Pointcut[] {
  if ("operands" in pointcut) return pointcut.operands;
  if ("operand" in pointcut) return [pointcut.operand];
  return pointcut.kind === "named" && pointcut.target ? [pointcut.target] : [];
}

/** The designators of a resolved pointcut, each once, however often a named pointcut is used. */
export function designatorsOf(root: Pointcut): DesignatorUse[] {
  const seen = new Set<Pointcut>();
  const visit = (pointcut: Pointcut): void => {
    if (seen.has(pointcut)) return;
    seen.add(pointcut);
    operandsOf(pointcut).forEach(visit);
  };
  visit(root);
  return [...seen].filter(isDesignatorUse);
}
