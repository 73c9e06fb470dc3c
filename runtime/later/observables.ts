// Follows each subscription of an RxJS Observable, with the classes of the Observable's own copy of RxJS.
import { reportAdviceError } from "../advice-errors.js";
import { findInChain, hasMethod, isObject, isProxy } from "../look.js";
import type { JoinPoint } from "../types.js";
import { type Follower, type Reaction, type Reactions, replaceMethod, viewOf } from "./following.js";
import { isPromise } from "./promises.js";

interface RxObserver {
  next(value: unknown): void;
  error(error: unknown): void;
  complete(): void;
}

interface Subscriber extends RxObserver {
  add(teardown: Subscriber | (() => void)): void;
}

interface Observable {
  subscribe(observer: RxObserver): unknown;
}

type ObservableClass = new (subscribe: (subscriber: Subscriber) => void) => Observable;

const METHODS = ["pipe", "subscribe", "forEach"];
const ALREADY_EMITTED = "aspect-weaver: advice cannot replace a value that an Observable has emitted. Use pipe(map()).";

/** `Observable.prototype`, if `value` inherits from it. */
function baseOf(value: unknown): object | undefined {
  if (!isObject(value)) return undefined;
  const base = findInChain(value, (link) => METHODS.every((name) => Object.hasOwn(link, name)));
  return base && base !== value && !isProxy(base) ? base : undefined;
}

/** A Subject has a life of its own, so it counts only where the function promises no more than an Observable. */
export function isObservable(value: unknown, expected: boolean): boolean {
  return !!baseOf(value) && (expected || !hasMethod(value as object, "next"));
}

export function followObservable(source: object, jp: JoinPoint, follower: Follower): object {
  const base = baseOf(source) as object;
  const Observable = base.constructor as ObservableClass;
  const followed = new Observable((subscriber) => {
    const reactions = follower();
    if (!reactions) return deliver(source, subscriber);
    // Tied to the subscriber before the source runs, so that `take(1)` can stop a source that emits synchronously.
    const run = new Observable((inner) => {
      subscriber.add(inner);
      deliver("instead" in reactions ? reactions.instead : source, inner);
    });
    const start = (): unknown => run.subscribe(relay(calledThrough(reactions.outside, subscriber), jp, reactions));
    void (reactions.within ? reactions.within(start) : start());
  });
  const view = viewOf(source, base);
  replaceMethod(view, "subscribe", followed.subscribe.bind(followed));
  return view;
}

function calledThrough(outside: Reactions["outside"], subscriber: Subscriber): Subscriber {
  if (!outside) return subscriber;
  return {
    next: (value) => outside(() => subscriber.next(value)),
    error: (error) => outside(() => subscriber.error(error)),
    complete: () => outside(() => subscriber.complete()),
    add: (teardown) => subscriber.add(teardown),
  };
}

/** The outcome of a subscription is its error, or the last value before it completes. */
function relay(subscriber: Subscriber, jp: JoinPoint, { onValue, onError, onClose }: Reactions): RxObserver {
  let last: unknown;
  let isOpen = true;
  const end = (reaction: Reaction, outcome: unknown, goOn: (result: unknown) => void): void => {
    if (!isOpen) return;
    isOpen = false;
    let result: unknown;
    try {
      result = reaction(outcome);
    } catch (error) {
      return subscriber.error(error);
    }
    if (result !== outcome && isPromise(result)) result.then(goOn, (error) => subscriber.error(error));
    else goOn(result);
  };
  const complete = (result: unknown): void => {
    const isNew = result !== undefined && !Object.is(result, last);
    if (isNew && baseOf(result)) return deliver(result, subscriber);
    if (isNew) reportAdviceError(new Error(ALREADY_EMITTED), jp);
    subscriber.complete();
  };

  subscriber.add(() => {
    if (!isOpen) return;
    isOpen = false;
    void (async () => onClose?.(last))().catch((error) => reportAdviceError(error, jp));
  });
  return {
    next: (value) => subscriber.next((last = value)),
    error: (error) => end(onError, error, (result) => deliver(result, subscriber)),
    complete: () => end(onValue, last, complete),
  };
}

/** What is no Observable is emitted as one value. */
function deliver(result: unknown, subscriber: Subscriber): void {
  if (baseOf(result)) return void (result as Observable).subscribe(subscriber);
  subscriber.next(result);
  subscriber.complete();
}
