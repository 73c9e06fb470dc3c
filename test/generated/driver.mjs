// Calls each generated function in every way that its kind allows, and prints what could be seen of that.
import { inspect, types } from "node:util";
import { cases } from "./dist/cases.js";
import { seen } from "./dist/idle.js";

let lines;
let turns;
let turn;
// The engine's own messages quote source text, which weaving changes.
const show = (value) => (types.isNativeError(value) ? (value.name === "Error" ? value.message : value.name) : value);
function log(...values) {
  lines.push(inspect(values.map(show), { breakLength: Infinity, compact: true, depth: 4 }));
  turns.push(turn);
}
globalThis.log = log;
// A plain promise may be replaced by one that is chained to it, and so settles later.
Promise.prototype[inspect.custom] = () => "a promise";
process.on("unhandledRejection", () => {});

const ENDINGS = [
  ["next", "next", "next", "next"],
  ["next", "return", "next"],
  ["next", "throw", "next"],
];

/** Does the work while counting turns of the microtask queue, as a call beside it would see them. */
async function counting(work) {
  let isDone = false;
  turn = 0;
  const counter = (async () => {
    for (await 0; !isDone; await 0) turn++;
  })();
  await work();
  isDone = true;
  await counter;
}

async function take(generator, step) {
  try {
    const { done, value } = await generator[step](step === "throw" ? new Error("thrown in") : 1);
    // After-advice has an async generator await the value that it returns once more.
    if (done && value !== undefined) turn = "any";
    log(step, { done, value });
  } catch (error) {
    log(step, "failed", error);
  }
}

async function observe(start, steps) {
  let generator;
  await counting(async () => {
    try {
      const result = start();
      log("returned", types.isPromise(result), typeof result?.next);
      if (typeof result?.next === "function") generator = result;
      else log("result", await result);
    } catch (error) {
      log("failed", error);
    }
  });
  for (const step of generator ? steps : []) await counting(() => take(generator, step));
}

const results = [];
for (const { reach, calls } of cases) {
  [lines, turns] = [[], []];
  for (const [index, args] of calls.entries()) {
    turn = 0;
    const [receiver, callee] = reach();
    log(callee.name, callee.length, callee.constructor.name);
    await observe(() => callee.apply(receiver, args), ENDINGS[index]);
  }
  results.push({ lines, turns, seen: [...new Set(seen.splice(0))] });
}
console.log(JSON.stringify(results));
