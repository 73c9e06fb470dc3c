// What the server knows of one project: its latest problems, and its last good marks.
import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { groupBy } from "../../transformer/collections.js";
import { CODES } from "../../transformer/diagnostics/problem.js";
import { lazy, memoize } from "../../transformer/memo.js";
import { realPath } from "../../project/files.js";
import type { OpenProject } from "../../cli/projects.js";
import { LiveProject, type OpenTexts, type ProjectPaths } from "./live-project.js";
import type { Mark } from "./marks.js";
import { type EditorProblem, type Outline, outlineOf, type ProjectOutline } from "./outline.js";
import type { PlanRequest } from "./planner-thread.js";

/** One file's join points, planned on this thread and at once. */
export interface FileView {
  /** Undefined if there is no plan at all. */
  readonly project: OpenProject | undefined;
  /** No mistake in the config, in an aspect or in the file's syntax hides any advice. */
  readonly isGood: boolean;
}

/** What all the projects of a workspace share. */
export interface WorkspaceServices {
  readonly planner: PlannerThread;
  openTexts(): OpenTexts;
  /** A project's problems and marks may now be others. */
  onChange(): void;
}

/** A plan that has failed is likely to fail again. */
const RETRY_MS = 10_000;

export class WatchedProject {
  problems: readonly EditorProblem[] = [];
  readonly #live = lazy(() => new LiveProject(this.paths));
  /** By real path. Until there has been a good plan, they are those of the latest. */
  #joinPointMarks = new Map<string, readonly Mark[]>();
  #pointcutMarks = new Map<string, readonly Mark[]>();
  #hasGoodOutline = false;
  readonly #wellPlannedFiles = new Set<string>();
  /** A class that is half typed may not show as the aspect that it was. */
  readonly #aspectFiles = new Set<string>();
  #nextRound: Promise<void> | undefined;
  #failedAt = -Infinity;

  constructor(
    readonly paths: ProjectPaths,
    private readonly services: WorkspaceServices,
  ) {}

  /** Settles once all that has happened so far is planned. All who ask during one round share the next. */
  async catchUp(): Promise<void> {
    if (performance.now() - this.#failedAt > RETRY_MS) await (this.#nextRound ??= this.#planWhole());
  }

  close(): Promise<unknown> {
    return this.services.planner.send(() => ({ paths: this.paths }));
  }

  planFile(path: string): FileView {
    const open = this.services.openTexts();
    const planned = this.#live().plan(open, path);
    const outline = outlineOf(planned, open);
    const isGood = this.#isGood(outline, (file) => file === path || this.#aspectFiles.has(file));
    if (isGood) this.#wellPlannedFiles.add(path);
    const hasBetter = !isGood && (this.#hasGoodOutline || this.#wellPlannedFiles.has(path));
    if (!hasBetter) this.#joinPointMarks.set(path, outline.marks);

    const { analysis } = planned.weaver;
    return { isGood, project: analysis && { ...planned, ...analysis, diagnostics: [] } };
  }

  /** They may be of an earlier text. To count join points takes the whole project, so only aspects wait for it. */
  async marksIn(path: string, isSource: boolean): Promise<Mark[]> {
    if (isSource) this.planFile(path);
    const ofJoinPoints = this.#joinPointMarks.get(path) ?? [];
    if (!isSource || this.#aspectFiles.has(path) || this.#pointcutMarks.has(path)) await this.catchUp();
    return [...ofJoinPoints, ...(this.#pointcutMarks.get(path) ?? [])];
  }

  async #planWhole(): Promise<void> {
    const { planner, openTexts, onChange } = this.services;
    try {
      const outline = await planner.send(() => {
        this.#nextRound = undefined;
        return { paths: this.paths, open: openTexts() };
      });
      if (!outline) return;
      this.#take(outline);
    } catch (cause) {
      const message = `aspect-weaver cannot analyse this project: ${String(cause)}`;
      this.problems = [{ severity: "error", code: CODES.internal, message, place: undefined, fix: undefined }];
      this.#failedAt = performance.now();
    }
    onChange();
  }

  #take(outline: ProjectOutline): void {
    this.problems = outline.problems;
    const isGood = this.#isGood(outline, () => true);
    if (!isGood && this.#hasGoodOutline) return;
    this.#hasGoodOutline = isGood;
    this.#pointcutMarks = byFile(outline.marks.filter(({ kind }) => kind === "pointcut"));
    if (isGood) this.#joinPointMarks = byFile(outline.marks.filter(({ kind }) => kind !== "pointcut"));
  }

  #isGood({ lacksAdvice, halfTyped, aspectFiles }: Outline, matters: (path: string) => boolean): boolean {
    for (const path of aspectFiles) this.#aspectFiles.add(path);
    return !lacksAdvice && !halfTyped.some(matters);
  }
}

function byFile(marks: readonly Mark[]): Map<string, readonly Mark[]> {
  const pathOf = memoize(realPath);
  return groupBy(marks, ({ place }) => pathOf(place.source.fileName));
}

/** The thread that plans whole projects, one at a time. */
export class PlannerThread {
  #worker: Worker | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  /** The request is made when its turn has come, so that it has the latest text. */
  send(makeRequest: () => PlanRequest): Promise<ProjectOutline | undefined> {
    const answer = this.#queue.then(async () => {
      const request = makeRequest();
      this.#worker ??= new Worker(path.join(__dirname, "planner-thread.js"));
      this.#worker.postMessage(request);
      const [outline] = (await once(this.#worker, "message")) as [ProjectOutline | undefined];
      return outline;
    });
    // Whatever the worker throws ends it, a lack of memory too. The next request starts another.
    this.#queue = answer.catch(() => (this.#worker = undefined));
    return answer;
  }
}
