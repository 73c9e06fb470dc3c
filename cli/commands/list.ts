import {
  describeAdvice,
  describeChain,
  describeJoinPoint,
  distinct,
  inSourceOrder,
  unmatchedAdvice,
} from "../describe.js";
import { conclude, describeDiagnostic } from "../diagnostics.js";
import type { AdviceJson, ListJson } from "../json-shapes.js";
import { adviceLine, appliedAdviceLine, joinPointLine, oneLine } from "../lines.js";
import { fileAndLine } from "../locations.js";
import { diagnosticsOf, openProjects } from "../project.js";
import { count, type Line, styled, type Terminal } from "../terminal.js";
import type { ProjectOption } from "../tsconfig.js";

export function list(options: ProjectOption & { readonly json?: boolean }, terminal: Terminal): number {
  const projects = openProjects(options, terminal);
  const diagnostics = diagnosticsOf(projects);
  const matches = projects.flatMap(({ plan }) => plan.matches);
  const applied = matches
    .toSorted((left, right) => inSourceOrder(left.joinPoint, right.joinPoint))
    .map(({ joinPoint, applications }) => ({
      ...describeJoinPoint(joinPoint, terminal),
      advice: describeChain(applications, terminal),
    }));
  const answer: ListJson = {
    joinPoints: distinct(applied),
    unmatched: distinct(
      projects.flatMap(({ plan }) => unmatchedAdvice(plan)).map((advice) => describeAdvice(advice, terminal)),
    ),
    diagnostics: diagnostics.map((diagnostic) => describeDiagnostic(diagnostic, terminal)),
  };
  if (options.json) terminal.printJson(answer);
  else terminal.print(format(answer));
  return conclude(diagnostics, terminal);
}

function format({ joinPoints, unmatched }: ListJson): Line[] {
  const files = new Set(joinPoints.map(({ location }) => location.file));
  return [
    ...joinPoints.flatMap((joinPoint) => [
      joinPointLine(joinPoint),
      ...joinPoint.advice.map((advice) => ["  ", ...appliedAdviceLine(advice)]),
      "",
    ]),
    ...formatUnmatched(unmatched),
    `${count(joinPoints.length, "advised join point")} in ${count(files.size, "file")}.`,
  ];
}

function formatUnmatched(unmatched: readonly AdviceJson[]): Line[] {
  if (unmatched.length === 0) return [];
  return [
    [styled("yellow", "Advice that matches nothing")],
    ...unmatched.map((advice) => [
      "  ",
      ...adviceLine(advice),
      `  ${oneLine(advice.pointcut)}  `,
      styled("cyan", fileAndLine(advice.location)),
    ]),
    "",
  ];
}
