// At a function, the answer of `why`. At an advice or a pointcut, its join points.
import { type Hover, MarkupKind, type Position, type Range } from "vscode-languageserver";
import { kindsAskedFor } from "../../transformer/plan/matching.js";
import { realPath } from "../../project/files.js";
import { formatSubject } from "../../cli/commands/why.js";
import { fileAndLine, locate } from "../../cli/diagnostics.js";
import type { OpenProject } from "../../cli/projects.js";
import { type Line, Terminal } from "../../cli/terminal.js";
import { explain } from "../../cli/why/explain.js";
import { subjectOf } from "../../cli/why/subjects.js";
import { type OpenFile, rangeIn } from "../documents.js";
import { covers } from "../plans/marks.js";
import type { ShownMark } from "../workspace.js";
import { titleOf } from "./lenses.js";

const MAX_LISTED = 12;

export interface Explanation {
  readonly text: string;
  readonly range: Range;
}

export function explainJoinPoint(project: OpenProject, file: OpenFile, position: Position): Explanation | undefined {
  const { model, plan, config } = project;
  const offset = file.document.offsetAt(position);
  const wanted = { ...kindsAskedFor(plan.advice.map(({ pointcut }) => pointcut)), callbacks: true };
  const compiled = model.files.find(({ fileName }) => realPath(fileName) === file.path);
  const advised = new Set(plan.matches.map(({ joinPoint }) => joinPoint));
  // A word on every call would be in the way.
  const here = [...new Set([...advised, ...(compiled?.joinPoints(wanted) ?? [])])]
    .filter((joinPoint) => advised.has(joinPoint) || joinPoint.kind === "execution")
    .filter((joinPoint) => covers(joinPoint.place(), offset));
  const place = here[0]?.place();
  if (!place) return undefined;

  const terminal = Terminal.detached(config.folder);
  const lines = here.flatMap((joinPoint) => {
    const subject = explain(subjectOf(joinPoint), project, terminal);
    const rejected = subject.rejected.slice(0, MAX_LISTED);
    return [...formatSubject({ ...subject, rejected }), ...andMore(subject.rejected), ""];
  });
  return {
    text: terminal.textOf(lines).trimEnd(),
    range: rangeIn(file.document, place.start, place.start + place.length),
  };
}

export function explainMark(mark: ShownMark, folder: string): Explanation {
  const terminal = Terminal.detached(folder);
  const listed = mark.targets
    .slice(0, MAX_LISTED)
    .map(({ label, place }) => `  ${label}  ${fileAndLine(locate(place, terminal))}`);
  const title = mark.kind === "pointcut" ? titleOf(mark) : "Until the errors are fixed, this may be out of date:";
  return { text: terminal.textOf([title, ...listed, ...andMore(mark.targets)]).trimEnd(), range: mark.location.range };
}

function andMore({ length }: readonly unknown[]): Line[] {
  return length > MAX_LISTED ? [`  and ${length - MAX_LISTED} more`] : [];
}

/** In Markdown the text is fenced by more backticks than it has in a row, so that none of it is read as markup. */
export function hoverOf({ text, range }: Explanation, takesMarkdown: boolean): Hover {
  if (!takesMarkdown) return { range, contents: { kind: MarkupKind.PlainText, value: text } };
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length + 1), 3));
  return { range, contents: { kind: MarkupKind.Markdown, value: `${fence}text\n${text}\n${fence}` } };
}
