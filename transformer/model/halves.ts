// What the code of an around advice says about running it in two halves, with the body between them.
import type { Extent } from "./aspects.js";

/** `obstacle` goes on from "the advice ...". */
export type Division = Divisible | { readonly obstacle: string };

/** Advice that proceeds at most once, with the call's own arguments, and not from a closure. */
export interface Divisible {
  readonly obstacle?: undefined;
  readonly style: "sync" | "async" | "generator";
  /** What becomes of the result of `proceed`: it is only `returned`, or waited for, or used as it is. */
  readonly result: "returned" | "awaited" | "used";
  /** It can wait for something else before it proceeds. */
  readonly waitsFirst: boolean;
  /** It hands the array of arguments to code that could change it. */
  readonly sharesArguments: boolean;
  /** Undefined for a generator in a package, which is paused as it is. */
  readonly twin: Twin | undefined;
}

/** The halves that are written out beside an advice. The extent is that of its declaration. */
export interface Twin extends Extent {
  readonly name: string;
  readonly className: string | undefined;
  /** The advice's first parameter is its join point. */
  readonly takesJoinPoint: boolean;
  /** Where its statements can be cut in two: the index of the first of the second half. Else it is a coroutine. */
  readonly cut: number | undefined;
  readonly isQuiet: boolean;
  /** Equal for advice that the same woven code can run. */
  readonly form: string;
}
