import { CODES } from "../../transformer/diagnostics/problem.js";
import { Failure } from "../../project/diagnostics.js";
import { describeProfiles } from "../describe.js";
import { conclude, describeDiagnostic, fileAndLine } from "../diagnostics.js";
import type { ReasonJson, SubjectJson, WhyJson } from "../json-shapes.js";
import { adviceLine, appliedAdviceLine, flowLine, joinPointLine, oneLine, profileLines } from "../lines.js";
import { findSourceFile, type OpenProject, openProjects, type ProjectOption } from "../projects.js";
import { type Line, styled, type Terminal } from "../terminal.js";
import { explain } from "../why/explain.js";
import { type Subject, subjectsIn, subjectsNamed } from "../why/subjects.js";

/** `file`, `file:line` and `file:line:column`, as editors and stack traces write a place. */
const PLACE = /^(?<file>.+?):(?<line>\d+)(?::\d+)?$|^(?<whole>.+\.[cm]?[jt]sx?)$/;

export function why(target: string, options: ProjectOption & { readonly json?: boolean }, terminal: Terminal): number {
  const projects = openProjects(options, terminal);
  const project = (projects.length > 1 && projects.find((one) => holds(one, target, terminal))) || projects[0];
  // Of the warnings, only a misspelt name or a script that skips the weaver bears on the answer.
  const diagnostics = project.diagnostics.filter(
    ({ severity, code }) => severity === "error" || code === CODES.unknownType || code === CODES.unwovenScript,
  );
  const answer: WhyJson = {
    subjects: findSubjects(target, project, terminal).map((subject) => explain(subject, project, terminal)),
    ...describeProfiles([project], terminal),
    diagnostics: diagnostics.map((diagnostic) => describeDiagnostic(diagnostic, terminal)),
  };
  if (options.json) terminal.printJson(answer);
  else terminal.print(format(answer));
  return conclude(diagnostics, terminal);
}

function holds(project: OpenProject, target: string, terminal: Terminal): boolean {
  try {
    return findSubjects(target, project, terminal).some(({ kind }) => kind !== "notCompiled");
  } catch (thrown) {
    if (thrown instanceof Failure) return false;
    throw thrown;
  }
}

function findSubjects(target: string, project: OpenProject, terminal: Terminal): Subject[] {
  const { whole, file = whole, line } = PLACE.exec(target)?.groups ?? {};
  if (file === undefined) return subjectsNamed(target, project);
  return subjectsIn(findSourceFile(file, project, terminal), line ? Number(line) : undefined, project, terminal);
}

function format({ subjects, profiles }: WhyJson): Line[] {
  return [...profileLines(profiles), ...subjects.flatMap((subject) => ["", ...formatSubject(subject)]).slice(1)];
}

export function formatSubject({ location, joinPoint, message, advice, rejected, flows = [] }: SubjectJson): Line[] {
  return [
    joinPoint ? joinPointLine(joinPoint) : [styled("cyan", fileAndLine(location))],
    `  ${message}`,
    ...advice.map((applied) => [styled("green", "  yes  "), ...appliedAdviceLine(applied)]),
    ...rejected.flatMap((one) => [[styled("red", "  no   "), ...adviceLine(one)], ...formatReasons(one.reasons)]),
    ...flows.map(flowLine),
  ];
}

/** Each designator once, above all that is wrong with it. */
function formatReasons(reasons: readonly ReasonJson[]): Line[] {
  const headingOf = ({ designator, via }: ReasonJson): string =>
    designator === null ? "" : [...via.map((name) => `${name}()`), oneLine(designator)].join(" > ");
  return reasons.flatMap((reason, index) => {
    const previous = reasons[index - 1];
    const heading = headingOf(reason);
    const isNew = heading !== (previous ? headingOf(previous) : "");
    return [...(isNew ? [[styled("dim", `         ${heading}`)]] : []), `           ${reason.message}`];
  });
}
