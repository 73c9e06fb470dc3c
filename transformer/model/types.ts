// The program's types as pointcuts see them: by name, and with no trace of the compiler. Whatever costs a question to
// the checker is a function, so that it is asked only when the cheap tests have passed.
import type { AnnotationIndex, AnnotationUse } from "./annotations.js";

/** Where a node stands in its file, as the compiler counts. */
export interface Range {
  readonly pos: number;
  readonly end: number;
}

/** A package specifier, or the absolute path of a file. */
export type ModuleId = string;

/** How woven code gets at a class, for a run-time test. */
export type ClassReference =
  | ClassAnnouncement
  | { readonly via: "import"; readonly module: ModuleId; readonly path: readonly string[] }
  | { readonly via: "global"; readonly path: readonly string[] };

/** A class of the project, which tells the runtime of itself when it is defined. */
export interface ClassAnnouncement {
  readonly via: "announcement";
  readonly name: string;
  readonly key: string;
  readonly file: string;
  readonly binding: Binding | undefined;
  /** The properties that lead from the binding to the class. */
  readonly path: readonly string[];
  /** Set if it must do so from inside: it has no binding, or makes instances while it is being defined. */
  readonly inside: Range | undefined;
}

/** A name, and the statement that declares it. */
export interface Binding {
  readonly name: string;
  readonly statement: Range;
}

/** Something that a type pattern can name. There is one object for each, so they compare by identity. */
export interface DeclaredType {
  readonly kind: "class" | "interface" | "module" | "object" | "alias";
  readonly origin: "project" | "library" | "global";
  readonly name: string;
  /** The qualified name. */
  readonly segments: readonly string[];
  readonly isAbstract: boolean;
  /** All that it extends or implements, nearest first. */
  supertypes(): readonly DeclaredType[];
  /** The classes that it extends, nearest first: what `instanceof` sees. Some have no type, and are no supertypes. */
  superclasses(): readonly DeclaredType[];
  /** Whether it has a `Symbol.hasInstance` of its own, so that no declared type tells what `instanceof` gives. */
  decidesInstances(): boolean;
  annotations(): readonly AnnotationUse[];
  /** The signatures of the instance method of this name, its own or inherited. */
  signaturesOf(name: string): readonly CallSignature[];
  /** Whether it has an instance member of this name that is not inherited. */
  declares(name: string): boolean;
  /** What the name stands for as a filter, where that is another type: for an alias or an enum, say. */
  aliased(): Type | undefined;
  classReference(): ClassReference | undefined;
}

export interface CallSignature {
  parameters(): readonly Parameter[];
  returnType(): Type;
}

export interface Parameter {
  readonly name: string;
  readonly isRest: boolean;
  /** It has a `?` or a default. */
  readonly isOptional: boolean;
  type(): Type;
  annotations(): readonly AnnotationUse[];
}

/** A literal type is its primitive, and `null` and `undefined` are dropped from unions. */
export type Type = TypeShape & {
  readonly alias?: DeclaredType;
  readonly aliasArguments?: () => readonly Type[];
  /** `null` or `undefined` was dropped. */
  readonly nullable?: boolean;
};

export type TypeShape =
  | { readonly kind: "primitive"; readonly name: string }
  /** `any`, `unknown`, a type parameter, or a type computed from one. */
  | { readonly kind: "open"; readonly name: string; readonly constraint?: Type }
  /** Arrays and tuples are the global `Array`. */
  | { readonly kind: "declared"; readonly declaration: DeclaredType; typeArguments(): readonly Type[] }
  | { readonly kind: "union" | "intersection"; readonly members: readonly Type[] }
  /** `object` and `{}` are `"empty"`. */
  | { readonly kind: "anonymous"; readonly form: "function" | "empty" | "object" };

export const UNKNOWN: Type = { kind: "open", name: "unknown" };
export const VOID: Type = { kind: "primitive", name: "void" };
export const PRIMITIVES = ["string", "number", "boolean", "bigint", "symbol", "void", "undefined", "null", "never"];

export function typeOf(declaration: DeclaredType): Type {
  return { kind: "declared", declaration, typeArguments: () => [] };
}

export function qualifiedName(type: { readonly segments: readonly string[] }): string {
  return type.segments.join(".");
}

export function isSubtype(type: DeclaredType, base: DeclaredType): boolean {
  return type === base || type.supertypes().includes(base) || type.superclasses().includes(base);
}

/** Its classes, nearest first, and then its interfaces. */
export function ancestorsOf(type: DeclaredType): DeclaredType[] {
  return [...new Set([...type.superclasses(), ...type.supertypes()])];
}

/** A mixin's base is an intersection, and a class may implement an alias. */
export function declarationsIn(type: Type): DeclaredType[] {
  const alias = type.alias ? [type.alias] : [];
  if (type.kind === "declared") return [type.declaration, ...alias];
  if (type.kind === "open") return type.constraint ? declarationsIn(type.constraint) : [];
  return type.kind === "intersection" ? [...type.members.flatMap(declarationsIn), ...alias] : alias;
}

export function isGlobal(type: DeclaredType, name: string): boolean {
  return type.origin === "global" && type.name === name;
}

/** The element type of an array. */
export function elementOf(type: Type): Type | undefined {
  if (type.kind !== "declared" || !isGlobal(type.declaration, "Array")) return undefined;
  return type.typeArguments()[0] ?? UNKNOWN;
}

/** A property whose type is one or more literals. */
export interface LiteralProperty {
  readonly path: readonly string[];
  readonly values: readonly (string | number | boolean)[];
}

/** What the program knows of all its types together. */
export interface TypeWorld {
  /** The project's come first. With a simple name, only the types of that name. */
  types(name?: string): readonly DeclaredType[];
  /** Those of `types` that the project declares, which are far cheaper to find. */
  projectTypes(name?: string): readonly DeclaredType[];
  /** The classes that are or descend from `type`. */
  classesUnder(type: DeclaredType): readonly DeclaredType[];
  /** The qualified names of all that could be used as an annotation. With a simple name, others may be left out. */
  annotationNames(name?: string): readonly (readonly string[])[];
  readonly annotations: AnnotationIndex;
  /** Whether a JSDoc tag of this name is written anywhere, libraries included. */
  hasTag(matches: (name: string) => boolean): boolean;
  /** Whether a project file declares a type parameter of this name. */
  hasTypeParameter(name: string): boolean;
  /** Whether anything in the program, libraries included, goes by this name. */
  hasIdentifier(name: string): boolean;
  /** Whether a qualified name starts with an installed package, imported or not, and with no folder of the project. */
  isInPackage(segments: readonly string[]): boolean;
  /** The compiler's own, structural answer. `undefined` where it cannot be asked. */
  isAssignable(source: Type, target: Type): boolean | undefined;
  literalProperties(type: Type): readonly LiteralProperty[];
  display(type: Type): string;
}
