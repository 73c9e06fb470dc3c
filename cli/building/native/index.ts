// `aspect-weaver build` on TypeScript 7.1 and later.
import { messageOf } from "../../../project/diagnostics.js";
import { keepUp } from "../../../project/plans/watch.js";
import { announce, printResult, printStatus } from "../output.js";
import type { BuildProject } from "../projects.js";
import { count, styled } from "../../terminal.js";
import { type NativeBuild, NativeProject } from "./project.js";

/** Stops at the first project that has errors. Gives the exit code. */
export async function buildNatively(build: NativeBuild, projects: readonly BuildProject[]): Promise<number> {
  for (const given of projects) {
    const project = new NativeProject(build, given);
    announce(given, build.terminal);
    const errors = await project.round().finally(() => project.close());
    printResult(given, errors, build.terminal);
    if (errors > 0) return 1;
  }
  return 0;
}

/** Each round goes through the projects in order, so that each sees the new declarations of those before it. */
export function watchNatively(build: NativeBuild, given: readonly BuildProject[]): void {
  const projects = given.map((project) => new NativeProject(build, project));
  let isFirst = true;
  keepUp(async () => {
    for (const project of projects) if (isFirst || project.refresh()) await watchRound(build, project, isFirst);
    isFirst = false;
    const watched = projects.map((project) => project.watched);
    return { files: watched.flatMap(({ files }) => files), folders: watched.flatMap(({ folders }) => folders) };
  });
}

async function watchRound({ terminal }: NativeBuild, project: NativeProject, isFirst: boolean): Promise<void> {
  const say = (message: string): void => printStatus(project.tsconfig, project.isWoven, message, terminal);
  say(isFirst ? "Starting compilation in watch mode..." : "File change detected. Starting incremental compilation...");
  const errors = await project.round().catch((thrown: unknown) => {
    const message = messageOf(thrown);
    if (message === undefined) throw thrown;
    terminal.print([[styled("red", "error"), `: ${message}`]]);
    return 1;
  });
  say(`Found ${count(errors, "error")}. Watching for file changes.`);
}
