import type { Place, Problem } from "../diagnostics/problem.js";
import type { Binding, Range } from "./types.js";

/** A decorator, one that a decorator carries, or a JSDoc tag, on one declaration. */
export interface AnnotationUse {
  readonly name: string;
  /** The qualified name of a decorator. A tag has none. */
  readonly segments: readonly string[] | undefined;
  /** Whether `defineAnnotation` made it. */
  isMarker(): boolean;
  /** For a decorator that is the annotation of an aspect, the name of that aspect. */
  aspect(): string | undefined;
  /** A class stands where the decorator should. */
  isClass(): boolean;
  /** A tag in the middle of a sentence. */
  readonly isMention?: boolean;
  /** The same use as subclasses and overrides have it. Undefined unless the marker is `inherited`. */
  handedDown(): AnnotationUse | undefined;
  /** It is written on a base class, or on a method that this one overrides. */
  readonly isFromAbove?: true;
  place(): Place;
  /** The first argument, where that is a constant string. */
  stringArgument(): string | undefined;
  /** Its argument, taken as an object of options. */
  options(): WrittenOptions;
  /** Where its options do not fit its marker. */
  checkAsMarker(): readonly Problem[];
  /** As it is written, but the same for all ways to write the same arguments. */
  canonicalText(): string;
  source(): AnnotationSource;
}

/** What the build can know of an object of options. */
export interface WrittenOptions {
  /** Those that are constants. */
  readonly values: Readonly<Record<string, unknown>>;
  /** The source text of the others. */
  readonly code: Readonly<Record<string, string>>;
  /** False if it may have further keys. */
  readonly isComplete: boolean;
  /** Why the arguments cannot serve as options. */
  readonly fault?: string | undefined;
}

/** What becomes of the decorators of a file that are only there for the weaver. */
export interface OwnDecorators {
  readonly removed: readonly Range[];
  /** They stay, as decorators that do nothing. */
  readonly disarmed: readonly Range[];
  /** The annotations of aspects whose arguments are no literals. */
  readonly kept: readonly KeptAnnotation[];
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
  /** Set where the decorator does not stay: the class that keeps the arguments, until they are first read. */
  readonly deferredTo?: Range | undefined;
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
export type AnnotationName = Pick<AnnotationUse, "name" | "segments" | "isMarker" | "aspect">;

/** An annotation where the project writes it, whether or not it counts there. */
export interface WrittenAnnotation {
  readonly use: AnnotationUse;
  readonly file: string;
  /** Set for a tag that may not be meant as one, by what it follows. */
  readonly doubt: "prose" | "example" | undefined;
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
  mayHaveAspectAnnotations(): boolean;
  written(isNamed: (annotation: AnnotationName) => boolean): readonly WrittenAnnotation[];
  /** The uses of markers, of the annotations of aspects, and of all that has one of these names. */
  withOptions(names: ReadonlySet<string>, isWanted: (fileName: string) => boolean): readonly WrittenAnnotation[];
  /** Looks for the project's markers, and for the decorators that have one of these simple names. */
  lost(names: readonly string[], isNamed: (annotation: AnnotationName) => boolean): readonly LostAnnotation[];
}
