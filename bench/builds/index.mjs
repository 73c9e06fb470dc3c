// What the plugin adds to a build by the real tspc.
import path from "node:path";
import { BENCH, BenchError, readFiles, removeFolder, runNode, TSPC } from "../project.mjs";
import { interleave, median } from "../repeat.mjs";
import { progress } from "../report.mjs";
import { prepare } from "./projects.mjs";
import { reportBuilds } from "./tables.mjs";

const USAGE = path.join(BENCH, "builds/usage.cjs");
const TIMED_PLUGIN = path.join(BENCH, "builds/timed-plugin.cjs");

export function measure(workspace, { projects, variants, repeats, profile }) {
  const results = projects.flatMap((project) => {
    const folder = path.join(workspace, "builds", project.name);
    const wanted = variants.filter(({ name }) => name === "plain" || project.advice[name]);
    const lines = prepare(folder, project, TIMED_PLUGIN);
    const rounds = repeats ?? project.repeats;
    const samples = interleave(wanted, rounds, (variant) => {
      progress(`build: ${project.name}, ${variant.name}`);
      return build(folder, variant, profile);
    });
    return [...samples].map(([variant, runs]) => ({ project, variant, lines, rounds, ...medians(runs) }));
  });
  return reportBuilds(results);
}

function build(folder, { name }, profile) {
  const flags = profile ? ["--cpu-prof", `--cpu-prof-name=${name}.cpuprofile`] : [];
  const dist = path.join(folder, "dist", name);
  removeFolder(dist);
  const output = runNode(folder, [...flags, "--require", USAGE, TSPC, "-p", `tsconfig.${name}.json`]);
  const usage = JSON.parse(output.trimEnd().split("\n").at(-1));
  const wovenFiles = Object.values(readFiles(dist, ".js")).filter((text) => text.includes("aspect-weaver")).length;
  if (name !== "plain" && (wovenFiles === 0 || usage.weave === 0))
    throw new BenchError(`Nothing was woven in ${dist}.`);
  return { ...usage, ownMs: usage.plan + usage.weave, wovenFiles };
}

function medians(runs) {
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));
}
