// A store on Redis or Valkey. An eviction deletes no records: it replaces a mark, and a record is valid only under the
// marks that were there when its read began. docs/reference/aspects/shared-cache.md has the keys.
import { isObject, messageOf } from "../errors.js";
import { checkRange, MAX_TIMER_MS } from "../limits.js";
import { configuredLog } from "../logger.js";
import { type CacheStore, escaped, type StoreAddress, type StoreReading } from "./stores.js";

export interface RedisStoreOptions {
  /** What all keys start with. A colon is added if it does not end in one. Default `"aspect-weaver"`. */
  readonly prefix?: string | undefined;
  /** How long a call waits for the server before it goes on without. Default 500. */
  readonly timeoutMs?: number | undefined;
}

/** A store for `configureAspects({ cache: { stores } })`, on a client of ioredis or node-redis. */
export function redisStore(client: object, options: RedisStoreOptions = {}): CacheStore {
  const { prefix = "aspect-weaver", timeoutMs = 500 } = options;
  if (typeof prefix !== "string") throw new TypeError('aspect-weaver: redisStore needs a string as its "prefix".');
  const server = new RedisServer(client, checkRange("redisStore", "timeoutMs", timeoutMs, 1, MAX_TIMER_MS));
  return new RedisStore(server, prefix === "" || prefix.endsWith(":") ? prefix : `${prefix}:`);
}

/** How long a mark lasts unless a record needs it. A read or a transaction that takes longer is not stored. */
const MARK_MS = 600_000;
const CATCH_UP_MS = 100;
/** A client may never settle a command that it has lost. */
const OVERDUE_MS = 5000;

const MICROSECONDS = `local time = redis.call("TIME") local now = time[1] * 1e6 + time[2]`;

/** Takes three marks and the record's key. Gives the stamp, the microseconds since the latest eviction, and the record. */
const READ = `${MICROSECONDS}
local found, latest = redis.call("MGET", unpack(KEYS)), now - ${MARK_MS}e3
for i = 1, 3 do
  local evictedAt = found[i] and string.match(found[i], "^%x+@(%d+)$")
  if evictedAt then latest = math.max(latest, tonumber(evictedAt))
  else found[i] = ARGV[1] .. "@0" redis.call("SET", KEYS[i], found[i], "PX", ${MARK_MS}) end
end
return { table.concat(found, ",", 1, 3), now - latest, found[4] or "" }`;

/** Takes the same keys, and the stamp, the record and its time to live. */
const WRITE = `local marks = redis.call("MGET", KEYS[1], KEYS[2], KEYS[3])
if not (marks[1] and marks[2] and marks[3]) or table.concat(marks, ",") ~= ARGV[1] then return 0 end
for i = 1, 3 do
  if redis.call("PTTL", KEYS[i]) < tonumber(ARGV[3]) then redis.call("PEXPIRE", KEYS[i], ARGV[3]) end
end
redis.call("SET", KEYS[4], ARGV[2], "PX", ARGV[3])
return 1`;

const EVICT = `${MICROSECONDS}
return redis.call("SET", KEYS[1], string.format("%s@%.0f", ARGV[1], now), "PX", ${MARK_MS})`;

class RedisStore implements CacheStore {
  readonly #server: RedisServer;
  readonly #prefix: string;
  readonly #id = Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(16)).join("");
  #marksMade = 0;
  /** The caches whose eviction has been lost, each with a count that tells whether another has been since. */
  readonly #lost = new Map<string | undefined, number>();
  #catchUpTimer: ReturnType<typeof setInterval> | undefined;
  #hashing: Promise<unknown> = Promise.resolve();

  constructor(server: RedisServer, prefix: string) {
    this.#server = server;
    this.#prefix = prefix;
  }

