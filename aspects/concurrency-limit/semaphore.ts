// The places of one function and key. A call that calls itself passes its place to one inner call at a time. So it never
// waits for itself, and no number of inner calls gets past the limit.
import { LinkedMap } from "../linked-map.js";

/** Waiting calls, each with the function that starts it. */
type CallQueue = LinkedMap<LimitedCall, () => void>;

export class LimitedCall {
  isOver = false;
  /** The limited call that this one runs inside, of whatever function. */
  outer: LimitedCall | undefined;
  /** The call whose place it has, or is waiting for. Undefined if it has a place of its own. */
  holder: LimitedCall | undefined = undefined;
  inner: LimitedCall | undefined = undefined;
  /** The calls that wait for its place. They are in the semaphore's queue too, and take what comes first. */
  waiting: CallQueue | undefined = undefined;

  constructor(
    readonly semaphore: Semaphore,
    caller: LimitedCall | undefined,
  ) {
    this.outer = runningFrom(caller);
  }
}

function runningFrom(call: LimitedCall | undefined): LimitedCall | undefined {
  while (call?.isOver) call = call.outer;
  return call;
}

export class Semaphore {
  #max = 0;
  #taken = 0;
  #queue: CallQueue | undefined;

  constructor(private readonly onIdle: () => void) {}

  /** After `now` the call has a place, and must be released. After `later` it may be queued. */
  admit(call: LimitedCall, max: number, maxWaiting: number): "now" | "later" | "refused" {
    this.#max = max;
    this.#startWaiting();
    const holder = this.#taken > 0 ? this.#holderAround(call) : undefined;
    if (holder && !holder.inner) this.#pass(holder, call);
    else if (this.#taken < max) this.#taken++;
    else if (!holder && (this.#queue?.size ?? 0) >= maxWaiting) return "refused";
    else return "later";
    return "now";
  }

  /** Calls `start` once the call has a place. Gives the function by which it leaves before that. */
  enqueue(call: LimitedCall, start: () => void): () => void {
    (this.#queue ??= new LinkedMap()).set(call, start);
    this.#waitFor(this.#holderAround(call), call, start);
    return () => this.#dequeue(call);
  }

  release(call: LimitedCall): void {
    const { holder, inner, waiting } = call;
    call.isOver = true;
    // Timers and sockets keep the call. It must not keep all those before it, as in a job that starts its successor.
    call.outer = runningFrom(call.outer);
    call.holder = call.inner = call.waiting = undefined;
    if (holder) holder.inner = inner;

    if (inner) {
      // An inner call goes on without this one, and takes over its place.
      inner.holder = holder;
      for (let next = waiting?.oldest; next; next = waiting?.oldest) {
        waiting?.delete(next.key);
        this.#waitFor(holder, next.key, next.value);
      }
    } else if (holder) {
      this.#passToNext(holder);
    } else {
      this.#taken--;
      this.#startWaiting();
      if (this.#taken === 0) this.onIdle();
    }
  }

  #holderAround(call: LimitedCall): LimitedCall | undefined {
    let holder = runningFrom(call.outer);
    while (holder && holder.semaphore !== this) holder = runningFrom(holder.outer);
    return holder;
  }

  #waitFor(holder: LimitedCall | undefined, call: LimitedCall, start: () => void): void {
    call.holder = holder;
    if (holder) (holder.waiting ??= new LinkedMap()).set(call, start);
  }

  #dequeue(call: LimitedCall): void {
    this.#queue?.delete(call);
    call.holder?.waiting?.delete(call);
    call.holder = undefined;
  }

  #pass(holder: LimitedCall, call: LimitedCall): void {
    holder.inner = call;
    call.holder = holder;
  }

  #passToNext(holder: LimitedCall): void {
    const next = holder.waiting?.oldest;
    if (!next) return;
    this.#dequeue(next.key);
    this.#pass(holder, next.key);
    next.value();
  }

  #startWaiting(): void {
    for (let next = this.#queue?.oldest; next && this.#taken < this.#max; next = this.#queue?.oldest) {
      this.#dequeue(next.key);
      this.#taken++;
      next.value();
    }
  }
}
