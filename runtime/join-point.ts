import type { AnnotationUse } from "./annotations.js";
import type * as api from "./types.js";

const MARKERS = /* @__PURE__ */ Symbol();

export interface Markers {
  [MARKERS]?: readonly (AnnotationUse | undefined)[];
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

export function markerValue<T>(jp: Markers, marker: api.Marker<T>): T | undefined {
  return jp[MARKERS]?.find((use) => use?.marker === marker)?.value as T | undefined;
}

export function markersOf(jp: api.JoinPoint): Markers[typeof MARKERS] {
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
