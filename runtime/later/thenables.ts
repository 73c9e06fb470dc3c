// A lazy thenable starts its work when `then` is called. It is followed by giving it a `then` of its own, so it stays the
// same object, and the methods of a builder go on returning it.
import { isThenable } from "../advice-errors.js";
import { hasMethod, isObject, isProxy } from "../look.js";
import { type Follower, keep, type Reaction, type Reactions, replaceMethod, rethrow, viewOf } from "./following.js";
import { isPlain, isPromise } from "./promises.js";

type Method = (this: unknown, ...args: unknown[]) => any;
type Thenable = Record<string, Method | undefined> & { then: Method };

interface Followed {
  /** Innermost first. */
  stages: Stage[];
  wasStarted: boolean;
  /** Set while one way to start the work runs, since it may call another. */
  isStarting: boolean;
}

const SHORTHANDS = ["catch", "finally"];
/** What query builders offer beside `then`. */
const EXECUTORS = ["execute", "exec"];
/** Bounds what an object gathers that is returned again and again, and never awaited. */
const MAX_STAGES = 1000;

const followed = /* @__PURE__ */ new WeakMap<object, Followed>();

/** Whether `value` is a thenable. Only where one is `expected` is a proxy asked. */
export function isLazy(value: unknown, expected: boolean): value is PromiseLike<unknown> {
  return isObject(value) && (expected && isProxy(value) ? isThenable(value) : hasMethod(value, "then"));
}

export function followThenable(source: object, follower: Follower): object {
  const thenable = followed.has(source) || canChange(source) ? source : viewOf(source, Object.prototype);
  const state = followed.get(thenable) ?? intercept(thenable as Thenable);
  // An object that is returned again after it has run belongs to the new call.
  state.stages = [...(state.wasStarted ? [] : state.stages.slice(1 - MAX_STAGES)), { follower }];
  state.wasStarted = false;
  return thenable;
}

function canChange(thenable: object): boolean {
  const isFixed = (name: string): boolean => Object.getOwnPropertyDescriptor(thenable, name)?.configurable === false;
  return !isProxy(thenable) && Object.isExtensible(thenable) && !["then", ...SHORTHANDS, ...EXECUTORS].some(isFixed);
}

function intercept(thenable: Thenable): Followed {
  const state: Followed = { stages: [], wasStarted: false, isStarting: false };
  const replace = (name: string, method: (self: Thenable, original: Method, args: unknown[]) => unknown): void => {
    const original = thenable[name];
    if (typeof original !== "function") return;
    replaceMethod(thenable, name, function (this: Thenable, ...args: unknown[]) {
      return state.isStarting ? original.apply(this, args) : method(this, original, args);
    });
  };

  replace("then", (self, then, [onValue, onError]) =>
    start(state, [orElse(onValue, keep), orElse(onError, rethrow)], (callbacks) => then.apply(self, [...callbacks])),
  );
  for (const name of SHORTHANDS) replace(name, (self, _, args) => self.then()[name](...args));
  for (const name of EXECUTORS) {
    replace(name, (self, execute, args) =>
      start(state, [keep, rethrow], (callbacks) => {
        const result: unknown = execute.apply(self, args);
        return result !== self && isPromise(result) && isPlain(result) ? result.then(...callbacks) : result;
      }),
    );
  }
  followed.set(thenable, state);
  return state;
}

function orElse(callback: unknown, otherwise: Reaction): Reaction {
  return typeof callback === "function" ? (callback as Reaction) : otherwise;
}

/** Starts the work, with the advice of every stage between it and the caller's callbacks. */
function start(state: Followed, callbacks: Callbacks, work: (callbacks: Callbacks) => unknown): unknown {
  const { stages } = state;
  const enter = (index: number, outer: Callbacks): unknown => {
    const stage = stages[index];
    if (stage) return startStage(stage, outer, (inner) => enter(index - 1, inner));
    // A thenable may call back at once, and the caller may then start it again.
    const after = (callback: Reaction) => (outcome: unknown) => ((state.isStarting = false), callback(outcome));
    state.wasStarted = state.isStarting = true;
    try {
      return work([after(outer[0]), after(outer[1])]);
    } finally {
      state.isStarting = false;
    }
  };
  return enter(stages.length - 1, callbacks);
}

type Callbacks = readonly [onValue: Reaction, onError: Reaction];

interface Outcome {
  readonly failed: boolean;
  readonly value: unknown;
}

/** One advice between a lazy thenable and the callbacks that its `then` is given. */
interface Stage {
  readonly follower: Follower;
  /** What the advice was given last, and what it made of that. */
  last?: { readonly given: Outcome; readonly made: Outcome };
}

function startStage(stage: Stage, [onValue, onError]: Callbacks, work: (inner: Callbacks) => unknown): unknown {
  const reactions = stage.follower();
  const react = (given: Outcome): unknown => {
    const { failed, value } = advised(stage, given, reactions);
    if (failed) return onError(value);
    return value !== given.value && isThenable(value) ? value.then(onValue, onError) : onValue(value);
  };
  const start = (): unknown =>
    work([(value) => react({ failed: false, value }), (value) => react({ failed: true, value })]);
  return reactions?.within ? reactions.within(start) : start();
}

/**
 * A thenable that runs once gives the same outcome to every `then`, and the advice sees that once. Advice that is used
 * up is never bypassed: if it changed the outcome, what it made stands.
 */
function advised(stage: Stage, given: Outcome, reactions: Reactions | undefined): Outcome {
  const { last } = stage;
  if (last && isSame(last.given, given)) return last.made;
  if (!reactions) return last && !isSame(last.given, last.made) ? last.made : given;
  const made = attempt(given.failed ? reactions.onError : reactions.onValue, given.value);
  stage.last = { given, made };
  return made;
}

function attempt(reaction: Reaction, outcome: unknown): Outcome {
  try {
    return { failed: false, value: reaction(outcome) };
  } catch (value) {
    return { failed: true, value };
  }
}

function isSame(one: Outcome, other: Outcome): boolean {
  return one.failed === other.failed && Object.is(one.value, other.value);
}
