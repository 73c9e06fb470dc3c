// What one advised call costs.
import path from "node:path";
import { buildProject, inFolder, tsconfig } from "../project.mjs";
import { progress } from "../report.mjs";
import { reportCalls } from "./tables.mjs";
import { assertSameWork, timePrograms } from "./timing.mjs";
import { commonFiles } from "./workload.mjs";

export function measure(workspace, { cases, contenders, formats, repeats = 3 }) {
  const runs = formats.map((format) => {
    // The libraries are slow to run, and too far behind for the format or for noise to matter.
    const present = contenders.filter(({ library }) => !library || format === formats[0]);
    const folderOf = (contender) => path.join(workspace, "calls", format.name, contender.name);
    progress(`calls, ${format.name}: building`);
    for (const contender of present) prepare(folderOf(contender), contender, cases, format);
    const rows = cases.map((benchCase) => {
      progress(`calls, ${format.name}: ${benchCase.name}`);
      return { benchCase, nanoseconds: timeCase(benchCase, present, folderOf, repeats) };
    });
    return { format, contenders: present, rows };
  });
  return reportCalls(runs, repeats);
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
  const able = contenders.filter((contender) => canExpress(contender, benchCase));
  const mainOf = (contender) => path.join(folderOf(contender), "dist", benchCase.name, "main.js");
  const [libraries, others] = [true, false].map((wanted) => able.filter(({ library }) => !!library === wanted));
  const timed = [...timePrograms(others, mainOf, repeats), ...timePrograms(libraries, mainOf, 1)];
  assertSameWork(benchCase.name, timed);
  return new Map(timed.map(({ subject, nanoseconds }) => [subject, nanoseconds]));
}
