// What the breaker, the limits and the timeout have in common: state for each function, keys, and numbers to check.
import type { JoinPoint, Signature } from "../runtime/api.js";
import { findInChain, isObject } from "../runtime/look.js";
import { remember } from "../runtime/state.js";
import { encode } from "./cache/format.js";
import { messageOf } from "./errors.js";
import { qualifiedName } from "./names.js";

/** State that a function has once, whichever instance it runs on and wherever it is called from. */
export class PerFunction<State> {
  readonly #create: (jp: JoinPoint) => State;
  readonly #executed = new WeakMap<Signature, State>();
  /** Each place that calls a function has a signature object of its own, so these go by class and text. */
  readonly #called = new WeakMap<object, Map<string, State>>();

  constructor(create: (jp: JoinPoint) => State) {
    this.#create = create;
  }

  at(jp: JoinPoint): State {
    return this.#executed.get(jp.signature) ?? this.#find(jp);
  }

  #find(jp: JoinPoint): State {
    const create = (): State => this.#create(jp);
    if (jp.kind !== "call") return remember(this.#executed, jp.signature, create);
    const states = remember(this.#called, declaringPrototypeOf(jp) ?? this, () => new Map<string, State>());
    return remember(states, String(jp.signature), create);
  }
}

function declaringPrototypeOf({ signature, target }: JoinPoint): object | null {
  const prototype = isObject(target) ? (Object.getPrototypeOf(target) as object | null) : null;
  return (prototype && findInChain(prototype, (link) => Object.hasOwn(link, signature.name))) ?? prototype;
}

/**
 * What a limit's `key` gives, in a form that a `Map` can compare. An object that counted by its identity might be a new
 * one in each call, which would turn the limit off.
 */
export function limitKeyOf(jp: JoinPoint, key: ((jp: JoinPoint) => unknown) | undefined): unknown {
  const value = key?.(jp);
  if (!isObject(value) || value === jp.target) return value;
  try {
    return `\0${encode(value)}`;
  } catch (error) {
    const problem = `the key of the limit on ${qualifiedName(jp.signature)} cannot be compared: ${messageOf(error)}`;
    throw new TypeError(`aspect-weaver: ${problem}. Give a string or a number.`, { cause: error });
  }
}

/** The longest that a timer can wait. Given more, it fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** Options that are given in code have not been checked by the build. */
export function checkRange(aspect: string, option: string, value: unknown, least: number, most = Infinity): number {
  if (typeof value === "number" && value >= least && value <= most) return value;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  const given = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new TypeError(`aspect-weaver: ${aspect} needs a number ${range} as its option "${option}", and got ${given}.`);
}
