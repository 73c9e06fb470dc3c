// Calls each generated function in three ways, and prints what could be seen of that: woven, woven with its advice
// replaced by a spy, and unwoven with the advice called by hand.
import { createRequire } from "node:module";
import { inspect, types } from "node:util";

const require = createRequire(import.meta.url);
const { aspectOf } = require("aspect-weaver");
process.on("unhandledRejection", () => {});
Promise.prototype[inspect.custom] = () => "a promise";

/** The advice of one call has one list of arguments, unless replaced advice calls the function anew. */
let sharesArguments = true;

/** What docs/reference/advice.md promises of around advice, with nothing of the weaver's. */
function adviseByHand(prototype, aspect, style) {
  let isRunning = false;
  const marked = (value, work) => {
    const before = isRunning;
    isRunning = value;
    try {
      return work();
    } finally {
      isRunning = before;
    }
  };
  const drive = (generator, how, sent) =>
    marked(true, () => {
      let step = generator[how](sent);
      while (!step.done && !types.isPromise(step.value)) step = generator.next(step.value);
      const resume = (next) => (outcome) => drive(generator, next, outcome);
      return step.done ? step.value : step.value.then(resume("next"), resume("throw"));
    });

  const { work, other } = prototype;
  const inner = work.withList ?? ((target, args) => work.apply(target, args));
  prototype.other = function (x) {
    if (!isRunning) aspect.noteOther();
    return other.call(this, x);
  };
  const advised = (target, args) => {
    const proceed = (given) =>
      marked(false, () => inner(target, given || !sharesArguments ? [...(given ?? jp.args)] : jp.args));
    const jp = { kind: "execution", signature: { name: "work" }, target, args, proceed };
    const result = marked(true, () => aspect.advise(jp));
    return style === "generator" ? drive(result, "next") : result;
  };
  const withList = {
    async: async (target, args) => advised(target, args),
    promise: (target, args) => Promise.resolve(advised(target, args)),
    other: advised,
  }[prototype.constructor.returns];
  prototype.work = function (...args) {
    return withList(this, args);
  };
  prototype.work.withList = withList;
}

async function observe(folder, prepare) {
  const { cases } = require(`./${folder}/cases.js`);
  const { lines, log, reassign, storage, tick } = require(`./${folder}/support.js`);
  const results = [];
  for (const { Service, advice } of cases) {
    const aspects = advice.toReversed().map(([type, style]) => prepare(Service, type, style));
    for (const args of [[], [0], [1], [2, 20], [3]]) {
      await tick();
      storage.enterWith("caller");
      reassign("first");
      for (const aspect of aspects) Object.assign(aspect, { count: 0, seen: undefined });
      try {
        const result = new Service().work(...args);
        log("returned", types.isPromise(result));
        log("result", await result);
      } catch (error) {
        log("failed", types.isNativeError(error) ? error.name : error);
      }
      // Work that the advice has not waited for.
      for (let turn = 0; turn < 12; turn++) await tick();
      log(aspects.map(({ count, seen }) => [count, seen]));
    }
    results.push(lines.splice(0).map((line) => inspect(line, { breakLength: Infinity, compact: true, depth: 5 })));
  }
  return results;
}

const woven = await observe("dist", (_, type) => aspectOf(type));
const replaced = await observe("dist", (_, type) =>
  Object.assign(aspectOf(type), { advise: (jp) => type.prototype.advise.call(aspectOf(type), jp) }),
);
const instances = new Map();
const prepareByHand = (Service, type, style) => {
  if (!instances.has(type)) adviseByHand(Service.prototype, instances.set(type, new type()).get(type), style);
  return instances.get(type);
};
const byHand = await observe("unwoven", prepareByHand);
sharesArguments = false;
const byHandAnew = await observe("unwoven", prepareByHand);
console.log(JSON.stringify({ woven, replaced, byHand, byHandAnew }));
