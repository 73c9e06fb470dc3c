// What aspect-weaver/register adds to tsx: at a start, and between saving a file and its effect.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { generateClasses } from "../builds/generated.mjs";
import { BENCH, BenchError, inFolder, removeFolder, runNode, tsconfig, writeProject } from "../project.mjs";
import { interleave, median, range } from "../repeat.mjs";
import { atMost, count, paragraphs, progress, table, times, verdict } from "../report.mjs";

const TSX = path.join(BENCH, "../node_modules/tsx/dist/cli.mjs");
const REGISTER = ["--import", "aspect-weaver/register"];
const WARM_BOUND = 1.5;
const SAVE_BOUND_MS = 1000;

/** 300 files with 5,000 methods, of which a quarter are advised: some in each file of services. */
const CLASSES = generateClasses(1250);
const EDITED = "src/app/area0/services0.ts";

const edited = (round) => `${CLASSES[EDITED.replace("src/", "")]}\nexport const round = ${round};\n`;

const filesOf = ({ type }) => ({
  "package.json": { name: "app", type },
  "tsconfig.json": tsconfig({ types: ["node"] }),
  "aspects.config.json": {
    aspects: [
      {
        module: "./src/count.ts",
        advice: [{ kind: "before", method: "count", pointcut: "execution(* *Service.find(..))" }],
      },
    ],
  },
  "node_modules/.cache/none": "",
  ...inFolder("src", CLASSES),
  [EDITED]: edited(0),
  "src/count.ts": "export const calls = { count: 0 };\nexport function count() { calls.count++; }",
  "src/main.ts": `
    ${Object.keys(CLASSES)
      .map((name) => `import "./${name.replace(/ts$/, "js")}";`)
      .join("\n")}
    import { Area0Part0Service, round } from "./app/area0/services0.js";
    import { calls } from "./count.js";
    new Area0Part0Service().find(1);
    console.log("round", round, "advised", calls.count);`,
});

const expected = (round, flags) => `round ${round} advised ${flags.length > 0 ? 1 : 0}`;

function timeStart(folder, flags) {
  const start = performance.now();
  const printed = runNode(folder, [TSX, ...flags, "src/main.ts"]);
  if (!printed.includes(expected(0, flags))) throw new BenchError(`The program printed: ${printed}`);
  return performance.now() - start;
}

function timeStarts(folder, repeats) {
  const subjects = [[], REGISTER];
  for (const flags of subjects) timeStart(folder, flags);
  const warm = [...interleave(subjects, repeats, (flags) => timeStart(folder, flags)).values()].map(median);
  const cold = range(Math.ceil(repeats / 3)).map(() => {
    removeFolder(path.join(folder, "node_modules/.cache"));
    return timeStart(folder, REGISTER);
  });
  return { plain: warm[0], warm: warm[1], cold: median(cold) };
}

/** Under one `tsx watch`, which first gets `pause` to settle. Each save is of a text that no cache has seen. */
async function timeSaves(folder, flags, repeats, pause) {
  const watcher = spawn(process.execPath, [TSX, "watch", ...flags, "src/main.ts"], { cwd: folder });
  let printed = "";
  for (const stream of [watcher.stdout, watcher.stderr]) stream.on("data", (text) => (printed += text));
  const until = async (text) => {
    const deadline = Date.now() + 60_000;
    while (!printed.includes(text)) {
      if (Date.now() > deadline) throw new BenchError(`"${text}" did not come:\n${printed}`);
      await sleep(5);
    }
  };
  try {
    await until("round");
    await sleep(pause);
    const times = [];
    while (times.length < repeats) {
      const round = Date.now();
      const start = performance.now();
      fs.writeFileSync(path.join(folder, EDITED), edited(round));
      await until(expected(round, flags));
      times.push(performance.now() - start);
      await sleep(500);
    }
    return median(times);
  } finally {
    watcher.kill();
  }
}

export async function measure(workspace, { formats, repeats = 7 }) {
  const ms = (time) => `${count(time)} ms`;
  const rows = [];
  for (const format of formats) {
    progress(`starts: ${format.title}`);
    const folder = path.join(workspace, `starts-${format.name}`);
    writeProject(folder, filesOf(format));
    const { plain, warm, cold } = timeStarts(folder, repeats);
    const save = {};
    for (const [name, flags] of Object.entries({ plain: [], woven: REGISTER }))
      save[name] = await timeSaves(folder, flags, repeats, cold);
    const more = save.woven - save.plain;
    rows.push(
      [format.title, "Warm start", ms(plain), ms(warm), atMost(warm / plain, WARM_BOUND)],
      [format.title, "Start with no plan cache", ms(plain), ms(cold), times(cold / plain)],
      [
        format.title,
        "From a save to its effect",
        ms(save.plain),
        ms(save.woven),
        `+${ms(more)} (≤ ${ms(SAVE_BOUND_MS)}: ${verdict(more <= SAVE_BOUND_MS)})`,
      ],
    );
  }
  return paragraphs(
    "## Starts",
    `300 files, 250 of them woven, all loaded. Medians of ${repeats}, by the clock.`,
    table(["Modules", "Time of", "tsx", "tsx with register", "Difference"], rows),
  );
}
