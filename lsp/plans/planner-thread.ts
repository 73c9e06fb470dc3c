// Runs in a worker. To plan a whole project may take seconds, in which the main thread goes on answering.
import { parentPort } from "node:worker_threads";
import type { PlannedProject } from "../../project/workspace/planned-project.js";
import { LiveProject, type OpenTexts, type ProjectPaths } from "./live-project.js";
import { type ProjectOutline, projectOutlineOf } from "./outline.js";

/** Without `open`, the project is to be forgotten. The answer is an outline, unless that would be the same as before. */
export interface PlanRequest {
  readonly paths: ProjectPaths;
  readonly open?: OpenTexts;
}

const projects = new Map<string, LiveProject>();
const outlined = new WeakSet<PlannedProject>();

function answer({ paths, open }: PlanRequest): ProjectOutline | undefined {
  const key = JSON.stringify(paths);
  if (!open) return void projects.delete(key);
  const project = projects.get(key) ?? new LiveProject(paths);
  projects.set(key, project);
  const planned = project.plan(open);
  if (outlined.has(planned)) return undefined;
  outlined.add(planned);
  return projectOutlineOf(planned, open);
}

parentPort?.on("message", (request: PlanRequest) => parentPort?.postMessage(answer(request)));
