// The weaver reads these decorators at build time. At run time they do nothing.
import { inert } from "./annotations.js";
import type { Decorator } from "./types.js";

interface AspectOptions {
  /** Lower is further out. Without it: innermost. */
  readonly order?: number;
  /** Puts it inside another aspect wherever both apply. Name that one as `use` does, or by its class. */
  readonly inside?: string;
  readonly adviceOrder?: "kind" | "listed";
  /** Lets the aspect advise calls made by its own advice. */
  readonly reentrant?: boolean;
  /** It is woven only if one of these is active, and none of those with a `!`. */
  readonly profiles?: readonly string[];
}

interface Mode {
  /** `isolated`: a failure goes to `onAdviceError`. `detached`: the same, and nothing waits for the advice. */
  readonly mode?: "inline" | "isolated" | "detached";
}

interface Returning {
  /** The parameter that takes the result. Its type is a filter. */
  readonly returning?: string;
}

interface Throwing {
  /** The parameter that takes the error. Its type is a filter. */
  readonly throwing?: string;
}

interface Once {
  /** Skips an error object that any `once` advice has already been given. */
  readonly once?: boolean;
}

interface Follow {
  /** Sees the end of a query builder or an RxJS `Observable` that is returned, and not the object itself. */
  readonly follow?: boolean;
}

const decorator = (): Decorator => inert;

/** Marks a class as an aspect. It needs no entry in `aspects.config.json`. */
export const Aspect: (options?: AspectOptions) => Decorator = decorator;
/**
 * Names a pointcut after the method. Without an expression it matches nothing until a subclass overrides it.
 * With `if()` in the expression, the body of the method decides at run time.
 */
export const Pointcut: (expression?: string) => Decorator = decorator;
/** Runs before the body. A throw stops the call. */
export const Before: (pointcut: string, options?: Mode) => Decorator = decorator;
/** Runs on success and on failure, like `finally`. */
export const After: (pointcut: string, options?: Mode & Follow) => Decorator = decorator;
/** Runs on success. */
export const AfterReturning: (pointcut: string, options?: Mode & Returning & Follow) => Decorator = decorator;
/** Runs on failure. The error goes on. */
export const AfterThrowing: (pointcut: string, options?: Mode & Throwing & Once & Follow) => Decorator = decorator;
/** Runs in place of the body, and calls `jp.proceed()` to run it. */
export const Around: (pointcut: string, options?: Follow) => Decorator = decorator;
/** Runs on failure and returns a result in its place. Only the aspect's most specific match runs. */
export const Recover: (pointcut: string, options?: Throwing & Follow) => Decorator = decorator;
