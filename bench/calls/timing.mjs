// Times programs against each other, each in processes of its own, with Node's default flags.
import path from "node:path";
import { BENCH, BenchError, runNode } from "../project.mjs";
import { interleave, median } from "../repeat.mjs";

const TIMER = path.join(BENCH, "calls/time-calls.mjs");

/** Gives `{ subject, nanoseconds, checksums }` for each. */
export function timePrograms(subjects, mainOf, repeats) {
  const samples = interleave(subjects, repeats, (subject) => JSON.parse(runNode(BENCH, [TIMER, mainOf(subject)])));
  return [...samples].map(([subject, runs]) => ({
    subject,
    nanoseconds: median(runs.map((run) => run.nanoseconds)),
    checksums: runs.map((run) => run.checksum),
  }));
}

export function assertSameWork(name, timed) {
  if (new Set(timed.flatMap(({ checksums }) => checksums)).size <= 1) return;
  const lines = timed.map(({ subject, checksums }) => `  ${subject.name}: ${checksums.join(", ")}`);
  throw new BenchError(`The checksums of "${name}" differ (returning/failing):\n${lines.join("\n")}`);
}
