// What is common to following a promise, a lazy thenable and an Observable to its end.
import { findInChain } from "../look.js";

/** What a site tells the runtime about the results of its function: a sum of the flags below. */
export type Following = number;

/** The return type is open, so a result that is one of the arguments is only being handed back. */
export const OPEN = 1;
/** Lazy thenables and Observables are followed, where they can be told without running any of their code. */
export const SEEK = 2;
/** The return type says that the result ends later. So a proxy may be asked for its `then`, and a Subject counts. */
export const DECLARED = 4;
/** The caller counts on an Observable. */
export const OBSERVABLE = 8;

export type Reaction = (outcome: unknown) => unknown;

/** What is done at the end of one run of the work. The caller gets what a reaction returns or throws. */
export interface Reactions {
  readonly onValue: Reaction;
  readonly onError: Reaction;
  /** The caller has unsubscribed, after this value. */
  readonly onClose?: Reaction;
  /** Surrounds the start of the work. */
  readonly within?: (<T>(start: () => T) => T) | undefined;
  /** Surrounds each call of a subscriber. */
  readonly outside?: (<T>(call: () => T) => T) | undefined;
  /** What to subscribe to in place of the Observable that is followed. */
  readonly instead?: unknown;
}

/** Gives the reactions for a run of lazy work, when the caller starts it. Undefined if they are used up. */
export type Follower = () => Reactions | undefined;

export const keep: Reaction = (value) => value;
export const rethrow: Reaction = (error) => {
  throw error;
};

/**
 * An heir of `source`, for methods to be replaced on. What it does not inherit from `base` acts on `source` itself, so
 * state and #private fields stay in one place.
 */
export function viewOf<T extends object>(source: T, base: object): T {
  const view = Object.create(source) as T;
  const forward = (key: PropertyKey): PropertyDescriptor => ({
    configurable: true,
    set: (value) => void Reflect.set(source, key, value),
    get() {
      const member: unknown = Reflect.get(source, key);
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => {
        const result: unknown = member.apply(source, args);
        return result === source ? view : result;
      };
    },
  });
  findInChain(source, (link) => {
    for (const key of Reflect.ownKeys(link)) if (!(key in base)) Object.defineProperty(view, key, forward(key));
    return false;
  });
  return view;
}

/** Gives `holder` a method of its own, which is enumerable only if it takes the place of one that was. */
export function replaceMethod(holder: object, name: string, value: unknown): void {
  Object.defineProperty(holder, name, { value, writable: true, configurable: true });
}
