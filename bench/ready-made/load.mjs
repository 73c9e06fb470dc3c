// The ready-made aspects under load: deep recursion, many calls in flight, and many different keys.
import path from "node:path";
import { BenchError, runNode } from "../project.mjs";
import { atMost, count, figure, paragraphs, progress, table, verdict } from "../report.mjs";
import { CONCERNS } from "./concerns.mjs";
import { buildPrograms } from "./programs.mjs";

const [SHALLOW, DEEP] = [500, 5000];
/** Leaves room for the collector, which has more to go through at a depth. A cost that grows with it would give 10. */
const DEPTH_BOUND = 1.5;
const LEVEL_KIB = 1024;

const SEVEN = ["tracing", "logging", "timing", "cache", "retry", "circuit-breaker", "transactional"];
const BY_ID = "key: (jp) => jp.args[0].id";

/** `uses` are the aspects, outermost first. Each case has the transactional module loaded. */
const DEPTHS = [
  ...["cache", "retry", "timeout", "concurrency-limit", "transactional"].map((use) => ({ uses: [use] })),
  { uses: ["retry", "transactional"] },
];
const IN_FLIGHT = [
  { uses: [], title: "Unwoven" },
  { uses: ["transactional"], boundKB: 3.8 },
  { uses: SEVEN, title: "Seven aspects", boundKB: 8.7 },
];
const KEYS = [
  { uses: ["cache"], configure: `{ cache: { ${BY_ID} } }` },
  {
    uses: ["rate-limit"],
    options: { limit: 1, perMs: 3_600_000 },
    configure: `{ logging: { logger: { warn() {} } } }`,
  },
  { uses: ["concurrency-limit"], configure: `{ "concurrency-limit": { ${BY_ID} } }` },
];

const CPU = "const cpuMs = () => { const { user, system } = process.cpuUsage(); return (user + system) / 1000; };";
const HEAP = "const heap = () => (gc(), process.memoryUsage().heapUsed);";

const recursion = {
  body: "await null; return order.id % 1e6 === 0 ? order : this.place({ id: order.id - 1 }, note);",
  main: () => `${CPU}
    let serial = 0;
    const best = { ${SHALLOW}: Infinity, ${DEEP}: Infinity };
    for (let round = 0; round < 6; round++) {
      for (const depth of [${SHALLOW}, ${DEEP}]) {
        const start = cpuMs();
        for (let calls = 0; calls < ${2 * DEEP}; calls += depth) await orders.place({ id: ++serial * 1e6 + depth }, "");
        best[depth] = Math.min(best[depth], ((cpuMs() - start) * 1e6) / ${2 * DEEP});
      }
    }
    return Object.values(best);`,
};

const waiting = {
  body: "runs++; await globalThis.gate; return { id: order.id };",
  main: (calls) => `${HEAP}
    await orders.place(orderOf(-1), "");
    let open;
    globalThis.gate = new Promise((resolve) => (open = resolve));
    const all = Array.from({ length: ${calls} }, (_, id) => orderOf(id));
    const before = heap();
    const receipts = all.map((order) => orders.place(order, ""));
    await new Promise(setImmediate);
    const bytes = seen(${calls} + 1) && (heap() - before) / all.length;
    open();
    await Promise.all(receipts);
    return bytes;`,
};

const differing = {
  main: (calls) => `${HEAP}
    const samples = [];
    for (let id = 1; id <= ${calls}; id++) {
      await orders.place(orderOf(id), "");
      if (id % ${calls / 5} === 0) samples.push(heap() / 1024);
    }
    return seen(${calls}) && samples;`,
};

export function measure(workspace, { quick }) {
  const [flying, keys] = quick ? [10_000, 500_000] : [100_000, 1_000_000];
  const run = (name, cases, work, calls) => runCases(path.join(workspace, "load", name), cases, work, calls);
  const depths = run("depth", DEPTHS, recursion).map(([title, [shallow, deep]]) => {
    return [title, `${figure(shallow)} ns`, `${figure(deep)} ns`, atMost(deep / shallow, DEPTH_BOUND)];
  });
  const flights = run("flight", IN_FLIGHT, waiting, flying).map(([title, bytes, { boundKB }]) => {
    const bound = boundKB ? ` (≤ ${boundKB} kB: ${verdict(bytes <= boundKB * 1000)})` : "";
    return [title, `${figure(bytes / 1000)} kB${bound}`];
  });
  const levels = run("keys", KEYS, differing, keys).map(([title, samples]) => {
    const growth = Math.max(...samples) - samples[0];
    const bound = `${count(growth)} KiB (≤ ${count(LEVEL_KIB)} KiB: ${verdict(growth <= LEVEL_KIB)})`;
    return [title, `${count(samples[0])} KiB`, `${count(samples.at(-1))} KiB`, bound];
  });
  return paragraphs(
    "## The ready-made aspects under load",
    "CPU time of each call of an async method that calls itself, with the transactional module loaded.",
    table(["Aspects", `${count(SHALLOW)} deep`, `${count(DEEP)} deep`, "Ratio"], depths),
    `The heap that each of ${count(flying)} calls takes while they all wait. The seven are ${SEVEN.join(", ")}.`,
    table(["Aspects", "A call in flight"], flights),
    "The heap that a full collection leaves, where each call has another key.",
    table(["Aspect", `After ${count(keys / 5)} calls`, `After ${count(keys)} calls`, "Largest growth"], levels),
  );
}

/** Gives `[title, figures, case]` for each case. */
function runCases(folder, cases, { body, main }, calls) {
  const concernOf = (name) => CONCERNS.find((concern) => concern.name === name);
  const programs = cases.map(({ uses, options, configure = "{}" }, index) => {
    const concerns = [...new Set([...uses, "transactional"])].map(concernOf);
    const code = concerns.flatMap(({ setUp = "", woven = "" }) => [setUp, woven]);
    const aspects = uses.map((use) => ({ use, options: options ?? concernOf(use).options }));
    return { name: `case${index}`, setUp: [...code, `configureAspects(${configure});`].join("\n"), body, aspects };
  });
  buildPrograms(folder, programs);
  return cases.map((one, index) => {
    const title = one.title ?? one.uses.join(" and ");
    progress(`load, ${path.basename(folder)}: ${title}`);
    const script = `
      const { orders, orderOf, seen } = require("./dist/case${index}/main.js");
      (async () => { ${main(calls)} })().then((figures) => console.log(JSON.stringify(figures)));`;
    const figures = JSON.parse(runNode(folder, ["--expose-gc", "--max-old-space-size=4096", "-e", script]));
    if (!figures) throw new BenchError(`Under ${title}, not every call reached its body.`);
    return [title, figures, one];
  });
}
