import type { AspectLink, Continuation } from "./aspect-link.js";
import { marked, type Markers, markersOf, markerValue } from "./join-point.js";
import type * as api from "./types.js";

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
