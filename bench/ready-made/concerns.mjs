// Each ready-made aspect, and the same concern as one would write it by hand. `setUp` is code that both programs have,
// and `woven` and `body` are for the woven one alone. The woven one should take at most `bound` times as long.
import { RECEIPT } from "./programs.mjs";

const STORAGE = `const storage = new (require("node:async_hooks").AsyncLocalStorage)();`;

const logging = {
  name: "logging",
  bound: 2.5,
  setUp: `const { pino } = require("pino"); let records = 0; const sink = { write() { records++; } };`,
  woven: `configureAspects({ logging: { logger: pino({ level: "debug" }, sink) } });`,
  seen: "records === 2 * calls",
  byHand: {
    title: "Two pino records, with its `redact`",
    setUp: `const log = pino({ redact: ["args.order.customer.password"] }, sink);`,
    body: `
      log.info({ method: "Orders.place", args: { order, note } }, "Orders.place called");
      const start = performance.now();
      try {
        const result = ${RECEIPT};
        log.info({ method: "Orders.place", result, durationMs: performance.now() - start }, "Orders.place returned");
        return result;
      } catch (error) {
        log.error({ method: "Orders.place", err: error }, "Orders.place failed");
        throw error;
      }`,
  },
};

const timing = {
  name: "timing",
  bound: 1.5,
  seen: `require("aspect-weaver/aspects/timing").Timing.stats()[0].count === calls`,
  byHand: {
    title: "`performance.now()` and a `perf_hooks` histogram",
    setUp: `const histogram = require("node:perf_hooks").createHistogram();`,
    seen: "histogram.count === calls",
    body: `
      const start = performance.now();
      try { return ${RECEIPT}; } finally { histogram.record(Math.round((performance.now() - start) * 1e6) || 1); }`,
  },
};

const tracing = {
  name: "tracing",
  bound: 1.3,
  setUp: `
    const { NodeTracerProvider } = require("@opentelemetry/sdk-trace-node");
    let spans = 0;
    new NodeTracerProvider({ spanProcessors: [{ onStart() {}, onEnd() { spans++; } }] }).register();`,
  seen: "spans === calls",
  byHand: {
    title: "`startActiveSpan`",
    setUp: `const { trace, SpanStatusCode } = require("@opentelemetry/api"); const tracer = trace.getTracer("shop");`,
    body: `
      return tracer.startActiveSpan("Orders.place", async (span) => {
        try {
          return ${RECEIPT};
        } catch (error) {
          span.recordException(error);
          span.setStatus({ code: SpanStatusCode.ERROR });
          throw error;
        } finally {
          span.end();
        }
      });`,
  },
};

const validate = {
  name: "validate",
  setUp: `
    const { z } = require("zod");
    const schema = z.object({
      id: z.number(),
      customer: z.object({ name: z.string(), password: z.string() }),
      items: z.array(z.object({ sku: z.string(), count: z.number() })),
      total: z.number(),
    });`,
  woven: `configureAspects({ validate: { schemas: { place: [schema] } } });`,
  byHand: { title: "zod's `parse`", body: `schema.parse(order); return ${RECEIPT};` },
};

const cache = {
  name: "cache",
  title: "cache, a hit",
  bound: 2,
  seen: "runs < 1000",
  byHand: {
    title: "`JSON.stringify` and lru-cache",
    setUp: `const cache = new (require("lru-cache").LRUCache)({ max: 1000 });`,
    body: `
      const key = JSON.stringify([order, note]);
      let receipt = cache.get(key);
      if (receipt === undefined) cache.set(key, (receipt = ${RECEIPT}));
      return receipt;`,
  },
};

const cacheEvict = {
  name: "cache-evict",
  woven: `configureAspects({ "cache-evict": { key: (jp) => jp.args[0].id } });`,
  byHand: {
    title: "lru-cache's `delete`",
    setUp: cache.byHand.setUp,
    body: `const receipt = await this.work(order, note); cache.delete(JSON.stringify([order.id])); return receipt;`,
  },
};

const translateErrors = {
  name: "translate-errors",
  title: "translate-errors, with no failure",
  byHand: {
    title: "`try` and `catch`",
    body: `try { return ${RECEIPT}; } catch (cause) { throw new Error("Orders.place failed", { cause }); }`,
  },
};

const retry = {
  name: "retry",
  title: "retry, with no failure",
  bound: 3,
  byHand: {
    title: "A loop",
    body: `
      for (let attempt = 1; ; attempt++) {
        try {
          return await this.work(order, note);
        } catch (error) {
          if (attempt === 3) throw error;
          await new Promise((resolve) => setTimeout(resolve, 100 * attempt));
        }
      }`,
  },
};

const circuitBreaker = {
  name: "circuit-breaker",
  title: "circuit-breaker, closed",
  byHand: {
    title: "A counter",
    setUp: "let failures = 0, openedAt = 0;",
    body: `
      if (failures >= 5 && Date.now() - openedAt < 30000) throw new Error("The circuit is open.");
      try {
        const receipt = await this.work(order, note);
        failures = 0;
        return receipt;
      } catch (error) {
        if (++failures >= 5) openedAt = Date.now();
        throw error;
      }`,
  },
};

