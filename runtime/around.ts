// `around` advice that leaves the body in its function: advice that is split at `proceed`, and observers.
//
//     const run$ = Timing_time$(jp$, this, save);
//     try { if (!run$.isOver) result$ = body; } catch (error$) { return run$.exit(error$, true); }
//     return run$.exit(result$);
import { isThenable } from "./advice-errors.js";
import { type AspectLink, type Continuation, methodOf } from "./aspect-link.js";
import { JoinPoint, proceeding, type ProceedingJoinPoint } from "./join-point.js";
import type { Following } from "./later/following.js";
import { observe } from "./later/observer.js";
import { resume, toPromise } from "./later/settle.js";
import type { Signature } from "./types.js";

/** One call of an advice, after the part that precedes `proceed`. */
export interface Run {
  /** The advice has its result, and the body is not to run. */
  readonly isOver: boolean;
  /** The part after `proceed`. It is given what the body returned or threw, and returns or throws in its place. */
  exit(outcome?: unknown, threw?: boolean): unknown;
  /** A generator has ended, perhaps early. */
  close?(): void;
}

/** The part before `proceed`. `receiver` and `callee` serve to call the function anew, and `given` is for the advice. */
export type Enter = (jp: JoinPoint, receiver: unknown, callee: unknown, ...given: unknown[]) => Run;

/** Stands for `jp.proceed()` in the part after it. */
export function outcomeOf(outcome: unknown, threw: boolean | undefined): unknown {
  if (threw) throw outcome;
  return outcome;
}

const PASSING: Run = { isOver: false, exit: outcomeOf, close() {} };

/** The body runs, and its outcome stands. */
export function passing(): Run {
  return PASSING;
}

export function answered(result?: unknown): Run {
  return { isOver: true, exit: () => result };
}

/** What it makes must hand the call to `replaced` unless the instance still has `advice` as its method. */
type MakeEnter = (link: AspectLink, advice: unknown, replaced: Enter) => Enter;

const splits = /* @__PURE__ */ new WeakMap<object, { readonly form: string; readonly make: MakeEnter }>();

/** Stands beside the advice, where its names mean the same. `form` sums up what a site must know of it. */
export function defineSplit(advice: object, form: string, make: MakeEnter): void {
  splits.set(advice, { form, make });
}

/** `code` is the aspect's class or module, or undefined if that loads late. */
export function splitAdvice(
  link: AspectLink,
  code: object | undefined,
  method: string,
  form: string,
  replaced: Enter,
): Enter {
  const enterOf = (advice: unknown): Enter | undefined => {
    const split = splits.get(advice as object);
    return split?.form === form ? split.make(link, advice, replaced) : undefined;
  };
  if (code) return enterOf(methodOf(code, method)) ?? replaced;
  let found: Enter | undefined;
  return (...args) => ((found ??= enterOf((link.instance as Record<string, unknown>)[method])) ?? replaced)(...args);
}

export interface Observing {
  /** The method that gives the observer. */
  readonly by: string;
  /** Set where the result may end later. */
  readonly following?: Following;
  /** The observer runs the body, which has moved. */
  readonly surrounds?: boolean;
}

/** For advice with `watch` in its manifest. Its observer is used in place of it. */
export function observingAdvice(
  link: AspectLink,
  code: object,
  method: string,
  { by, following, surrounds }: Observing,
  replaced: Enter,
): Enter {
  const advice = methodOf(code, method);
  const resultFollowing = surrounds ? (following ?? 0) : following;
  return (jp, receiver, callee) => {
    if ((link.instance as Record<string, unknown>)[method] !== advice) return replaced(jp, receiver, callee);
    const observation = observe(link, by, jp, resultFollowing);
    if (!observation) return PASSING;
    return surrounds ? answered(observation.around(callee as Continuation)) : observation;
  };
}

/** Does for a function with this advice alone what its own code would: so each such function gains fewer bytes. */
export function entering(
  link: AspectLink,
  enter: Enter,
  hasTarget: boolean,
): (signature: Signature, receiver: unknown, callee: unknown, ...args: unknown[]) => Run {
  return (signature, receiver, callee, ...args) =>
    layersDone(args) === 0 && link.admits()
      ? enter(new JoinPoint("execution", signature, hasTarget ? receiver : undefined, args), receiver, callee)
      : PASSING;
}

