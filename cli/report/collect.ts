import path from "node:path";
import { groupBy } from "../../transformer/collections.js";
import type { Place } from "../../transformer/diagnostics/problem.js";
import { readPackageJson } from "../../transformer/package-json.js";
import { relativePath } from "../../transformer/paths.js";
import type { Advice } from "../../transformer/plan/advice.js";
import { withEntries } from "../../transformer/plan/flows.js";
import type { Match, Plan } from "../../transformer/plan/index.js";
import { conditionOf } from "../conditions.js";
import {
  describeAdvice,
  describeAnnotation,
  describeJoinPoint,
  describeProfiles,
  inSourceOrder,
  startsBeforeBody,
} from "../describe.js";
import { lineAndColumn, linesOf } from "../diagnostics.js";
import { annotationText } from "../lines.js";
import type { OpenProject } from "../projects.js";
import type { Terminal } from "../terminal.js";
import type { ChainLink, ReportData, ReportFile, ReportJoinPoint } from "./page/data.js";

/** Paths are relative to the config, so that the page is the same wherever the command was run. */
export function collectReport(project: OpenProject, terminal: Terminal): ReportData {
  const { config, model, diagnostics } = project;
  const plan = withFlowStarts(project.plan);
  const { profiles } = describeProfiles([project], terminal);
  const at = (place: Place | undefined): string =>
    place
      ? `${relativePath(config.folder, place.source.fileName)}:${lineAndColumn(place.source, place.start).line}`
      : "";
  const aspects = [...new Set(plan.advice.map(({ aspect }) => aspect.code))];
  const matchesByFile = groupBy(plan.matches, ({ joinPoint }) => joinPoint.file);
  return {
    title: readPackageJson(config.folder)?.name ?? path.basename(config.folder),
    profiles: profiles && { active: profiles.active, off: profiles.off.map(({ aspect }) => aspect) },
    aspects: aspects.map(({ name }) => name),
    advice: plan.advice.map((advice) => {
      const { method, kind, mode, pointcut } = describeAdvice(advice, terminal);
      const aspect = aspects.indexOf(advice.aspect.code);
      const statedAt = at(advice.definition.place);
      return { aspect, method, kind, mode, pointcut, statedAt, startsBeforeBody: startsBeforeBody({ kind }) };
    }),
    files: model.files.map(({ fileName, start }): ReportFile => {
      const matches = matchesByFile.get(fileName) ?? [];
      return {
        path: relativePath(config.folder, fileName),
        lines: matches.length > 0 ? linesOf(start.source) : [],
        joinPoints: matches
          .toSorted((left, right) => inSourceOrder(left.joinPoint, right.joinPoint))
          .map((match) => collectJoinPoint(match, plan.advice, terminal)),
      };
    }),
    problems: diagnostics.map(({ severity, message, place }) => ({ severity, message, at: at(place) })),
  };
}

/** White space and comments, which a node's range starts with. */
const TRIVIA = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;

function collectJoinPoint(
  { joinPoint, applications }: Match,
  allAdvice: readonly Advice[],
  terminal: Terminal,
): ReportJoinPoint {
  const { kind, declaringType, name, signature, location } = describeJoinPoint(joinPoint, terminal);
  const { source } = joinPoint.place();
  const { pos, end } = joinPoint.range;
  TRIVIA.lastIndex = pos;
  const start = pos + (TRIVIA.exec(source.text)?.[0].length ?? 0);
  return {
    kind,
    label: `${declaringType.split(".").at(-1)}.${name}`,
    signature: kind === "handler" ? `${declaringType}.${name}` : signature,
    line: location.line,
    firstLine: Math.min(lineAndColumn(source, start).line, location.line),
    lastLine: lineAndColumn(source, end).line,
    chain: applications.map((application): ChainLink => {
      const [advice, condition] = [allAdvice.indexOf(application.advice), conditionOf(application.test)];
      const { annotation } = describeAnnotation(application, terminal);
      if (annotation) return [advice, condition, annotationText(annotation)];
      return condition === null ? [advice] : [advice, condition];
    }),
  };
}

/** The advice and matches of a plan, with the start of each flow as one more advice, for a view that draws the nesting. */
function withFlowStarts({ advice, matches, flowEntries }: Plan): Pick<Plan, "advice" | "matches"> {
  const shown = new Map<string, Advice>();
  const entries = flowEntries.map((entry) => {
    const { flow, application } = entry;
    const { definition } = application.advice;
    const method = { ...definition.method, text: "start" };
    if (!shown.has(flow.key)) shown.set(flow.key, { ...application.advice, definition: { ...definition, method } });
    return { ...entry, application: { ...application, advice: shown.get(flow.key) as Advice } };
  });
  return { advice: [...advice, ...shown.values()], matches: withEntries(matches, entries) };
}
