// `aspect-weaver build`, against the `tsc` of TypeScript 7 and that of TypeScript 6.
import path from "node:path";
import { prepare } from "../builds/projects.mjs";
import { BenchError, installed, installNative, readFiles, removeFolder, timeNode } from "../project.mjs";
import { interleave, median } from "../repeat.mjs";
import { atMost, progress, seconds, table } from "../report.mjs";

const NATIVE = { name: "plain", title: "tsc 7", args: [installed("typescript-native/bin/tsc")] };
const CLASSIC = { name: "plain", title: "tsc 6", args: [installed("typescript/bin/tsc")] };
const BUILD = [installed("aspect-weaver/dist/cli/index.js"), "build"];

export function measureBuilds(workspace, { projects, variants, repeats }) {
  const rows = projects.flatMap((project) => {
    const folder = path.join(workspace, "native", project.name);
    prepare(folder, project);
    installNative(folder);
    const woven = variants.filter(({ name }) => project.advice[name]).map((variant) => ({ ...variant, args: BUILD }));
    const samples = interleave([NATIVE, CLASSIC, ...woven], repeats ?? project.repeats, (subject) => {
      progress(`native: ${project.name}, ${subject.title}`);
      return build(folder, subject);
    });
    const [native, classic] = [NATIVE, CLASSIC].map((subject) => median(samples.get(subject)));
    return woven.map((variant) => {
      const time = median(samples.get(variant));
      const ratios = [
        atMost(time / native, project.native?.[variant.name]),
        atMost(time / classic, project.native && 1),
      ];
      return [project.title, variant.title, ...[native, classic, time].map(seconds), ...ratios];
    });
  });
  return table(["Project", "Advised", "tsc 7", "tsc 6", "aspect-weaver build", "Against tsc 7", "Against tsc 6"], rows);
}

function build(folder, { name, args }) {
  const dist = path.join(folder, "dist", name);
  removeFolder(dist);
  const time = timeNode(folder, [...args, "-p", `tsconfig.${name}.json`]);
  const isWoven = () => Object.values(readFiles(dist, ".js")).some((text) => text.includes("aspect-weaver"));
  if (name !== "plain" && !isWoven()) throw new BenchError(`Nothing was woven in ${dist}.`);
  return time;
}
