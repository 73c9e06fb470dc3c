import type { StaticJoinPoint } from "../../transformer/model/join-points.js";
import type { Plan } from "../../transformer/plan/index.js";
import {
  describeAdvice,
  describeChain,
  describeFlows,
  describeJoinPoint,
  describePassedOver,
  describeProfiles,
  distinct,
  inSourceOrder,
  unmatchedAdvice,
} from "../describe.js";
import { conclude, describeDiagnostic, fileAndLine } from "../diagnostics.js";
import type { AdviceJson, BodyJson, ListJson, PassedOverJson } from "../json-shapes.js";
import { adviceLine, appliedAdviceLine, flowLines, joinPointLine, oneLine, profileLines } from "../lines.js";
import { diagnosticsOf, openProjects, type ProjectOption } from "../projects.js";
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
    ...describePassedOver(
      projects.map(({ plan }) => plan),
      terminal,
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

function format({ joinPoints, unmatched, passedOver, flows, profiles }: ListJson): Line[] {
  const files = new Set(joinPoints.map(({ location }) => location.file));
  const moved = joinPoints.filter(({ body }) => body?.moves).length;
  return [
    ...joinPoints.flatMap((joinPoint) => [
      joinPointLine(joinPoint),
      ...joinPoint.advice.map((advice) => ["  ", ...appliedAdviceLine(advice)]),
      ...(joinPoint.body?.moves ? [["  ", styled("dim", `The body moves: ${joinPoint.body.reason}.`)]] : []),
      "",
    ]),
    ...formatPassedOver(passedOver),
    ...flowLines(flows),
    ...formatUnmatched(unmatched),
    ...profileLines(profiles),
    `${count(joinPoints.length, "advised join point")} in ${count(files.size, "file")}.`,
    ...(moved > 0 ? [`The body moves into a function of its own at ${moved}, and stays in place at all others.`] : []),
  ];
}

function formatPassedOver(passedOver: readonly PassedOverJson[] = []): Line[] {
  if (passedOver.length === 0) return [];
  return [
    [styled("yellow", "Passed over by the annotation of their class")],
    ...passedOver.flatMap(({ joinPoint, annotation, reason }) => [
      joinPointLine(joinPoint),
      `  @${annotation}: ${reason}`,
    ]),
    "",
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

/** Whether the body of a function moves, where there is a question of that. */
function describeBody({ kind, file, range }: StaticJoinPoint, plan: Plan): { body?: BodyJson } {
  const site = plan.files
    .get(file)
    ?.sites.find((one) => one.kind === kind && one.range.pos === range.pos && one.range.end === range.end);
  if (site?.movesBecause) return { body: { moves: true, reason: site.movesBecause } };
  return site?.inPlace
    ? { body: { moves: false, reason: "its around advice runs before and after the body, which stays in place" } }
    : {};
}
