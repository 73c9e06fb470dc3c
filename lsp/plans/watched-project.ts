// What the server knows of one project: its latest findings, and its last good marks.
import { groupBy } from "../../transformer/collections.js";
import { CODES } from "../../transformer/diagnostics/problem.js";
import { lazy, memoize } from "../../transformer/memo.js";
import { realPath } from "../../project/files.js";
import type { Project } from "../../project/open.js";
import { LiveProject, type OpenTexts, type ProjectPaths } from "./live-project.js";
import type { Mark } from "./marks.js";
import { type Finding, type Outline, outlineOf, type Survey } from "./outline.js";
import type { Surveyor } from "./surveyor.js";

/** One file's join points, planned on this thread and at once. */
export interface Glance {
  /** Undefined if there is no plan at all. */
  readonly project: Project | undefined;
  /** No mistake in the config, in an aspect or in the file's syntax hides any advice. */
  readonly isGood: boolean;
}

/** What all the projects of a workspace share. */
export interface Surroundings {
  readonly surveyor: Surveyor;
  openTexts(): OpenTexts;
  /** A project's findings and marks may now be others. */
  onChange(): void;
}

/** A survey that has failed is likely to fail again. */
const RETRY_MS = 10_000;

export class WatchedProject {
  findings: readonly Finding[] = [];
  readonly #live = lazy(() => new LiveProject(this.paths));
  /** By real path. Until there has been a good plan, they are those of the latest. */
  #joinPointMarks = new Map<string, readonly Mark[]>();
  #pointcutMarks = new Map<string, readonly Mark[]>();
  #hasGoodSurvey = false;
  readonly #wellGlanced = new Set<string>();
  /** A class that is half typed may not show as the aspect that it was. */
  readonly #aspectFiles = new Set<string>();
  #nextSurvey: Promise<void> | undefined;
  #failedAt = -Infinity;

  constructor(
    readonly paths: ProjectPaths,
    private readonly surroundings: Surroundings,
  ) {}

  /** Settles once all that has happened so far is surveyed. All who ask during one survey share the next. */
  async catchUp(): Promise<void> {
    if (performance.now() - this.#failedAt > RETRY_MS) await (this.#nextSurvey ??= this.#survey());
  }

  close(): Promise<unknown> {
    return this.surroundings.surveyor.send(() => ({ paths: this.paths }));
  }

  glance(path: string): Glance {
    const [live, open] = [this.#live(), this.surroundings.openTexts()];
    const planned = live.plan(open, path);
    const outline = outlineOf(planned, open);
    const isGood = this.#isGood(outline, (file) => file === path || this.#aspectFiles.has(file));
    if (isGood) this.#wellGlanced.add(path);
    const hasBetter = !isGood && (this.#hasGoodSurvey || this.#wellGlanced.has(path));
    if (!hasBetter) this.#joinPointMarks.set(path, outline.marks);

    const { compilation, program, weaver } = planned;
    return {
      isGood,
      project: weaver.analysis && { ...weaver.analysis, ts: live.ts, compilation, program, weaver, diagnostics: [] },
    };
  }

  /** They may be of an earlier text. To count join points takes the whole project, so only aspects wait for it. */
  async marksIn(path: string, isSource: boolean): Promise<Mark[]> {
    if (isSource) this.glance(path);
    const ofJoinPoints = this.#joinPointMarks.get(path) ?? [];
    if (!isSource || this.#aspectFiles.has(path) || this.#pointcutMarks.has(path)) await this.catchUp();
    return [...ofJoinPoints, ...(this.#pointcutMarks.get(path) ?? [])];
  }

  async #survey(): Promise<void> {
    const { surveyor, openTexts, onChange } = this.surroundings;
    try {
      const survey = await surveyor.send(() => {
        this.#nextSurvey = undefined;
        return { paths: this.paths, open: openTexts() };
      });
      if (!survey) return;
      this.#take(survey);
    } catch (cause) {
      const message = `aspect-weaver cannot plan this project: ${String(cause)}`;
      this.findings = [{ severity: "error", code: CODES.internal, message, place: undefined, fix: undefined }];
      this.#failedAt = performance.now();
    }
    onChange();
  }

  #take(survey: Survey): void {
    this.findings = survey.findings;
    const isGood = this.#isGood(survey, () => true);
    if (!isGood && this.#hasGoodSurvey) return;
    this.#hasGoodSurvey = isGood;
    this.#pointcutMarks = byFile(survey.marks.filter(({ kind }) => kind === "pointcut"));
    if (isGood) this.#joinPointMarks = byFile(survey.marks.filter(({ kind }) => kind !== "pointcut"));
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
