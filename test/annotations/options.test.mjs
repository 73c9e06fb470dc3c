// The layers of an aspect's options, without the weaver.
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { aspect, JoinPoint, signature, withOptions } from "aspect-weaver/runtime";
import { Options } from "../../dist/aspects/options.js";

function joinPoint(name, ...layers) {
  const plain = signature("find", "Orders", [], [], "void", "orders.ts", 1);
  return new JoinPoint("execution", layers.length > 0 ? withOptions(plain, { [name]: layers }) : plain, undefined, []);
}

test.serial("options go over each other: configureAspects, the entry, the class, the method", (t) => {
  const options = new Options("retry", {});
  const jp = joinPoint(
    "retry",
    { attempts: 2, delayMs: 2, jitter: true },
    ...[
      { attempts: 3, delayMs: 3 },
      { attempts: 4, delayMs: undefined },
    ].map((given) => () => given),
  );
  configureAspects({ retry: { attempts: 1, jitter: false } });
  configureAspects({ retry: { backoff: "fixed" } });
  t.deepEqual(options.at(jp), { attempts: 4, delayMs: 3, jitter: true, backoff: "fixed" });
  t.is(options.at(jp), options.at(jp));
  t.deepEqual(options.at(joinPoint()), { attempts: 1, jitter: false, backoff: "fixed" });
  configureAspects({ retry: { attempts: undefined, jitter: undefined, backoff: undefined } });
  t.deepEqual(options.at(joinPoint()), {});
});

test.serial(
  "a provided instance keeps an entry's options, and a factory goes over the entry that it is handed",
  (t) => {
    class Probe {
      constructor(given) {
        this.options = new Options("probe", given);
      }
    }
    const link = aspect(Probe, { entry: 0, options: { size: 1, colour: "red" } });
    const at = (...layers) =>
      link.admits() && link.instance.options.at(joinPoint("probe", { size: 1, colour: "red" }, ...layers));

    provideAspect(new Probe({ size: 5, shape: "round" }));
    t.deepEqual(at(), { size: 1, colour: "red", shape: "round" });
    provideAspect(Probe, (options) => new Probe({ ...options, size: 5 }));
    t.deepEqual(at(), { size: 5, colour: "red" });
    t.is(at(() => ({ size: 9 })).size, 9);
    provideAspect(Probe, () => new Probe({}));
    t.deepEqual(at(), { size: 1, colour: "red" });
  },
);

test.serial("an additive list keeps the layers below, and a list with undefined in it throws", (t) => {
  const options = new Options("probe", { redact: ["pin"] }, undefined, { additive: ["redact"] });
  t.deepEqual(options.at(joinPoint("probe", () => ({ redact: ["iban"] }))), { redact: ["pin", "iban"] });
  t.throws(() => options.at(joinPoint("probe", () => ({ on: [undefined] }))), { message: /"on" .* import cycle/ });
});

test.serial("configureAspects refuses to change a fixed option that a call has used", (t) => {
  const options = new Options("cache", {}, undefined, { fixed: ["max"] });
  options.at(joinPoint("cache", () => ({ max: 2 })));
  configureAspects({ cache: { max: 5 } });
  options.at(joinPoint());
  configureAspects({ cache: { max: 5, ttlMs: 10 } });
  t.throws(() => configureAspects({ cache: { max: 6 } }), { message: /cannot change the option "max" of cache/ });
});

test.serial("configureAspects refuses unknown names and bad values, and then changes nothing", (t) => {
  const refused = [
    [undefined, /takes an object/],
    [{ retyr: {} }, /no aspect "retyr"/],
    [{ retry: 3 }, /object of options as "retry"/],
    [{ retry: { attemps: 3 } }, /no option "attemps" of retry/],
    [{ retry: { attempts: "3" } }, /type integer .* got "3"/],
    [{ retry: { delayMs: NaN } }, /type number/],
    [{ retry: { delayMs: 7, attempts: 0 } }, /at least 1/],
    [{ retry: { backoff: "linear" } }, /one of "exponential", "fixed"/],
    [{ retry: { on: [undefined] } }, /import cycle/],
    [{ errors: {} }, /list of rules/],
  ];
  for (const [options, message] of refused) t.throws(() => configureAspects(options), { message });
  t.deepEqual(new Options("retry", {}).at(joinPoint()), {});
});