/** For a function whose caller counts on a promise, even from advice that gives a result of its own. */
export function promising(enter: Enter): Enter {
  return (...args) => {
    const run = enter(...args);
    if (run.isOver) return answered(toPromise(run.exit()));
    const exit: Run["exit"] = (outcome, threw) => {
      const result = run.exit(outcome, threw);
      return !threw && Object.is(result, outcome) ? result : toPromise(result);
    };
    return run === PASSING ? run : { isOver: false, exit };
  };
}

/** `yield jp.proceed()`, in a function that is not async. */
export function exitYielded(run: Run, result: unknown, jp: JoinPoint, following: Following): unknown {
  if (run.isOver || run === PASSING) return run.exit(result);
  const onError = (error: unknown): unknown => run.exit(error, true);
  return resume(result, jp, (value) => run.exit(value), onError, following);
}

/** `await jp.proceed()`, where an async body has returned a promise. The advice goes on in the present async context. */
export async function exitAwaited(run: Run, result: unknown): Promise<unknown> {
  try {
    result = await result;
  } catch (error) {
    return run.exit(error, true);
  }
  return run.exit(result);
}

/**
 * The same for advice to which the context is nothing. The function then settles in the very turn in which it would
 * have, and needs no `await`, which would slow down one that has none.
 */
export function exitSettled(run: Run, result: unknown): unknown {
  if (!isThenable(result)) return run.exit(result);
  const then = async (resolve: (value: unknown) => void, reject: (error: unknown) => void): Promise<void> => {
    let outcome: unknown;
    let threw = false;
    try {
      outcome = await result;
    } catch (error) {
      [outcome, threw] = [error, true];
    }
    try {
      resolve(run.exit(outcome, threw));
    } catch (error) {
      reject(error);
    }
  };
  return { then };
}

// A subclass, `provideAspect` or a spy can replace advice at run time. The replacement is called whole, and its
// `proceed` calls the function anew. That call's own arguments say which layers are done, so calls share nothing:
//
//     save(...args, undefined for each parameter left, args.length, layers, RESUMED)

const RESUMED = /* @__PURE__ */ Symbol();

/** Calls whatever the aspect's instance now has as the advice. */
export type WholeAdvice = (jp: ProceedingJoinPoint, given: readonly unknown[]) => unknown;

/** Where an advice stands, and what its `callee` is there. */
export interface LayerPosition {
  /** How many layers are outside it. */
  readonly depth?: number;
  /** The callee runs the inner layers alone, and takes an array of arguments. */
  readonly isMoved?: boolean;
  /** The callee is what `members` gave, and has the function under this prefix and its name. */
  readonly prefix?: string;
}

export function replacedAdvice(link: AspectLink, whole: WholeAdvice, position: LayerPosition): Enter {
  return (jp, receiver, callee, ...given) => {
    const own = ownFunction(callee, jp, position);
    const anew: Continuation = (args) => {
      const padding = Array.from({ length: jp.signature.parameterNames.length - args.length });
      return Reflect.apply(own, receiver, [...args, ...padding, args.length, (position.depth ?? 0) + 1, RESUMED]);
    };
    return answered(link.run(() => whole(proceeding(jp, link, position.isMoved ? own : anew), given)));
  };
}

/** How many layers are done in the call that has these arguments. It takes that word out of them, and out of `own`. */
export function layersDone(args: unknown[], own?: IArguments): number {
  return args.length > 2 && args[args.length - 1] === RESUMED ? takeLayersDone(args, own) : 0;
}

function takeLayersDone(args: unknown[], own: IArguments | undefined): number {
  const [length, layers] = args.slice(-3) as [number, number];
  args.length = length;
  if (own) Reflect.apply(Array.prototype.splice, own, [length]);
  return layers;
}

type Members = ReadonlyMap<string, unknown>;

export function ownFunction(callee: unknown, { signature }: JoinPoint, { prefix }: LayerPosition): Continuation {
  return (prefix === undefined ? callee : (callee as Members).get(prefix + signature.name)) as Continuation;
}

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