  async read({ cache, path, input }: StoreAddress): Promise<StoreReading | undefined> {
    const hash = sha256Now(input) ?? (await this.#hashInTurn(input));
    if (this.#lost.size > 0 && !(await this.#catchUp())) return undefined;
    const key = `${path}:${hash}`;
    const mark = this.#markOf(cache);
    const keys = [this.#markOf(undefined), mark, `${mark}:${hash}`, this.#prefix + key];
    const reply = await this.#server.run(READ, keys, [this.#newMark()]);
    if (!Array.isArray(reply)) return undefined;
    const stamp = String(reply[0]);
    return {
      key,
      stamp,
      record: String(reply[2]),
      msSinceEviction: Number(reply[1]) / 1000,
      write: (record, ttlMs) => this.#server.run(WRITE, keys, [stamp, record, String(Math.ceil(ttlMs))]),
    };
  }

  async evict(cache: string | undefined, input: string | undefined): Promise<void> {
    const hash = sha256Now(input ?? "") ?? (await this.#hashInTurn(input ?? ""));
    const mark = this.#markOf(cache) + (cache === undefined || input === undefined ? "" : `:${hash}`);
    if (await this.#server.run(EVICT, [mark], [this.#newMark()])) return;
    this.#lost.set(cache, this.#marksMade);
    this.#catchUpTimer ??= setInterval(() => void this.#catchUp(), CATCH_UP_MS);
    this.#catchUpTimer.unref?.();
    const event = "lost an eviction. Other processes may read old results until this one reaches the store again";
    configuredLog().write("error", "cache", event, () => ({ cache, prefix: this.#prefix }));
  }

  /** Evicts the whole of each cache that has lost an eviction. Says whether none is left. */
  async #catchUp(): Promise<boolean> {
    for (const [cache, count] of [...this.#lost]) {
      if (!(await this.#server.run(EVICT, [this.#markOf(cache)], [this.#newMark()]))) return false;
      if (this.#lost.get(cache) === count) this.#lost.delete(cache);
    }
    if (this.#lost.size > 0) return false;
    clearInterval(this.#catchUpTimer);
    this.#catchUpTimer = undefined;
    return true;
  }

  /** One at a time, so that a read is never sent before an eviction that was asked for first. */
  #hashInTurn(text: string): Promise<string> {
    const hash = this.#hashing.then(() => sha256Later(text));
    this.#hashing = hash;
    return hash;
  }

  #markOf(cache: string | undefined): string {
    return cache === undefined ? `${this.#prefix}%marks` : `${this.#prefix}%marks:${escaped(cache)}`;
  }

  #newMark(): string {
    return this.#id + (++this.#marksMade).toString(16);
  }
}

let nodeCrypto: { createHash(name: string): { update(text: string): { digest(as: "hex"): string } } } | undefined;

/** `node:crypto` is taken without an import, so that the cache loads in a browser. Node before 20.16 cannot do that. */
function sha256Now(text: string): string | undefined {
  nodeCrypto ??= globalThis.process?.getBuiltinModule?.("node:crypto");
  return nodeCrypto?.createHash("sha256").update(text).digest("hex");
}

async function sha256Later(text: string): Promise<string> {
  const bytes = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

interface Ioredis {
  readonly status: string;
  eval(script: string, keyCount: number, ...keysAndArguments: string[]): Promise<unknown>;
}

interface NodeRedis {
  readonly isReady?: boolean;
  eval(script: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
}

/** A server that may be away. Both clients would keep a command until it is back. */
class RedisServer {
  readonly #send: (script: string, keys: string[], args: string[]) => Promise<unknown>;
  readonly #isDisconnected: () => boolean;
  readonly #timeoutMs: number;
  /** Nothing is sent until then, unless the command that took too long ends first. */
  #overdueUntil = 0;
  #hasReported = false;

  constructor(client: object, timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    if (isObject(client) && "defineCommand" in client) {
      const ioredis = client as unknown as Ioredis;
      this.#send = (script, keys, args) => ioredis.eval(script, keys.length, ...keys, ...args);
      this.#isDisconnected = () => ["reconnecting", "close", "end"].includes(ioredis.status);
    } else if (isObject(client) && "isOpen" in client && "eval" in client) {
      const nodeRedis = client as unknown as NodeRedis;
      this.#send = (script, keys, args) => nodeRedis.eval(script, { keys, arguments: args });
      this.#isDisconnected = () => nodeRedis.isReady === false;
    } else {
      throw new TypeError("aspect-weaver: redisStore takes a client of ioredis, or of node-redis 4 or later.");
    }
  }

  /** The reply, or `undefined` if there is none in time. Never rejects. */
  async run(script: string, keys: string[], args: string[]): Promise<unknown> {
    try {
      if (this.#isDisconnected()) throw new Error("The client is not connected.");
      if (this.#overdueUntil > 0 && performance.now() < this.#overdueUntil) return undefined;
      const reply = await this.#inTime(this.#send(script, keys, args));
      // A server that is full, or a replica, still answers most reads.
      if (script !== READ) this.#hasReported = false;
      return reply;
    } catch (error) {
      if (this.#hasReported) return undefined;
      this.#hasReported = true;
      const event = "cannot use its store, and calls run without it";
      return configuredLog().write("warn", "cache", event, () => ({ reason: messageOf(error) }));
    }
  }

  #inTime(reply: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#overdueUntil = performance.now() + OVERDUE_MS;
        reject(new Error(`There was no answer in ${this.#timeoutMs} ms.`));
      }, this.#timeoutMs);
      const end = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
        clearTimeout(timer);
        this.#overdueUntil = 0;
        settle(outcome);
      };
      reply.then(end(resolve), end(reject));
    });
  }
}
