// What a call costs under each ready-made aspect, against the same concern written by hand with the same library.
import path from "node:path";
import { BENCH, BenchError, runNode } from "../project.mjs";
import { interleave } from "../repeat.mjs";
import { atMost, figure, paragraphs, progress, table } from "../report.mjs";
import { CONCERNS } from "./concerns.mjs";
import { measureIdle } from "./idle.mjs";
import { buildPrograms } from "./programs.mjs";

const TIMER = path.join(BENCH, "ready-made/time-concern.mjs");

export function measure(workspace, options) {
  const { concerns, profile, repeats = 3 } = options;
  const folder = path.join(workspace, "concerns");
  buildPrograms(folder, concerns.flatMap(programsOf));
  const rows = concerns.map((concern) => {
    progress(`ready-made aspects: ${concern.name}`);
    const samples = interleave(programsOf(concern), repeats, ({ name }) => time(folder, name, profile));
    const [byHand, woven] = [...samples.values()].map((times) => Math.min(...times));
    const times = [byHand, woven].map((nanoseconds) => `${figure(nanoseconds)} ns`);
    return [concern.title ?? concern.name, concern.byHand.title, ...times, atMost(woven / byHand, concern.bound)];
  });
  return paragraphs(
    "## Per call, against the same concern by hand",
    `CPU time of an async call with an order and a string as its arguments: the best round of ${repeats} processes.`,
    table(["Aspect", "By hand, with", "By hand", "Woven", "Ratio"], rows),
    concerns.length === CONCERNS.length && measureIdle(workspace, options),
  );
}

function programsOf({ name, use = name, options, setUp = "", woven = "", body, seen, byHand }) {
  return [
    { name: `${name}-by-hand`, setUp: `${setUp}\n${byHand.setUp ?? ""}`, body: byHand.body, seen: byHand.seen ?? seen },
    { name, setUp: `${setUp}\n${woven}`, body, aspects: [{ use, options }], seen },
  ];
}

function time(folder, name, profile) {
  const flags = profile ? ["--cpu-prof", `--cpu-prof-name=${name}.cpuprofile`] : [];
  const { nanoseconds, isDone } = JSON.parse(runNode(folder, [...flags, TIMER, `dist/${name}/main.js`]));
  if (!isDone) throw new BenchError(`The program ${name} did not do the work of its concern.`);
  return nanoseconds;
}
