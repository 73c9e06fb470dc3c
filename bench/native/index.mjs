// What the weaver costs on TypeScript 7: in a build, in a bundler, and after an edit.
import { paragraphs } from "../report.mjs";
import { measureBuilds } from "./builds.mjs";
import { measureEdits } from "./edits.mjs";
import { measureVite } from "./vite.mjs";

export function measure(workspace, options) {
  return paragraphs(
    "## TypeScript 7",
    "Each figure is a time by the clock, and the median of processes that are run in turn.",
    ...[measureBuilds, measureVite, measureEdits].map((part) => part(workspace, options)),
  );
}
