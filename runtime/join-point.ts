import type { AnnotationInstance } from "./annotations.js";
import type { AspectLink, Continuation } from "./aspect-link.js";
import type * as api from "./types.js";

const MARKERS = /* @__PURE__ */ Symbol();

export interface Markers {
  [MARKERS]?: readonly (AnnotationInstance | undefined)[];
}

// The constructor is kept small enough for V8 to always inline it, so that the object is often never allocated.
export class JoinPoint implements api.JoinPoint {
  constructor(
    readonly kind: api.JoinPoint["kind"],
    readonly signature: api.Signature,
    readonly target: unknown,
    readonly args: readonly unknown[],
  ) {}

  annotation<T>(marker: api.Marker<T>): T | undefined {
    return markerValue(this as Markers, marker);
  }
}

/** Gives `jp.annotation` its answers: the method's markers, then those of its class. */
export function marked<T extends api.JoinPoint>(jp: T & Markers, markers: Markers[typeof MARKERS]): T {
  jp[MARKERS] = markers;
  return jp;
}

function markerValue<T>(jp: Markers, marker: api.Marker<T>): T | undefined {
  return jp[MARKERS]?.find((use) => use?.marker === marker)?.value as T | undefined;
}

function markersOf(jp: api.JoinPoint): Markers[typeof MARKERS] {
  return (jp as Markers)[MARKERS];
}

/** A copy of `arguments`. V8 has no quicker way. */
export function list(args: ArrayLike<unknown>): unknown[] {
  const copy = new Array<unknown>(args.length);
  for (let index = 0; index < args.length; index++) copy[index] = args[index];
  return copy;
}

export function sameArguments(left: readonly unknown[], right: readonly unknown[]): boolean {
  return left.length === right.length && left.every((value, index) => Object.is(value, right[index]));
}

// Symbols keep these out of JSON and of `for...in`. A base class or #private fields would double the cost of a call.
const ASPECT = /* @__PURE__ */ Symbol();
const CONTINUATION = /* @__PURE__ */ Symbol();
const LAST_RESULT = /* @__PURE__ */ Symbol();

export class ProceedingJoinPoint implements api.ProceedingJoinPoint {
  declare [ASPECT]: AspectLink;
  declare [CONTINUATION]: Continuation;
  declare [LAST_RESULT]: unknown;

  constructor(
    readonly kind: api.JoinPoint["kind"],
    readonly signature: api.Signature,
    readonly target: unknown,
    readonly args: readonly unknown[],
    aspect: AspectLink,
    continuation: Continuation,
  ) {
    this[ASPECT] = aspect;
    this[CONTINUATION] = continuation;
    this[LAST_RESULT] = LAST_RESULT;
  }

  // A getter, so that `proceed` can be taken from its join point and handed on.
  get proceed(): (args?: readonly unknown[]) => unknown {
    return (args) => (this[LAST_RESULT] = this[ASPECT].proceed(this[CONTINUATION], this.args, args));
  }

  annotation<T>(marker: api.Marker<T>): T | undefined {
    return markerValue(this as Markers, marker);
  }
}

/** Whether `value` is what the latest `proceed` returned. */
export function proceededWith(jp: ProceedingJoinPoint, value: unknown): boolean {
  return Object.is(value, jp[LAST_RESULT]);
}

/** The same join point, with a way to proceed. */
export function proceeding(jp: api.JoinPoint, aspect: AspectLink, continuation: Continuation): ProceedingJoinPoint {
  const made = new ProceedingJoinPoint(jp.kind, jp.signature, jp.target, jp.args, aspect, continuation);
  return markersOf(jp) ? marked(made, markersOf(jp)) : made;
}
