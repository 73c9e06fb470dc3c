// Advice that a subclass or a spy has replaced cannot be run in halves. It is called whole, and its `proceed` calls the
// function anew, with word to skip the layers that have had their turn.
import { type AspectLink, type Continuation, readmitting } from "../aspect-link.js";
import { proceeding, type ProceedingJoinPoint } from "../join-point.js";
import { answered, type Enter, passing } from "./run.js";

/** Runs whatever the aspect's instance now has as the advice. */
export type Whole = (jp: ProceedingJoinPoint, given: readonly unknown[]) => unknown;

/** Where an advice stands, and what its `callee` is there. */
export interface Position {
  /** How many layers are outside it. */
  readonly depth?: number;
  /** The callee runs the inner layers alone, and takes an array of arguments. */
  readonly isMoved?: boolean;
  /** The callee is what `members` gave, and has the function under this prefix and its name. */
  readonly prefix?: string;
  /** The function is a generator. */
  readonly iterates?: boolean;
}

type Callable = (...args: unknown[]) => unknown;

let layersToSkip = 0;

/** How many layers the function that starts now is to skip. Only the first to ask is told. */
export function skipped(): number {
  const count = layersToSkip;
  layersToSkip = 0;
  return count;
}

function skipping<T>(link: AspectLink, count: number, start: () => T): T {
  layersToSkip = count;
  try {
    return readmitting(link, start);
  } finally {
    layersToSkip = 0;
  }
}

export function unsplit(link: AspectLink, whole: Whole, { depth = 0, isMoved, prefix, iterates }: Position): Enter {
  return (jp, receiver, callee, ...given) => {
    if (skipped()) return passing();
    const own = (prefix === undefined ? callee : (callee as Members).get(prefix + jp.signature.name)) as Callable;
    const anew: Continuation = (args) => {
      const call = (): unknown => Reflect.apply(own, receiver, args);
      return iterates ? skippingAtStart(link, call() as Generator, depth + 1) : skipping(link, depth + 1, call);
    };
    return answered(link.run(() => whole(proceeding(jp, link, isMoved ? own : anew), given)));
  };
}

/** A generator runs none of its code before the first `next`. */
function skippingAtStart(link: AspectLink, generator: Generator, count: number): Generator {
  const next = generator.next.bind(generator);
  let hasStarted = false;
  const value = (sent: unknown): unknown => {
    if (hasStarted) return next(sent);
    hasStarted = true;
    return link.proceed(() => skipping(link, count, next), []);
  };
  return Object.defineProperty(generator, "next", { value, writable: true, configurable: true });
}

type Members = ReadonlyMap<string, unknown>;

/** The methods and accessors of a class or an object as they are now, before anything can wrap them. */
export function members(holder: object): Members {
  const found = new Map<string, unknown>();
  const note = (prefix: string, owner: object): void => {
    for (const [name, parts] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      found.set(prefix + name, parts.value);
      for (const part of ["get", "set"] as const) if (parts[part]) found.set(`${prefix}${part} ${name}`, parts[part]);
    }
  };
  note("own ", holder);
  if (typeof holder === "function") note("", holder.prototype as object);
  return found;
}

/** Gives a function literal the name that it would have taken from its place. */
export function named<T extends object>(literal: T, name?: string): T {
  return name === undefined ? literal : Object.defineProperty(literal, "name", { value: name });
}
