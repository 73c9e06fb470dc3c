import type { JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import { joinErrorCopies } from "../errors.js";
import { checkRange, limitKeyOf, PerFunction } from "../limits.js";
import { LinkedMap } from "../linked-map.js";
import { configuredLog } from "../logger.js";
import { qualifiedName } from "../names.js";
import { Options } from "../options.js";

export interface RateLimitOptions {
  /** How many calls may begin in any span of `perMs`. */
  readonly limit: number;
  readonly perMs: number;
  /** Calls with different keys are counted apart. Default: all calls of the function count together. */
  readonly key?: ((jp: JoinPoint) => unknown) | undefined;
  /** How many keys of one function are remembered. The least recently used goes first. Default 50,000. */
  readonly maxKeys?: number | undefined;
}

interface RateSettings extends RateLimitOptions {
  readonly maxKeys: number;
}

/** Thrown in place of running the body. */
export class RateLimitError extends Error {
  static {
    joinErrorCopies(this, "RateLimitError");
  }

  override name = "RateLimitError";
  readonly code = "RATE_LIMITED";

  /** After `retryAfterMs` there is room for another call. */
  constructor(
    readonly method: string,
    readonly retryAfterMs: number,
  ) {
    // The message may reach a client, so it names neither the method nor the key.
    super(`Too many calls. Try again in ${retryAfterMs} ms.`);
  }
}

/** Refuses the calls of a function that come too fast. */
export class RateLimit {
  static {
    joinCopies(this, "rate-limit");
  }

  readonly #options: Options<Partial<RateLimitOptions>, RateSettings>;
  readonly #counters = new PerFunction(({ signature }) => new RateCounter(qualifiedName(signature)));

  constructor(options: Partial<RateLimitOptions> = {}) {
    this.#options = new Options("rate-limit", options, ({ limit, perMs, key, maxKeys = 50_000 }) => ({
      limit: Math.floor(checkRange("rate-limit", "limit", limit, 1)),
      perMs: checkRange("rate-limit", "perMs", perMs, 1),
      key,
      maxKeys: checkRange("rate-limit", "maxKeys", maxKeys, 1),
    }));
  }

  /** Around advice for async functions. */
  limit(jp: ProceedingJoinPoint): Promise<unknown> {
    try {
      this.count(jp);
    } catch (error) {
      return Promise.reject(error);
    }
    return jp.proceed();
  }

  /** Before advice for the others. */
  count(jp: JoinPoint): void {
    const settings = this.#options.at(jp);
    this.#counters.at(jp).count(limitKeyOf(jp, settings.key), settings);
  }
}

/** The recent calls of one function, by key. */
class RateCounter {
  readonly #windows = new LinkedMap<unknown, SlidingWindow>();
  #hasWarned = false;
  #latest = 0;
  #setBack = 0;

  constructor(private readonly method: string) {}

  /** Throws if the call is one too many. Such a call is not counted. */
  count(key: unknown, settings: RateSettings): void {
    const now = this.#now();
    const start = now - settings.perMs;
    const window = this.#windows.use(key);
    if (!window) {
      this.#makeRoom(start, settings.maxKeys);
      return this.#windows.set(key, new SlidingWindow(now));
    }
    if (window.countAfter(start) >= settings.limit) {
      throw new RateLimitError(this.method, Math.ceil(window.first - start));
    }
    window.add(now);
  }

  /** The date, which all fake timers move, less any steps back. */
  #now(): number {
    const now = Date.now() + this.#setBack;
    if (now < this.#latest) this.#setBack += this.#latest - now;
    else this.#latest = now;
    return this.#latest;
  }

  #makeRoom(start: number, maxKeys: number): void {
    const windows = this.#windows;
    for (let oldest = windows.oldest; oldest; oldest = windows.oldest) {
      const isInUse = oldest.value.countAfter(start) > 0;
      if (isInUse && windows.size < maxKeys) return;
      windows.delete(oldest.key);
      if (!isInUse || this.#hasWarned) continue;
      this.#hasWarned = true;
      const event = 'has more keys than "maxKeys", so its rate limit resets the counts of the least recently used';
      configuredLog().write("warn", this.method, event, () => ({ maxKeys }));
    }
  }
}

/** When calls began. Those of one millisecond share an item, so a high limit takes no more room than a low one. */
class SlidingWindow {
  /** A time, then the calls at that time, and so on. The items before `head` have left the window. */
  private readonly items: number[];
  private head = 0;
  private total = 1;

  constructor(now: number) {
    this.items = [now, 1];
  }

  get first(): number {
    return this.items[this.head] as number;
  }

  /** Forgets the calls up to `start`. */
  countAfter(start: number): number {
    const { items } = this;
    for (; this.head < items.length && this.first <= start; this.head += 2)
      this.total -= items[this.head + 1] as number;
    if (this.head * 2 > items.length) {
      items.splice(0, this.head);
      this.head = 0;
    }
    return this.total;
  }

  add(now: number): void {
    const { items } = this;
    if (items.at(-2) === now) (items[items.length - 1] as number)++;
    else items.push(now, 1);
    this.total++;
  }
}
