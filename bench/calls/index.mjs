// What one advised call costs.
import path from "node:path";
import { BENCH, BenchError, buildProject, inFolder, runNode, tsconfig } from "../project.mjs";
import { interleave, median } from "../repeat.mjs";
import { progress } from "../report.mjs";
import { reportCalls } from "./tables.mjs";
import { commonFiles } from "./workload.mjs";

const TIMER = path.join(BENCH, "calls/time-calls.mjs");

/** V8 then optimises at fixed points of the warm-up, not whenever another core is free. */
const NODE_FLAGS = ["--no-concurrent-recompilation"];

export function measure(workspace, { cases, contenders, formats, repeats = 3 }) {
  const runs = formats.map((format) => {
    const folderOf = (contender) => path.join(workspace, "calls", format.name, contender.name);
    progress(`calls, ${format.name}: building`);
    for (const contender of contenders) prepare(folderOf(contender), contender, cases, format);
    const rows = cases.map((benchCase) => {
      progress(`calls, ${format.name}: ${benchCase.name}`);
      return { benchCase, nanoseconds: timeCase(benchCase, contenders, folderOf, repeats) };
    });
    return { format, rows };
  });
  return reportCalls(runs, contenders, repeats);
}

const canExpress = (contender, benchCase) => !contender.cannotExpress?.(benchCase);

/** One project holds all the cases of a contender, each in a folder of its own. A process loads one of them. */
function prepare(folder, contender, allCases, format) {
  const cases = allCases.filter((benchCase) => canExpress(contender, benchCase));
  if (cases.length === 0) return;
  const sources = cases.map((benchCase) =>
    inFolder(`src/${benchCase.name}`, { ...commonFiles(benchCase), ...contender.files(benchCase) }),
  );
  buildProject(folder, {
    "package.json": { type: format.type },
    "tsconfig.json": tsconfig({ noCheck: true, noResolve: true, experimentalDecorators: true }),
    ...contender.project?.(cases),
    ...Object.assign({}, ...sources),
  });
  for (const benchCase of cases) contender.afterBuild?.(path.join(folder, "dist", benchCase.name), benchCase, format);
}

/** A map from each contender that can express the case to its nanoseconds per call. */
function timeCase(benchCase, contenders, folderOf, repeats) {
  const args = [...NODE_FLAGS, TIMER, `dist/${benchCase.name}/main.js`];
  const able = contenders.filter((contender) => canExpress(contender, benchCase));
  const samples = [...interleave(able, repeats, (contender) => JSON.parse(runNode(folderOf(contender), args)))];
  assertSameWork(benchCase, samples);
  return new Map(samples.map(([contender, runs]) => [contender, median(runs.map((run) => run.nanoseconds))]));
}

function assertSameWork(benchCase, samples) {
  const checksumsOf = (runs) => runs.map(({ checksum }) => checksum);
  if (new Set(samples.flatMap(([, runs]) => checksumsOf(runs))).size <= 1) return;
  const lines = samples.map(([{ name }, runs]) => `  ${name}: ${checksumsOf(runs).join(", ")}`);
  throw new BenchError(`The checksums of "${benchCase.name}" differ (returning/failing):\n${lines.join("\n")}`);
}
