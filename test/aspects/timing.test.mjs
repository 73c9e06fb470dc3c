import { mock } from "node:test";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Timing } from "aspect-weaver/aspects/timing";
import fc from "fast-check";
import { Histogram } from "../../dist/aspects/timing/histogram.js";
import { captureConsole, failureOf, fakeClock, recordingLogger, weave } from "./woven.mjs";

const { Jobs, parseTwice } = weave(
  [
    { use: "timing", pointcut: "within(Jobs)", options: { slowMs: 500 } },
    { use: "timing", pointcut: "call(* Parser.parse(..))" },
  ],
  `export class Jobs {
    run(work: () => unknown) { return work(); }
    async runLater(work: () => unknown) { await null; return work(); }
  }
  class Parser { parse() {} }
  export function parseTwice() {
    new Parser().parse();
    new Parser().parse();
  }`,
);
const jobs = new Jobs();

function timeWith(options = {}) {
  const logger = recordingLogger();
  Timing.reset();
  provideAspect(Timing, (given) => new Timing({ ...given, logger, ...options }));
  return logger.records;
}

test.serial("keeps the count, the errors and percentiles of each signature", async (t) => {
  const clock = fakeClock(t);
  timeWith();
  for (let duration = 1; duration <= 100; duration++) jobs.run(() => (clock.now += duration));
  await jobs.runLater(() => (clock.now += 10));
  await failureOf(() => jobs.runLater(() => Promise.reject((clock.now += 30))));

  const [run, runLater] = Timing.stats();
  t.like(run, { method: "Jobs.run", count: 100, errors: 0, meanMs: 50.5, maxMs: 100 });
  t.deepEqual([run.p50Ms, run.p95Ms, run.p99Ms].map(Math.round), [50, 95, 99]);
  t.like(runLater, { method: "Jobs.runLater", count: 2, errors: 1, meanMs: 20, maxMs: 30 });
  Timing.reset();
  t.deepEqual(Timing.stats(), []);
});

test.serial("the call sites of one function share their figures", (t) => {
  timeWith();
  parseTwice();
  t.like(Timing.stats(), [{ signature: "void Parser.parse()", count: 2 }]);
});

test.serial("classes of one name in two files have figures of their own", (t) => {
  const client = "export class Client { get() {} }";
  const files = {
    "src/app.ts": `export { Client as A } from "./a.js"; export { Client as B } from "./b.js";`,
    "src/a.ts": client,
    "src/b.ts": client,
  };
  const { A, B } = weave([{ use: "timing", pointcut: "within(Client)" }], "", { files });
  timeWith();
  for (const Client of [A, B, B]) new Client().get();
  t.like(Timing.stats(), [
    { file: "src/a.ts", count: 1 },
    { file: "src/b.ts", count: 2 },
  ]);
});

test.serial("reports the calls that take at least slowMs", (t) => {
  const clock = fakeClock(t);
  const records = timeWith();
  for (const duration of [499, 500]) jobs.run(() => (clock.now += duration));
  t.deepEqual(records, [
    { level: "warn", message: "Jobs.run was slow", method: "Jobs.run", durationMs: 500, slowMs: 500 },
  ]);
});

test.serial("a slow call under call(...) says who made it, and where", (t) => {
  const records = timeWith({ slowMs: 0 });
  parseTwice();
  t.like(
    records,
    [7, 8].map((line) => ({ message: "Parser.parse was slow", file: "src/app.ts", line })),
  );
  t.regex(records[0].caller, /parseTwice$/);
});

test.serial("a meter gets one histogram, with the method and the outcome, and cannot break the call", async (t) => {
  const [clock, reports, made, recorded] = [fakeClock(t), captureConsole(t, "error"), [], []];
  const record = (...args) => JSON.parse(recorded.push(args) < 3 ? "1" : "{");
  timeWith({ meter: { createHistogram: (name, { unit }) => (made.push([name, unit]), { record }) } });
  jobs.run(() => (clock.now += 5));
  await failureOf(() => jobs.runLater(() => Promise.reject((clock.now += 30))));
  t.deepEqual(recorded, [
    [5, { method: "Jobs.run", outcome: "success" }],
    [30, { method: "Jobs.runLater", outcome: "error" }],
  ]);
  t.deepEqual([jobs.run(Number), reports.length, made], [0, 1, [["method.duration", "ms"]]]);
});

test.serial("a failing logger does not reach the caller", (t) => {
  const reports = captureConsole(t, "error");
  timeWith({ slowMs: 0, logger: { warn: () => JSON.parse("{") } });
  t.is(jobs.run(Number), 0);
  t.is(reports.length, 1);
});

test.serial("reportEveryMs logs the figures, on a timer that does not keep the process alive", (t) => {
  const timer = { unref: mock.fn() };
  const setTimer = mock.method(globalThis, "setInterval", () => timer);
  t.teardown(() => mock.restoreAll());
  const records = timeWith({ reportEveryMs: 60_000, slowMs: Infinity });
  jobs.run(Number);
  for (const { arguments: args } of setTimer.mock.calls) args[0]();
  t.like(records, [{ level: "info", message: "Jobs.run timing", count: 1, errors: 0 }]);
  t.is(setTimer.mock.calls[0].arguments[1], 60_000);
  t.is(timer.unref.mock.callCount(), setTimer.mock.callCount());
});

test("percentiles are within 1% of the true ones", (t) => {
  const durations = fc.array(fc.double({ min: 0.001, max: 1e7, noNaN: true }), { minLength: 1, maxLength: 200 });
  const property = fc.property(durations, fc.constantFrom(50, 95, 99), (values, percent) => {
    const histogram = new Histogram();
    for (const value of values) histogram.add(value);
    const exact = values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];
    t.true(Math.abs(histogram.percentile(percent) / exact - 1) <= 0.01);
  });
  fc.assert(property, { seed: 1 });
});

test("ten million different durations, from a nanosecond to a year, take fewer than 2,000 counters", (t) => {
  const histogram = new Histogram();
  const step = (365 * 24 * 3600e3 * 1e6) ** 1e-7;
  for (let call = 0, duration = 1e-6; call < 1e7; call++, duration *= step) histogram.add(duration);
  t.is(histogram.count, 1e7);
  t.true(histogram.buckets.size < 2000);
});
