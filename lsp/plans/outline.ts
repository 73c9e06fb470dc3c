// All that the server keeps of a plan.
import { isError, type Problem, type ProblemKind, type Suggestion } from "../../transformer/diagnostics/problem.js";
import { type Diagnostic, fromProblem } from "../../project/diagnostics.js";
import { realPath } from "../../project/files.js";
import type { PlannedProject } from "../../project/workspace/planned-project.js";
import type { OpenTexts } from "./live-project.js";
import { joinPointMarks, type Mark, plain, pointcutMarks } from "./marks.js";

/** Files are named by their real paths. */
export interface Outline {
  readonly marks: readonly Mark[];
  /** Some advice is left out of the plan, for a mistake in how it is stated. */
  readonly lacksAdvice: boolean;
  /** The open documents that have syntax errors. */
  readonly halfTyped: readonly string[];
  readonly aspectFiles: readonly string[];
}

/** The outline of a whole project. */
export interface ProjectOutline extends Outline {
  readonly problems: readonly EditorProblem[];
}

export interface EditorProblem extends Diagnostic {
  readonly fix: Suggestion | undefined;
}

/** Errors that are about what the advice meets, and leave the plan whole. */
const AFTER_MATCHING: readonly ProblemKind[] = [
  ...(["unknownType", "unmatched", "untestable", "asyncAdvice", "resultType"] as const),
  ...(["unweavable", "declared", "undecidable"] as const),
];

export function outlineOf({ compilation, files, weaver, problems }: PlannedProject, open: OpenTexts): Outline {
  const { analysis } = weaver;
  const isHalfTyped = (path: string): boolean => {
    const file = files.get(path);
    return !!file && compilation.syntaxErrors(file.tree()).length > 0;
  };
  return {
    marks: analysis ? joinPointMarks(analysis) : [],
    lacksAdvice: problems.some((problem) => isError(problem) && !AFTER_MATCHING.includes(problem.kind)),
    halfTyped: [...open.keys()].filter(isHalfTyped),
    aspectFiles: [...new Set(analysis?.aspects.extents.map(({ file }) => file))].map(realPath),
  };
}

export function projectOutlineOf(planned: PlannedProject, open: OpenTexts): ProjectOutline {
  const { analysis } = planned.weaver;
  const outline = outlineOf(planned, open);
  const forEditor = (problem: Problem): EditorProblem => ({
    ...fromProblem(problem),
    place: problem.place && plain(problem.place),
    fix: problem.suggestion && { ...problem.suggestion, place: plain(problem.suggestion.place) },
  });
  return {
    ...outline,
    marks: [...outline.marks, ...(analysis ? pointcutMarks(analysis) : [])],
    problems: planned.problems.map(forEditor),
  };
}
