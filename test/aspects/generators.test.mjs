import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { trace } from "@opentelemetry/api";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Logging } from "aspect-weaver/aspects/logging";
import { Timing } from "aspect-weaver/aspects/timing";
import fc from "fast-check";
import { fakeClock, recordingLogger, weave } from "./woven.mjs";

const BODY = `{
  try {
    note(yield 1);
    try { note(yield 2); } catch (error) { note(error); yield "caught"; }
    return "end";
  } finally { if (note("finally")) yield "cleaning"; }
}`;
const METHODS = `*sync(note: (what: unknown) => unknown): Generator<unknown> ${BODY}
  async *async(note: (what: unknown) => unknown): AsyncGenerator<unknown> ${BODY}`;

const { Advised, Plain } = weave(
  ["tracing", "logging", "timing"].map((use) => ({ use, pointcut: "within(Advised)" })),
  `export class Advised { ${METHODS} }
  export class Plain { ${METHODS} }`,
);
const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

function observe() {
  const logger = recordingLogger();
  provideAspect(new Logging({ logger }));
  Timing.reset();
  exporter.reset();
  return logger.records;
}

/** All that a caller and the body see of a series of `next`, `throw` and `return`. */
async function drive(instance, kind, steps, yieldsInFinally) {
  const seen = [];
  const generator = instance[kind]((what) => seen.push(what) && yieldsInFinally);
  for (const [index, step] of steps.entries()) {
    try {
      seen.push(await generator[step](index));
    } catch (error) {
      seen.push({ error });
    }
  }
  return seen;
}

for (const kind of ["sync", "async"]) {
  test.serial(`${kind}: a generator behaves as if unwoven, and its end is observed once`, async (t) => {
    const steps = fc.array(fc.constantFrom("next", "next", "throw", "return"), { maxLength: 5 });
    const property = fc.asyncProperty(steps, fc.boolean(), async (some, yieldsInFinally) => {
      const all = ["next", ...some, "return", "return"];
      const records = observe();
      t.deepEqual(
        await drive(new Advised(), kind, all, yieldsInFinally),
        await drive(new Plain(), kind, all, yieldsInFinally),
      );
      t.deepEqual([records.length, Timing.stats()[0].count, exporter.getFinishedSpans().length], [2, 1, 1]);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test.serial(`${kind}: the duration and the span cover the iteration, and the span is the body's alone`, async (t) => {
    const clock = fakeClock(t);
    const records = observe();
    const spans = new Set();
    const generator = new Advised()[kind](() => void spans.add(trace.getActiveSpan().name));
    t.deepEqual(records, []);
    for await (const value of generator) {
      t.is(trace.getActiveSpan(), undefined);
      clock.now += value;
    }
    t.like(records[1], { message: `Advised.${kind} returned`, durationMs: 3, result: "end" });
    t.like(Timing.stats(), [{ maxMs: 3 }]);
    t.deepEqual([...spans], [`Advised.${kind}`]);
  });

  test.serial(`${kind}: an error during the iteration is logged and counted`, async (t) => {
    const records = observe();
    await drive(new Advised(), kind, ["next", "throw"]);
    t.like(records[1], { level: "error", error: 1 });
    t.like(Timing.stats(), [{ errors: 1 }]);
  });
}
