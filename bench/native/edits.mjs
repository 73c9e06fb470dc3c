// Planning again after one line of a function has changed, against the first plan.
import path from "node:path";
import { prepare } from "../builds/projects.mjs";
import { BENCH, installNative, runNode } from "../project.mjs";
import { median } from "../repeat.mjs";
import { atMost, count, progress, table } from "../report.mjs";

const BOUND = 0.1;

export function measureEdits(workspace, { projects, variants, repeats = 5 }) {
  const rows = projects
    .filter(({ edit }) => edit)
    .flatMap((project) =>
      [6, 7].flatMap((version) => {
        const folder = path.join(workspace, "native", `${project.name}-edited-${version}`);
        prepare(folder, project);
        if (version === 7) installNative(folder);
        return variants
          .filter(({ name }) => project.advice[name])
          .map(({ name, title }) => {
            progress(`native: edits of ${project.name}, TypeScript ${version}, ${name}`);
            const order = JSON.stringify({ ...project.edit, name, repeats });
            const [first, ...later] = JSON.parse(runNode(folder, [path.join(BENCH, "native/plan-edits.cjs"), order]));
            const times = [first, median(later)].map((time) => `${count(time)} ms`);
            return [project.title, title, `${version}`, ...times, atMost(median(later) / first, BOUND)];
          });
      }),
    );
  return rows.length > 0 && table(["Project", "Advised", "TypeScript", "First plan", "After an edit", "Ratio"], rows);
}
