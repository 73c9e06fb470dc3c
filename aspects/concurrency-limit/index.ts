import type { JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { type AsyncStorage, newAsyncStorage } from "../../runtime/async-storage.js";
import { waitUnlessAborted } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { joinErrorCopies } from "../errors.js";
import { whenAwaited } from "../lazy.js";
import { checkRange, limitKeyOf, PerFunction } from "../limits.js";
import { qualifiedName } from "../names.js";
import { Options } from "../options.js";
import { LimitedCall, Semaphore } from "./semaphore.js";

export interface ConcurrencyLimitOptions {
  /** How many calls of the function may run at once. */
  readonly max: number;
  /** How many more may wait for their turn. Default 1000. */
  readonly queue?: number | undefined;
  /** Calls with different keys have places and a queue of their own. Default: all calls of the function share them. */
  readonly key?: ((jp: JoinPoint) => unknown) | undefined;
}

interface ConcurrencySettings extends ConcurrencyLimitOptions {
  readonly queue: number;
}

/** Thrown in place of running the body. */
export class QueueFullError extends Error {
  static {
    joinErrorCopies(this, "QueueFullError");
  }

  override name = "QueueFullError";
  readonly code = "QUEUE_FULL";

  constructor(readonly method: string) {
    super(`Too many calls of ${method} are waiting.`);
  }
}

const WITHOUT_STORAGE = 'a call under concurrency-limit that calls itself after an await counts twice against "max".';

let callers: AsyncStorage<LimitedCall> | undefined;

/** Runs only so many calls of a function at once. The others wait in order. */
export class ConcurrencyLimit {
  static {
    joinCopies(this, "concurrency-limit");
  }

  readonly #options: Options<Partial<ConcurrencyLimitOptions>, ConcurrencySettings>;
  /** By key. One that no call is using is dropped. */
  readonly #semaphores = new PerFunction(() => new Map<unknown, Semaphore>());
  readonly #callers = (callers ??= newAsyncStorage<LimitedCall>(WITHOUT_STORAGE));

  constructor(options: Partial<ConcurrencyLimitOptions> = {}) {
    this.#options = new Options("concurrency-limit", options, ({ max, queue = 1000, key }) => ({
      max: Math.floor(checkRange("concurrency-limit", "max", max, 1)),
      queue: Math.floor(checkRange("concurrency-limit", "queue", queue, 0)),
      key,
    }));
  }

  /** Around advice for async functions. */
  limit(jp: ProceedingJoinPoint): Promise<unknown> {
    return whenAwaited(jp, (proceed) => {
      try {
        return this.#limit(jp, proceed);
      } catch (error) {
        return Promise.reject(error);
      }
    });
  }

  #limit(jp: JoinPoint, proceed: () => unknown): Promise<unknown> {
    const { max, queue, key } = this.#options.at(jp);
    const semaphore = this.#semaphoreOf(jp, limitKeyOf(jp, key));
    const call = new LimitedCall(semaphore, this.#callers.getStore());
    const admission = semaphore.admit(call, max, queue);
    if (admission === "now") return this.#run(call, proceed);
    if (admission === "refused") throw new QueueFullError(qualifiedName(jp.signature));
    return waitUnlessAborted(jp.args, (start) => semaphore.enqueue(call, start)).then(() => this.#run(call, proceed));
  }

  #run(call: LimitedCall, proceed: () => unknown): Promise<unknown> {
    const fail = (error: unknown): never => {
      call.semaphore.release(call);
      throw error;
    };
    try {
      const outcome = this.#callers.run(call, () => Promise.resolve(proceed()));
      return outcome.then((result) => (call.semaphore.release(call), result), fail);
    } catch (error) {
      return fail(error);
    }
  }

  #semaphoreOf(jp: JoinPoint, key: unknown): Semaphore {
    const semaphores = this.#semaphores.at(jp);
    let semaphore = semaphores.get(key);
    if (!semaphore) semaphores.set(key, (semaphore = new Semaphore(() => key !== undefined && semaphores.delete(key))));
    return semaphore;
  }
}
