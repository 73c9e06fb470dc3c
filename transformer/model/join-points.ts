import type { Signature } from "../../runtime/types.js";
import type { Place } from "../diagnostics/problem.js";
import type { AnnotationUse } from "./annotations.js";
import type { FunctionShape } from "./function-shape.js";
import type { CallSignature, DeclaredType, Range, Type } from "./types.js";

export const MODIFIERS = [
  "public",
  "protected",
  "private",
  "static",
  "async",
  "generator",
  "export",
  "get",
  "set",
  "local",
  "callback",
] as const;

export type Modifier = (typeof MODIFIERS)[number];

/**
 * How a function hands over its outcome. `promise`: not declared async, but typed as returning a promise. `open`: its
 * return type leaves that to be seen at run time.
 */
export type Flavor = "sync" | "open" | "promise" | "async" | "generator" | "asyncGenerator";

export function isAsync(flavor: Flavor): boolean {
  return flavor === "promise" || canAwait(flavor);
}

/** Whether the function is declared `async`. */
export function canAwait(flavor: Flavor): boolean {
  return flavor === "async" || flavor === "asyncGenerator";
}

export function isGenerator(flavor: Flavor): boolean {
  return flavor === "generator" || flavor === "asyncGenerator";
}

/** A function that is executed or called, or a field that is read or written. */
export interface Member {
  /** `new` for a constructor. */
  readonly name: string;
  /** A callback also answers to the name that the code around it gives, as a route does to its path without the mount. */
  readonly localName?: string;
  readonly isConstructor: boolean;
  readonly isField?: true;
  /** It is seen from a call site. */
  readonly isCallee: boolean;
  readonly declaringType: DeclaredType;
  /** Those that its syntax shows: all but `async` and `export`. */
  readonly modifiers: ReadonlySet<Modifier>;
  isExported(): boolean;
  /** Further types whose signature of this name it answers to. */
  overridden(): readonly DeclaredType[];
  /** The one that runs. */
  signature(): CallSignature;
  /** That one, and then its overloads. */
  signatures(): readonly CallSignature[];
  annotations(): readonly AnnotationUse[];
  /** The class in which it is written. */
  readonly owner: DeclaredType;
  flavor(): Flavor;
  /** The value that it settles with. */
  resultType(): Type;
}

/** The fields of `jp.signature`. */
export type SignatureText = Omit<Signature, "toString">;

/** Where code is written. It takes no types to tell. */
export interface Whereabouts {
  readonly file: string;
  /** The type in which the code is written, then those around it. */
  within(): readonly DeclaredType[];
}

interface Located extends Whereabouts {
  /** Of the function, call, access, `catch` clause or rejection handler; of the class, for an implicit constructor. */
  readonly range: Range;
  place(): Place;
  signatureText(): SignatureText;
  /** The functions around the code, innermost first. */
  withinCode(): readonly Member[];
  /** The types of `this` and of the target. `undefined` where there is none. */
  thisType(): Type | undefined;
  targetType(): Type | undefined;
}

/** Which of the functions that a call is given: all, the one that ends a chain, or the one at an index or a property. */
export type Slot = "any" | "last" | number | { readonly property: string };

/** A way in which functions get to those who call them. Each is searched for once in the whole project. */
export type Handover =
  | { readonly as: "argument"; readonly slot: Slot; isTaker(callee: Member): boolean }
  | { readonly as: "export"; isFrom(fileName: string): boolean; isNamed(name: string): boolean }
  | { readonly as: "directive"; readonly text: string };

/** A place in the code that advice can be woven into. */
export type StaticJoinPoint = Located &
  (
    | {
        readonly kind: "execution";
        readonly member: Member;
        shape(): FunctionShape;
        /** A loop makes a closure of it in each round. */
        isInLoop(): boolean;
        isHandedOver(handover: Handover): boolean;
      }
    | {
        readonly kind: "call";
        readonly member: Member;
        /** Undefined if an argument is spread. */
        readonly argumentCount: number | undefined;
      }
    | {
        readonly kind: "get" | "set";
        readonly member: Member;
        access(): FieldAccess | AccessObstacle;
      }
    | {
        readonly kind: "handler";
        readonly member?: undefined;
        /** It is the function that a promise's `catch` or `then` is given for errors, and no `catch` block. */
        readonly isRejection: boolean;
      }
  );

/** Constructors, accessors, local functions, callbacks, calls, fields and handlers match only a pointcut that asks for them. */
export function isOrdinary({ kind, member }: StaticJoinPoint): boolean {
  return kind === "execution" && !member.isConstructor && !ON_REQUEST.some((name) => member.modifiers.has(name));
}

export const ON_REQUEST: readonly Modifier[] = ["callback", "get", "set", "local"];

export function isCallback({ member }: StaticJoinPoint): boolean {
  return member?.modifiers.has("callback") ?? false;
}

/** The nearest function around the code that a declaration names. */
export function namedFunctionAround(joinPoint: StaticJoinPoint): Member | undefined {
  return joinPoint.withinCode().find(({ modifiers }) => !modifiers.has("callback"));
}

export function labelOf(joinPoint: StaticJoinPoint): string {
  const { declaringType, name } = joinPoint.member
    ? { declaringType: joinPoint.member.declaringType.segments.join("."), name: joinPoint.member.name }
    : joinPoint.signatureText();
  return `${declaringType}.${name}`;
}

/** How a read or a write of a field is written, as far as weaving must know. */
export type FieldAccess = AccessForm & {
  /** The name of the property, with its `#`. */
  readonly key: string;
  /** Only code in its class can name the property, or it is reached through `super`. */
  readonly isLexical: boolean;
  /** A class or a directive around it makes it strict code, whatever its file is. */
  readonly isStrict: boolean;
};

export type AccessForm =
  /** `order.total` */
  | { readonly form: "read" }
  /** `order.notify()`, or a tag: the object becomes `this`. */
  | { readonly form: "callee" }
  /** `order.total = 1` */
  | { readonly form: "assignment"; readonly assignment: Range; readonly isValueUsed: boolean }
  /** Any other write: `order.total++`, `[order.total] = list`. */
  | { readonly form: "reference" }
  /** `{ total } = order`. The sources hand a value to this pattern, or to one around it. */
  | { readonly form: "pattern"; readonly sources: readonly PatternSource[] }
  /** `total = 0`, in a class. `namesValue`: an anonymous function or class is named after the field. */
  | { readonly form: "initializer"; readonly namesValue: boolean }
  /** `constructor(public total)`. `precedes` is the field or the constructor's body that runs next. */
  | { readonly form: "parameter"; readonly precedes: Range };

export interface PatternSource {
  readonly range: Range;
  /** `value`: an initialiser, a default or an assignment. The last two: a function, by where it may bind its patterns. */
  readonly kind: "value" | "loop" | "body" | "parameters";
}

/** What keeps an access from being woven. */
export interface AccessObstacle {
  /** Goes on from "where ...". */
  readonly obstacle: string;
  readonly fix: string;
}
