// Calls each generated function in every way that its kind allows, and prints what could be seen of that.
import { inspect } from "node:util";
import { cases } from "./dist/cases.js";
import { seen } from "./dist/idle.js";

let lines;
// The engine's own messages quote source text, which weaving changes.
const show = (value) => (value instanceof Error ? (value.name === "Error" ? value.message : value.name) : value);
const log = (...values) => lines.push(inspect(values.map(show), { breakLength: Infinity, compact: true, depth: 4 }));
globalThis.log = log;
// A plain promise may be replaced by one that is chained to it, and so settles later.
Promise.prototype[inspect.custom] = () => "a promise";
process.on("unhandledRejection", () => {});

const ENDINGS = [
  ["next", "next", "next", "next"],
  ["next", "return", "next"],
  ["next", "throw", "next"],
];

async function observe(start, steps) {
  let result;
  try {
    result = start();
    log("returned", result instanceof Promise, typeof result?.next);
    if (typeof result?.next !== "function") return log("result", await result);
  } catch (error) {
    return log("failed", error);
  }
  for (const step of steps) {
    try {
      log(step, await result[step](step === "throw" ? new Error("thrown in") : 1));
    } catch (error) {
      log(step, "failed", error);
    }
  }
}

const results = [];
for (const { reach, calls } of cases) {
  lines = [];
  for (const [index, args] of calls.entries()) {
    const [receiver, callee] = reach();
    log(callee.name, callee.length, callee.constructor.name);
    await observe(() => callee.apply(receiver, args), ENDINGS[index]);
  }
  results.push({ lines, seen: [...new Set(seen.splice(0))] });
}
console.log(JSON.stringify(results));
