// The plan's join points and advice as plain data, which every command prints in its own way.
import { hasProfiles } from "../transformer/config/profiles.js";
import type { StaticJoinPoint } from "../transformer/model/join-points.js";
import type { Advice } from "../transformer/plan/advice.js";
import type { Application } from "../transformer/plan/apply.js";
import type { FlowEntry } from "../transformer/plan/flows.js";
import type { Plan } from "../transformer/plan/index.js";
import { mergedOptions } from "../transformer/plan/options.js";
import { printSegments } from "../transformer/pointcut/syntax/segments.js";
import { conditionOf } from "./conditions.js";
import { locate } from "./diagnostics.js";
import type {
  AdviceJson,
  AnnotationJson,
  AppliedAdviceJson,
  FlowStartJson,
  JoinPointJson,
  PassedOverJson,
  ProfilesJson,
} from "./json-shapes.js";
import type { OpenProject } from "./projects.js";
import type { Terminal } from "./terminal.js";

export function describeJoinPoint(joinPoint: StaticJoinPoint, terminal: Terminal): JoinPointJson {
  const { declaringType: plain, name, returnType, parameterTypes } = joinPoint.signatureText();
  // As a pointcut writes it, so that it can be pasted into one.
  const declaringType = printSegments(plain.split("."));
  const parameters = joinPoint.member?.isField ? "" : `(${parameterTypes.join(", ")})`;
  return {
    kind: joinPoint.kind,
    declaringType,
    name,
    signature: `${returnType} ${declaringType}.${name}${parameters}`,
    location: locate(joinPoint.place(), terminal),
  };
}

export function describeAdvice({ aspect, definition }: Advice, terminal: Terminal): AdviceJson {
  return {
    aspect: aspect.code.name,
    method: definition.method.text,
    kind: definition.kind,
    mode: definition.mode,
    pointcut: definition.pointcut.written.text,
    location: locate(definition.place, terminal),
  };
}

export function startsBeforeBody({ kind }: Pick<AdviceJson, "kind">): boolean {
  return kind === "around" || kind === "before";
}

/** In the order in which they start: inward to the body, then outward. `applications` are outermost first. */
export function describeChain(applications: readonly Application[], terminal: Terminal): AppliedAdviceJson[] {
  const nested = applications.map((application, depth) => ({
    ...describeAdvice(application.advice, terminal),
    depth,
    condition: conditionOf(application.test),
    ...describeAnnotation(application, terminal),
  }));
  return [...nested.filter(startsBeforeBody), ...nested.filter((advice) => !startsBeforeBody(advice)).reverse()];
}

export function describeAnnotation(application: Application, terminal: Terminal): { annotation?: AnnotationJson } {
  const use = application.annotated?.uses.at(-1);
  if (!use) return {};
  const { values, code, isComplete } = mergedOptions(application);
  const computed = isComplete ? code : { ...code, "...": "" };
  return { annotation: { name: use.name, location: locate(use.place(), terminal), options: values, computed } };
}

/** Nothing where there are none. */
export function describePassedOver(plans: readonly Plan[], terminal: Terminal): { passedOver?: PassedOverJson[] } {
  const passedOver = plans
    .flatMap((plan) => plan.passedOver)
    .toSorted((left, right) => inSourceOrder(left.joinPoint, right.joinPoint))
    .map(({ joinPoint, use, cause }) => ({
      joinPoint: describeJoinPoint(joinPoint, terminal),
      annotation: use.name,
      reason: `it ${cause}`,
    }));
  return passedOver.length > 0 ? { passedOver: distinct(passedOver) } : {};
}

export function unmatchedAdvice({ advice, matches }: Plan): Advice[] {
  const applied = new Set(matches.flatMap(({ applications }) => applications.map((application) => application.advice)));
  return advice.filter((one) => !applied.has(one));
}

/** By file, then by place in the file. */
export function inSourceOrder(left: StaticJoinPoint, right: StaticJoinPoint): number {
  if (left.file !== right.file) return left.file < right.file ? -1 : 1;
  return left.place().start - right.place().start;
}

/** Projects may share files and a config, and then say the same of them. */
export function distinct<T>(items: readonly T[], keyOf: (item: T) => unknown = (item) => item): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(keyOf(item)), item])).values()];
}

/** Where the flows of `cflow` and `cflowbelow` start. Nothing where there are none. */
export function describeFlows(entries: readonly FlowEntry[], terminal: Terminal): { flows?: FlowStartJson[] } {
  const starts = entries
    .toSorted((left, right) => inSourceOrder(left.joinPoint, right.joinPoint))
    .map(({ flow, joinPoint, application }) => ({
      flow: flow.text,
      joinPoint: describeJoinPoint(joinPoint, terminal),
      condition: conditionOf(application.test),
    }));
  return starts.length > 0 ? { flows: distinct(starts) } : {};
}

/** Nothing for projects that have no profiles. */
export function describeProfiles(projects: readonly OpenProject[], terminal: Terminal): { profiles?: ProfilesJson } {
  const project = projects.find(({ aspects }) => hasProfiles(aspects.definitions));
  if (!project) return {};
  const off = projects
    .flatMap(({ plan }) => plan.off)
    .map(({ code, profiles = [], place }) => ({ aspect: code.name, profiles, location: locate(place, terminal) }));
  return { profiles: { active: project.config.profiles, off: distinct(off) } };
}
