import type { Place } from "../diagnostics/problem.js";
import type { Binding, Range } from "./types.js";

/** A decorator, one that a decorator carries, or a JSDoc tag, on one declaration. */
export interface AnnotationUse {
  readonly name: string;
  /** The qualified name of a decorator. A tag has none. */
  readonly segments: readonly string[] | undefined;
  /** Whether `defineAnnotation` made it. */
  isMarker(): boolean;
  /** The same use as subclasses and overrides have it. Undefined unless the marker is `inherited`. */
  handedDown(): AnnotationUse | undefined;
  /** It is written on a base class, or on a method that this one overrides. */
  readonly isFromAbove?: true;
  place(): Place;
  /** The first argument, where that is a constant string. */
  stringArgument(): string | undefined;
  source(): AnnotationSource;
}

/** Where woven code gets an annotation's arguments from. */
export type AnnotationSource = KeptAnnotation | ConstantAnnotation;

/** Woven code keeps these in a variable beside the node at `range`. */
export type KeptAnnotation = EvaluatedAnnotation | CarriedAnnotation;

interface Kept {
  readonly key: string;
  readonly file: string;
  readonly range: Range;
  /** The decorator that puts it on. In a function, that makes a new class each time. Undefined for a carried call. */
  readonly decorator?: { readonly range: Range; readonly isInFunction: boolean };
}

/** A call such as `Get("/")`, whose arguments are kept when they are evaluated. */
export interface EvaluatedAnnotation extends Kept {
  readonly kind: "evaluated";
  readonly name: string;
  readonly isMarker: boolean;
  /** Set where the call is not written as the decorator: the `id` under which its result tells of it. */
  readonly carriedAs?: string;
}

/** A decorator such as `@AdminOnly`, which applies the result of one of the `calls`. */
export interface CarriedAnnotation extends Kept {
  readonly kind: "carried";
  /** The qualified name of the annotation. */
  readonly id: string;
  readonly calls: readonly EvaluatedAnnotation[];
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

/** What tells whether a pointcut names an annotation. */
export type AnnotationName = Pick<AnnotationUse, "name" | "segments" | "isMarker">;

/** An annotation where the project writes it, whether or not it counts there. */
export interface WrittenAnnotation {
  readonly use: AnnotationUse;
  readonly file: string;
  readonly on: "class" | "interface" | "parameter" | "field" | "signature" | "other";
  /** Of a class. A library's have no `file`. */
  inheritedMethods(): readonly { readonly label: string; readonly file: string | undefined }[];
}

/** A mention of an annotation, or of what carries one, that does not surely lead to a decorator. */
export interface LostAnnotation {
  readonly name: string;
  readonly place: Place;
  /** It is applied by a `call`, a `package` has composed it, or a `tag` is named after what carries it. */
  readonly cause: "unsure" | "call" | "package" | "tag";
}

export interface AnnotationIndex {
  /** False if the program is sure to have none. */
  mayHaveMarkers(): boolean;
  mayHaveInheritedMarkers(): boolean;
  written(isNamed: (annotation: AnnotationName) => boolean): readonly WrittenAnnotation[];
  /** Looks for the project's markers, and for the decorators that have one of these simple names. */
  lost(names: readonly string[], isNamed: (annotation: AnnotationName) => boolean): readonly LostAnnotation[];
}
