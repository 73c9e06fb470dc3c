import { diagnosticsOf, openProjects } from "../../project/open.js";
import type { ProjectOption } from "../../project/tsconfig.js";
import { describeBody } from "../body.js";
import {
  describeAdvice,
  describeChain,
  describeJoinPoint,
  distinct,
  inSourceOrder,
  unmatchedAdvice,
} from "../describe.js";
import { conclude, describeDiagnostic } from "../diagnostics.js";
import { describeFlows, flowLines } from "../flows.js";
import type { AdviceJson, ListJson } from "../json-shapes.js";
import { adviceLine, appliedAdviceLine, joinPointLine, oneLine } from "../lines.js";
import { fileAndLine } from "../locations.js";
import { describeProfiles, profileLines } from "../profiles.js";
import { count, type Line, styled, type Terminal } from "../terminal.js";

export function list(options: ProjectOption & { readonly json?: boolean }, terminal: Terminal): number {
  const projects = openProjects(options, terminal);
  const diagnostics = diagnosticsOf(projects);
  const matches = projects.flatMap(({ plan }) => plan.matches.map((match) => ({ ...match, plan })));
  const applied = matches
    .toSorted((left, right) => inSourceOrder(left.joinPoint, right.joinPoint))
    .map(({ joinPoint, applications, plan }) => ({
      ...describeJoinPoint(joinPoint, terminal),
      advice: describeChain(applications, terminal),
      ...describeBody(joinPoint, plan),
    }));
  const answer: ListJson = {
    joinPoints: distinct(applied),
    unmatched: distinct(
      projects.flatMap(({ plan }) => unmatchedAdvice(plan)).map((advice) => describeAdvice(advice, terminal)),
    ),
    ...describeFlows(
      projects.flatMap(({ plan }) => plan.flowEntries),
      terminal,
    ),
    ...describeProfiles(projects, terminal),
    diagnostics: diagnostics.map((diagnostic) => describeDiagnostic(diagnostic, terminal)),
  };
  if (options.json) terminal.printJson(answer);
  else terminal.print(format(answer));
  return conclude(diagnostics, terminal);
}

function format({ joinPoints, unmatched, flows, profiles }: ListJson): Line[] {
  const files = new Set(joinPoints.map(({ location }) => location.file));
  const moved = joinPoints.filter(({ body }) => body?.moves).length;
  return [
    ...joinPoints.flatMap((joinPoint) => [
      joinPointLine(joinPoint),
      ...joinPoint.advice.map((advice) => ["  ", ...appliedAdviceLine(advice)]),
      ...(joinPoint.body?.moves ? [["  ", styled("dim", `The body moves: ${joinPoint.body.reason}.`)]] : []),
      "",
    ]),
    ...flowLines(flows),
    ...formatUnmatched(unmatched),
    ...profileLines(profiles),
    `${count(joinPoints.length, "advised join point")} in ${count(files.size, "file")}.`,
    ...(moved > 0 ? [`The body moves into a function of its own at ${moved}, and stays in place at all others.`] : []),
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
