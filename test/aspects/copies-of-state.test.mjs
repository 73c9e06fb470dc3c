// Transactions, caches, retries and refusals across two copies of the package, and in a browser.
import fs from "node:fs";
import path from "node:path";
import vm from "node:vm";
import test from "ava";
import { build } from "esbuild";
import { CHECKOUT, emptyFolder } from "../support/project.mjs";
import { require } from "./woven.mjs";

const NAMES = ["cache", "cache-evict", "retry", "circuit-breaker"];
const folder = emptyFolder();
for (const part of ["runtime", "aspects"]) {
  fs.cpSync(path.join(CHECKOUT, "dist", part), path.join(folder, part), { recursive: true });
}
fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(folder, "node_modules"), "junction");
const [one, other] = [path.join(CHECKOUT, "dist"), folder].map((root) =>
  Object.assign({}, ...[...NAMES, "transactional"].map((name) => require(path.join(root, "aspects", name)))),
);

const signature = { declaringType: "Shop", name: "run", returnType: "number" };
const joinPoint = (proceed) => ({ kind: "execution", signature, args: [], proceed });

/** Runs generator advice around a body that is synchronous. */
function driven(advice) {
  const step = advice.next();
  return (step.done ? step : advice.next(step.value)).value;
}

test("one copy sees and joins the transaction of another", async (t) => {
  const transact = (copy, handle, body) =>
    new copy.Transactional({ transaction: (work) => work(handle) }).transact(joinPoint(body));
  const hooks = [];
  const seen = await transact(one, "first", () => {
    other.afterCommit(() => hooks.push("sent"));
    return Promise.all([other.currentTransaction(), transact(other, "second", one.currentTransaction), hooks.length]);
  });
  t.deepEqual([seen, hooks], [["first", "first", 0], ["sent"]]);
});

test("one copy clears and evicts the cache of another", (t) => {
  let serial = 0;
  const cache = new one.Cache({ name: "serials" });
  const next = () => driven(cache.cache({ ...joinPoint(() => ++serial), target: cache }));
  const evict = () => driven(new other.CacheEvict({ cache: "serials", key: () => [] }).evict(joinPoint(Number)));
  const results = [Number, Number, () => other.Cache.clear(), () => other.Cache.clear(cache), evict].map((step) => {
    step();
    return next();
  });
  t.deepEqual(results, [1, 1, 2, 3, 4]);
});

test("retries do not multiply across copies, and a refusal is one in both", async (t) => {
  let runs = 0;
  const retry = (copy, body) => new copy.Retry({ delayMs: 0 }).retry(joinPoint(body));
  await t.throwsAsync(retry(one, () => retry(other, () => Promise.reject(new Error(++runs)))));
  t.is(runs, 3);
  class Special extends other.CircuitOpenError {}
  const refusal = new one.CircuitOpenError("Shop.run");
  const isRefusal = (value) => value instanceof other.CircuitOpenError;
  t.deepEqual([refusal, new Special(), new Error(), 1].map(isRefusal), [true, true, false, false]);
  t.false(refusal instanceof Special);
});

test("cache, cache-evict, retry and the breaker run without Node", async (t) => {
  const contents = NAMES.map((name) => `export * from "aspect-weaver/aspects/${name}";`).join("\n");
  const settings = { bundle: true, write: false, platform: "browser", globalName: "aspects" };
  const { outputFiles } = await build({ ...settings, stdin: { contents, resolveDir: CHECKOUT } });
  const globals = { setTimeout, clearTimeout, URL, URLSearchParams, AbortController, performance };
  const { Cache, CircuitBreaker, Retry } = vm.runInNewContext(`${outputFiles[0].text}; aspects`, globals);
  let runs = 0;
  const guarded = () => new CircuitBreaker().guard(joinPoint(() => (++runs < 3 ? Promise.reject("down") : runs)));
  t.is(await new Retry({ delayMs: 0 }).retry(joinPoint(guarded)), 3);
  const cache = new Cache();
  const next = () => driven(cache.cache(joinPoint(() => ++runs)));
  t.deepEqual([next(), next()], [4, 4]);
});