const rateLimit = {
  name: "rate-limit",
  title: "rate-limit, with a key",
  bound: 2,
  options: { limit: 1e9, perMs: 100 },
  woven: `configureAspects({ "rate-limit": { key: (jp) => jp.args[0].id } });`,
  byHand: {
    title: "A `Map` of counters for fixed windows",
    setUp: "const windows = new Map();",
    body: `
      const now = Date.now();
      let window = windows.get(order.id);
      if (!window || now >= window.end) windows.set(order.id, (window = { end: now + 100, calls: 0 }));
      if (++window.calls > 1e9) throw new Error("Too many calls.");
      return ${RECEIPT};`,
  },
};

const timeout = {
  name: "timeout",
  title: "timeout, whose body takes the signal",
  bound: 2,
  options: { ms: 60_000 },
  woven: `const { currentSignal } = require("aspect-weaver/aspects/timeout");`,
  body: `currentSignal().throwIfAborted(); return ${RECEIPT};`,
  byHand: {
    title: "`Promise.race`, and a signal as an argument",
    setUp: "const work = (signal, orders, order, note) => (signal.throwIfAborted(), orders.work(order, note));",
    body: `
      const controller = new AbortController();
      let timer;
      const late = new Promise((_, reject) => {
        timer = setTimeout(() => (controller.abort(), reject(new Error("Too late."))), 60000);
      });
      try { return await Promise.race([work(controller.signal, this, order, note), late]); } finally { clearTimeout(timer); }`,
  },
};

const bareTimeout = {
  name: "bare-timeout",
  use: "timeout",
  title: "timeout, whose body does not",
  bound: 2,
  options: timeout.options,
  byHand: {
    title: "`Promise.race` alone",
    body: `
      let timer;
      const late = new Promise((_, reject) => (timer = setTimeout(() => reject(new Error("Too late.")), 60000)));
      try { return await Promise.race([this.work(order, note), late]); } finally { clearTimeout(timer); }`,
  },
};

const semaphore = (call) => `
  if (running < 10) running++;
  else await new Promise((resolve) => waiting.push(resolve));
  try {
    return await ${call};
  } finally {
    if (waiting.length > 0) waiting.shift()();
    else running--;
  }`;

const concurrencyLimit = {
  name: "concurrency-limit",
  title: "concurrency-limit, with a free place",
  bound: 2,
  options: { max: 10 },
  byHand: {
    title: "A semaphore that a call may enter again",
    setUp: `${STORAGE} let running = 0; const waiting = [];`,
    body: `
      if (storage.getStore()) return this.work(order, note);
      ${semaphore("storage.run(true, () => this.work(order, note))")}`,
  },
};

const bareSemaphore = {
  ...concurrencyLimit,
  name: "bare-semaphore",
  use: "concurrency-limit",
  bound: undefined,
  byHand: {
    title: "One in which recursion hangs",
    setUp: "let running = 0; const waiting = [];",
    body: semaphore("this.work(order, note)"),
  },
};

const sharedCache = {
  name: "shared-cache",
  use: "cache",
  title: "cache, a hit in a store that answers at once",
  bound: 2,
  options: { store: "redis", name: "orders", ttlMs: 60_000 },
  // Stands in for ioredis, so that neither the client nor the server hides the cost of the aspect.
  setUp: `
    const records = new Map();
    const client = {
      defineCommand() {},
      get: async (key) => records.get(key),
      set: async (key, text) => records.set(key, text),
      eval: async (script, count, a, b, c, key, stamp, text) => text ? records.set(key, text) : ["0", 0, records.get(key) ?? ""],
    };`,
  woven: `configureAspects({ cache: { stores: { redis: require("aspect-weaver/aspects/cache").redisStore(client) } } });`,
  seen: cache.seen,
  byHand: {
    title: "JSON, SHA-256, and a timer for the answer",
    setUp: `const { createHash } = require("node:crypto");`,
    body: `
      const key = "shop:orders:" + createHash("sha256").update(JSON.stringify([order, note])).digest("hex");
      let timer;
      const text = await Promise.race([client.get(key), new Promise((resolve) => (timer = setTimeout(resolve, 500)))]);
      clearTimeout(timer);
      if (text) return JSON.parse(text);
      const receipt = ${RECEIPT};
      await client.set(key, JSON.stringify(receipt), "PX", 60000);
      return receipt;`,
  },
};

const transactional = {
  name: "transactional",
  title: "transactional, on an adapter that does nothing",
  bound: 8,
  setUp: "let begun = 0; const transaction = (work) => (begun++, work({}));",
  woven: `
    const { Transactional } = require("aspect-weaver/aspects/transactional");
    require("aspect-weaver").provideAspect(Transactional, (options) => new Transactional({ ...options, transaction }));`,
  seen: "begun === calls",
  byHand: {
    title: "One `AsyncLocalStorage.run`",
    setUp: STORAGE,
    body: "return transaction((handle) => storage.run(handle, () => this.work(order, note)));",
  },
};

export const CONCERNS = [
  logging,
  timing,
  tracing,
  validate,
  cache,
  sharedCache,
  cacheEvict,
  translateErrors,
  retry,
  circuitBreaker,
  rateLimit,
  timeout,
  bareTimeout,
  concurrencyLimit,
  bareSemaphore,
  transactional,
];
