import { attempt, type Problem, type Written } from "../../transformer/diagnostics/problem.js";
import { candidatesFor } from "../../transformer/plan/matching.js";
import { Matcher } from "../../transformer/pointcut/match.js";
import type { Pointcut } from "../../transformer/pointcut/syntax/tree.js";
import { unknownNames } from "../../transformer/pointcut/unknown-names.js";
import { errorsIn, Failure, fromProblem } from "../../project/diagnostics.js";
import { conditionOf } from "../conditions.js";
import { describeJoinPoint, distinct, inSourceOrder } from "../describe.js";
import { conclude, describeDiagnostic } from "../diagnostics.js";
import type { MatchJson } from "../json-shapes.js";
import { conditionSpans, joinPointLine } from "../lines.js";
import { diagnosticsOf, type OpenProject, openProjects, type ProjectOption } from "../projects.js";
import { count, type Line, type Terminal } from "../terminal.js";

export function match(text: string, options: ProjectOption & { readonly json?: boolean }, terminal: Terminal): number {
  const projects = openProjects(options, terminal, { needsNoConfig: true });
  const asked = projects.map((project) => ({ project, pointcut: resolve(typedPointcut(text, terminal), project) }));
  const [unknown = [], ...elsewhere] = asked.map(({ project, pointcut }) =>
    unknownNames(pointcut, project.model.world),
  );
  const typos = unknown
    .filter(({ place }) => elsewhere.every((names) => names.some((name) => name.place?.start === place?.start)))
    .map(fromProblem);
  const diagnostics = [...errorsIn(diagnosticsOf(projects)), ...typos];
  const answer: MatchJson = {
    pointcut: text,
    joinPoints: distinct(asked.flatMap(({ project, pointcut }) => select(pointcut, project, terminal))),
    diagnostics: diagnostics.map((diagnostic) => describeDiagnostic(diagnostic, terminal)),
  };
  if (options.json) terminal.printJson(answer);
  else terminal.print(format(answer));
  return conclude(diagnostics, terminal);
}

function typedPointcut(text: string, terminal: Terminal): Written {
  const source = { fileName: terminal.resolve("<pointcut>"), text };
  return {
    text,
    place: { source, start: 0, length: text.length },
    placeOf: (start, end) => ({ source, start, length: end - start }),
  };
}

function resolve(written: Written, { plan, config }: OpenProject): Pointcut {
  const problems: Problem[] = [];
  const pointcut = attempt(
    (problem) => problems.push(problem),
    () => plan.resolver.resolve({ written, folder: config.folder }, undefined, []),
  );
  if (!pointcut) throw new Failure("The pointcut is not valid.", problems.map(fromProblem));
  return pointcut;
}

function select(
  pointcut: Pointcut,
  { model, config, aspects }: OpenProject,
  terminal: Terminal,
): MatchJson["joinPoints"] {
  return candidatesFor([pointcut], model, config, aspects.extents)
    .map((joinPoint) => ({ joinPoint, test: new Matcher(joinPoint, model.world).select(pointcut).test }))
    .filter(({ test }) => test !== false)
    .sort((left, right) => inSourceOrder(left.joinPoint, right.joinPoint))
    .map(({ joinPoint, test }) => ({ ...describeJoinPoint(joinPoint, terminal), condition: conditionOf(test) }));
}

function format({ joinPoints }: MatchJson): Line[] {
  if (joinPoints.length === 0) return ["The pointcut selects no join point."];
  const files = new Set(joinPoints.map(({ location }) => location.file));
  return [
    ...joinPoints.map((joinPoint) => [...joinPointLine(joinPoint), ...conditionSpans(joinPoint.condition)]),
    "",
    `${count(joinPoints.length, "join point")} in ${count(files.size, "file")}.`,
  ];
}
