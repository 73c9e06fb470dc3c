import type { Binding, Range } from "./types.js";

/** A decorator or a JSDoc tag on one declaration. */
export interface AnnotationUse {
  readonly name: string;
  /** The qualified name of a decorator. A tag has none. */
  readonly segments: readonly string[] | undefined;
  /** Whether `defineAnnotation` made it. */
  isMarker(): boolean;
  /** The first argument, where that is a constant string. */
  stringArgument(): string | undefined;
  source(): AnnotationSource;
}

/** Where woven code gets an annotation's arguments from. */
export type AnnotationSource = EvaluatedAnnotation | ConstantAnnotation;

/** A decorator call, whose arguments are kept when the class is defined. */
export interface EvaluatedAnnotation {
  readonly kind: "evaluated";
  readonly name: string;
  readonly key: string;
  readonly file: string;
  readonly range: Range;
  readonly isMarker: boolean;
}

/** A tag, or a decorator that is not called. */
export interface ConstantAnnotation {
  readonly kind: "constant";
  readonly name: string;
  readonly args: readonly unknown[];
  readonly marker?: MarkerDeclaration;
}

/** `const Notify = defineAnnotation(defaults)` */
export interface MarkerDeclaration {
  readonly key: string;
  readonly file: string;
  readonly binding: Binding;
  /** Those that are constants. */
  readonly defaults: object;
}
