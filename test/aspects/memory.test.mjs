import v8 from "node:v8";
import vm from "node:vm";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Logging } from "aspect-weaver/aspects/logging";
import { weave } from "./woven.mjs";

// With the optimiser on, V8 itself now and then keeps a few objects of past calls alive.
v8.setFlagsFromString("--no-opt");
v8.setFlagsFromString("--expose-gc");
const collectGarbage = vm.runInNewContext("gc");

const { Observed, Cached } = weave(
  [
    { use: "logging", pointcut: "within(Observed)" },
    { use: "timing", pointcut: "within(Observed)" },
    { use: "cache", pointcut: "within(Cached)", options: { max: 50 } },
  ],
  `export class Observed { run(work: () => unknown) { return work(); } }
  export class Cached { wrap(input: object) { return {}; } }`,
);

/** How many of the objects that `call` gives are still alive after a thousand calls. */
async function survivorsOf(call) {
  const references = Array.from({ length: 1000 }, (_, index) => call(index).map((value) => new WeakRef(value))).flat();
  await new Promise(setImmediate);
  collectGarbage();
  return references.filter((reference) => reference.deref()).length;
}

test.serial("logging and timing keep no instance, argument, result or error", async (t) => {
  provideAspect(new Logging({ logger: { info() {}, error() {} } }));
  const survivors = await survivorsOf(() => {
    const [observed, result, error] = [new Observed(), {}, new Error()];
    const work = () => result;
    observed.run(work);
    try {
      observed.run(() => {
        throw error;
      });
    } catch (caught) {
      return [observed, work, result, caught];
    }
  });
  t.is(survivors, 0);
});

test.serial("the cache keeps max results, and no instance or argument", async (t) => {
  const survivors = await survivorsOf((index) => {
    const [cached, input] = [new Cached(), new (class Input {})()];
    return [cached, input, cached.wrap({ index, input })];
  });
  t.is(survivors, 50);
});
