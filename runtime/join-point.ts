import type { AnnotationUse } from "./annotations.js";
import type { AspectLink } from "./aspect-link.js";
import type * as api from "./types.js";

const MARKERS = /* @__PURE__ */ Symbol("markers");

// The constructor is kept small enough for V8 to always inline it, so that the object is often never allocated.
export class JoinPoint implements api.JoinPoint {
  declare [MARKERS]?: readonly (AnnotationUse | undefined)[];

  constructor(
    readonly kind: api.JoinPoint["kind"],
    readonly signature: api.Signature,
    readonly target: unknown,
    readonly args: readonly unknown[],
  ) {}

  annotation<T>(marker: api.Marker<T>): T | undefined {
    return this[MARKERS]?.find((use) => use?.marker === marker)?.value as T | undefined;
  }
}

/** Gives `jp.annotation` its answers: the method's markers, then those of its class. */
export function marked<T extends JoinPoint>(jp: T, markers: readonly (AnnotationUse | undefined)[]): T {
  jp[MARKERS] = markers;
  return jp;
}

/** The inner advice and the body. */
export type Continuation = (...args: unknown[]) => unknown;

export class ProceedingJoinPoint extends JoinPoint implements api.ProceedingJoinPoint {
  readonly #aspect: AspectLink;
  readonly #continuation: Continuation;
  #lastResult: unknown = MARKERS;

  constructor(
    kind: api.JoinPoint["kind"],
    signature: api.Signature,
    target: unknown,
    args: readonly unknown[],
    aspect: AspectLink,
    continuation: Continuation,
  ) {
    super(kind, signature, target, args);
    this.#aspect = aspect;
    this.#continuation = continuation;
  }

  // A getter, so that `proceed` can be taken from its join point and handed on.
  get proceed(): (args?: readonly unknown[]) => unknown {
    return (args = this.args) => {
      const aspect = this.#aspect;
      const idle = aspect.idle;
      aspect.idle = true;
      try {
        return (this.#lastResult = this.#continuation(...args));
      } finally {
        aspect.idle = idle;
      }
    };
  }

  /** Whether `value` is what the latest `proceed` returned. */
  proceededWith(value: unknown): boolean {
    return Object.is(value, this.#lastResult);
  }
}

/** A copy of `arguments`, for a call that passed more or fewer than the function declares. */
export function list(args: ArrayLike<unknown>): unknown[] {
  const copy = [];
  for (let index = 0; index < args.length; index++) copy.push(args[index]);
  return copy;
}

export function sameArguments(left: readonly unknown[], right: readonly unknown[]): boolean {
  return left.length === right.length && left.every((value, index) => Object.is(value, right[index]));
}
