// How soon the language server answers a keystroke, and whether its memory stays level.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "../../test/lsp/client.mjs";
import { generateClasses, POINTCUTS } from "../builds/generated.mjs";
import { PROBE } from "../builds/projects.mjs";
import { BENCH, BenchError, inFolder, runNode, tsconfig, writeProject } from "../project.mjs";
import { median, range } from "../repeat.mjs";
import { count, paragraphs, progress, table, times, verdict } from "../report.mjs";

const CLASSES = 1000;
const BOUND_MS = 300;
const BOUND_GROWTH = 1.05;
const THREADS = 2;

/** Long enough for the plan of the whole project to have started, so that a keystroke meets a busy server. */
const PAUSE_MS = 250;

const [SOURCE, CONFIG] = ["src/app/area0/services0.ts", "aspects.config.json"];

/** Each turns the first advice off or on again, for one method or for all. `shows` tells which the answer has. */
const IN_SOURCE = { name: SOURCE, on: "  count(", off: "  private count(" };
const IN_CONFIG = { name: CONFIG, on: "app.area0..*Service", off: "app.area0..*Servic" };

const hasLens = async (client) => (await client.lenses(SOURCE))[3]?.startsWith("count |") ?? false;
const hasCount = async (client) => !(await client.lenses(CONFIG))[0].endsWith("| 0 join points");

const KEYSTROKES = [
  { title: "In a source file, to its lenses", edit: IN_SOURCE, shows: hasLens, bound: BOUND_MS },
  { title: "In a pointcut, to a source file's lenses", edit: IN_CONFIG, shows: hasLens, bound: BOUND_MS },
  { title: "In a pointcut, to the config's counts", edit: IN_CONFIG, shows: hasCount, bound: BOUND_MS },
];

export async function measure(workspace, { quick, repeats = 15 }) {
  const folder = path.join(workspace, "editor");
  const advice = POINTCUTS.map((pointcut) => ({ kind: "before", method: "before", pointcut }));
  writeProject(folder, {
    "package.json": { type: "commonjs" },
    "tsconfig.json": tsconfig(),
    [CONFIG]: { aspects: [{ module: "./src/probe.ts", class: "Probe", advice }] },
    ...inFolder("src", { ...generateClasses(CLASSES), "probe.ts": PROBE }),
  });
  const listMs = await timeOf(() => runNode(folder, [path.join(BENCH, "../dist/cli/index.js"), "list"]));

  process.env.HEAP_LOG = path.join(workspace, "heap.log");
  const client = new Client(folder, ["--expose-gc", "--require", path.join(BENCH, "editor/heap.cjs")]);
  try {
    const firstMs = await timeOf(async () => {
      await client.initialize();
      for (const name of [SOURCE, CONFIG]) client.open(name);
      await client.lenses(SOURCE);
    });
    await client.lenses(CONFIG);
    return paragraphs(
      "## The language server",
      `${count(CLASSES)} classes and ${POINTCUTS.length} pointcuts. \`aspect-weaver list\` takes ${ms(listMs)}, and the server's first lenses ${ms(firstMs)}.`,
      await latencies(client, repeats, listMs),
      await memory(client, quick ? 50 : 1000),
    );
  } finally {
    client.process.kill();
  }
}

const ms = (value) => `${count(value)} ms`;

async function timeOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Waits for the answer, which must be about the new text. */
async function press(client, { title, edit: { name, on, off }, shows }, turnsOn) {
  client.edit(name, ...(turnsOn ? [off, on] : [on, off]));
  if ((await shows(client)) !== turnsOn) throw new BenchError(`${title}: the answer was about an earlier text.`);
}

async function latencies(client, repeats, listMs) {
  const rows = [];
  for (const keystroke of KEYSTROKES) {
    progress(`editor: ${keystroke.title}`);
    const samples = [];
    for (const turn of range(2 * repeats)) {
      await sleep(PAUSE_MS);
      samples.push(await timeOf(() => press(client, keystroke, turn % 2 === 1)));
    }
    const [typical, { title, bound }] = [median(samples), keystroke];
    const judged = `${ms(typical)} (≤ ${ms(bound)}: ${verdict(typical <= bound)})`;
    rows.push([title, judged, ms(Math.max(...samples)), times(typical / listMs)]);
  }
  return table(["From a keystroke", "Median", "Slowest", "Of `list`"], rows);
}

/** Every edit gives the file a text that it has never had. After each 25th, the whole project is planned too. */
async function memory(client, edits) {
  progress("editor: memory");
  const retained = [];
  for (const edit of range(edits + 1)) {
    client.edit(SOURCE, /"Duplicate [^"]*"/.exec(client.text(SOURCE))[0], `"Duplicate ${edit}"`);
    await client.lenses(SOURCE);
    if (edit % 25 === 0) await client.lenses(CONFIG);
    if (edit % (edits / 5) === 0) retained.push(await retainedMiB(client));
  }
  const growth = Math.max(...retained) / retained[0];
  const judged = `${times(growth)} (≤ ${BOUND_GROWTH}x: ${verdict(growth <= BOUND_GROWTH)})`;
  return table(
    ["Edits", ...retained.map((_, index) => count((index * edits) / 5)), "Largest growth"],
    [["Heap of both threads", ...retained.map((value) => `${count(value)} MiB`), judged]],
  );
}

async function retainedMiB(client) {
  const read = () => fs.readFileSync(process.env.HEAP_LOG, "utf8").split("\n").filter(Boolean);
  fs.writeFileSync(process.env.HEAP_LOG, "");
  client.process.kill("SIGUSR2");
  while (read().length < THREADS) {
    if (client.process.exitCode !== null) throw new BenchError("The server has ended.");
    await sleep(20);
  }
  return read().reduce((sum, bytes) => sum + Number(bytes), 0) / 2 ** 20;
}
