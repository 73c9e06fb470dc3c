// Each ready-made aspect, and the same concern as one would write it by hand. `setUp` is code that both programs have,
// and `woven` is code for the woven one alone. The woven one should take at most `bound` times as long.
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
  cacheEvict,
  translateErrors,
  retry,
  circuitBreaker,
  transactional,
];
