// Runs in a worker. To plan a whole project may take seconds, in which the main thread goes on answering.
import { parentPort } from "node:worker_threads";
import type { PlannedProject } from "../../project/workspace/project.js";
import { LiveProject, type OpenTexts, type ProjectPaths } from "./live-project.js";
import { type Survey, surveyOf } from "./outline.js";

/** Without `open`, the project is to be forgotten. The answer is a survey, unless that would be the same as before. */
export interface Order {
  readonly paths: ProjectPaths;
  readonly open?: OpenTexts;
}

const projects = new Map<string, LiveProject>();
const surveyed = new WeakSet<PlannedProject>();

function carryOut({ paths, open }: Order): Survey | undefined {
  const key = JSON.stringify(paths);
  if (!open) return void projects.delete(key);
  const project = projects.get(key) ?? new LiveProject(paths);
  projects.set(key, project);
  const planned = project.plan(open);
  if (surveyed.has(planned)) return undefined;
  surveyed.add(planned);
  return surveyOf(planned, open);
}

parentPort?.on("message", (order: Order) => parentPort?.postMessage(carryOut(order)));
