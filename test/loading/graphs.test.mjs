// Weaves random import graphs, and starts each from every one of its files. GRAPHS and SEED make a longer run.
import fs from "node:fs";
import test from "ava";
import fc from "fast-check";
import { Project } from "../support/project.mjs";
import { advisersOf, aspectEntries, awaitedBy, graphs, importedBy, sourceOf } from "./random-graphs.mjs";

const SAMPLING = { numRuns: Number(process.env.GRAPHS ?? 40), seed: Number(process.env.SEED ?? 1) };

/** Runs each driver as if in a process of its own: it has its own copy of the output, and the runtime starts afresh. */
const RUNNER = `
  import fs from "node:fs";
  const traces = [];
  for (const driver of JSON.parse(fs.readFileSync("drivers.json", "utf8"))) {
    const lines = [];
    traces.push(lines);
    globalThis.trace = console.warn = (line) => lines.push(line);
    delete globalThis[Symbol.for("aspect-weaver")];
    await import(driver).catch((error) => lines.push("threw " + error));
    await new Promise(setImmediate);
  }
  fs.writeFileSync("traces.json", JSON.stringify(traces));`;

/** Imports one file, and straight away calls it and, through it, the files that it imports. */
function driverOf(entry, extension) {
  const load = extension === "m" ? `import * as m from "./m${entry}.mjs"` : `const m = require("./m${entry}.cjs")`;
  return `${load}; trace("from outside"); m.work${entry}(); m.relay${entry}();`;
}

function build(samples, extensions) {
  const [files, aspects] = [{ "src/trace.d.ts": "declare function trace(line: string): void;" }, []];
  for (const [number, graph] of samples.entries()) {
    const extensionOf = extensions(graph);
    aspects.push(...aspectEntries(graph, `g${number}`, extensionOf));
    for (const index of graph.modules.keys()) {
      files[`src/g${number}/m${index}.${extensionOf(index)}ts`] = sourceOf(graph, index, extensionOf);
    }
  }
  const project = new Project({ files: { ...files, "runner.mjs": RUNNER }, config: { aspects } });
  project.build({ typeCheck: false });
  return project;
}

function runFromEveryEntry(project, samples, extensions) {
  const runs = samples.flatMap((graph, number) =>
    graph.modules.map((_, entry) => {
      const [folder, extension] = [`runs/g${number}-${entry}`, extensions(graph)(entry)];
      fs.cpSync(project.path(`dist/g${number}`), project.path(folder), { recursive: true });
      project.write({ [`${folder}/driver.${extension}js`]: driverOf(entry, extension) });
      return { graph, entry, driver: `./${folder}/driver.${extension}js` };
    }),
  );
  project.write({ "drivers.json": runs.map(({ driver }) => driver) }).run("runner.mjs");
  const traces = JSON.parse(project.read("traces.json"));
  return runs.map((run, index) => ({ ...run, trace: traces[index] }));
}

/** Each call of a `work` function, with who made it and the aspects that advised it. */
function callsIn(trace) {
  const calls = [];
  let [caller, advisers] = [undefined, []];
  for (const [word, subject] of trace.map((line) => line.split(" "))) {
    if (word === "from") caller = subject;
    if (word === "advice") advisers.push(Number(subject));
    if (word === "work") calls.push({ caller, callee: Number(subject), advisers: advisers.splice(0) });
  }
  return calls;
}

function faultsOf({ graph, entry, trace }) {
  const count = (line) => trace.filter((one) => one === line).length;
  const faults = trace.filter((line) => /^threw|^aspect-weaver/.test(line));
  for (const index of graph.modules.keys()) {
    const [runs, isNeeded] = [count(`done ${index}`), importedBy(graph, entry).has(index)];
    if (runs > 1 || (isNeeded && runs === 0)) faults.push(`m${index} ran ${runs} times`);
  }
  for (const { caller, callee, advisers } of callsIn(trace)) {
    const all = advisersOf(graph, callee);
    const due = all.filter((aspect) => !awaitedBy(graph, aspect).has(Number(caller)));
    const isRight = `${all.filter((aspect) => due.includes(aspect) || advisers.includes(aspect))}` === `${advisers}`;
    if (!isRight) faults.push(`the call from ${caller} to m${callee} was advised by [${advisers}], not [${due}]`);
  }
  return faults;
}

const loadsAndAdvises = test.macro((t, extensions) => {
  const samples = fc.sample(graphs, SAMPLING);
  const runs = runFromEveryEntry(build(samples, extensions), samples, extensions);
  const failures = runs.filter((run) => faultsOf(run).length > 0);
  const [smallest] = failures.sort((left, right) => left.graph.modules.length - right.graph.modules.length);
  if (smallest) t.log(`${failures.length} runs failed, such as`, JSON.stringify(smallest));
  t.deepEqual(smallest ? faultsOf(smallest) : [], []);
  t.true(runs.filter(({ trace }) => trace.some((line) => line.startsWith("advice"))).length > runs.length / 3);
});

test("CommonJS", loadsAndAdvises, () => () => "c");

test("ES modules", loadsAndAdvises, () => () => "m");

// Node refuses a cycle through both formats, so CommonJS files keep to themselves.
test("ES modules over CommonJS", loadsAndAdvises, (graph) => {
  const commonJs = awaitedBy(graph, graph.modules.length - 1);
  return (index) => (commonJs.has(index) ? "c" : "m");
});
