import { attempt, refuse, type Report } from "../diagnostics/problem.js";
import { groupBy } from "../group-by.js";
import type { CompilableAdvice } from "../model/aspects.js";
import { type Flavor, isAsync, labelOf } from "../model/join-points.js";
import type { ProgramModel, ProjectFile } from "../model/program.js";
import type { TypeWorld } from "../model/types.js";
import { walk } from "../pointcut/test.js";
import type { Advice } from "./advice.js";
import type { Application } from "./apply.js";
import { mostSpecificFirst } from "./error-filters.js";
import { markersOf } from "./markers.js";
import type { Match } from "./matching.js";
import { type AdviceCall, type Layer, needsContinuation, partsOfSite, type SitePlan } from "./plan.js";

/** By file. */
export function planSites(
  matches: readonly Match[],
  { files, world }: ProgramModel,
  report: Report,
): Map<string, SitePlan[]> {
  const byFile = groupBy(matches, ({ joinPoint }) => joinPoint.file);
  return new Map(
    files.flatMap((file) => {
      const sites = byFile
        .get(file.fileName)
        ?.flatMap((match) => attempt(report, () => planSite(match, file, world)) ?? []);
      return sites ? [[file.fileName, sites] as const] : [];
    }),
  );
}

function planSite({ joinPoint, applications }: Match, file: ProjectFile, world: TypeWorld): SitePlan {
  const { member, kind } = joinPoint;
  const onlyPrecedes = applications.every(({ advice }) => advice.definition.kind === "before");
  const mayWait = applications.some(({ advice }) => advice.method.async !== "no");
  const shape = joinPoint.kind === "execution" ? joinPoint.shape() : undefined;
  const flavor = member && (!onlyPrecedes || mayWait || shape?.canReadArguments === false) ? member.flavor() : "sync";
  const layers = layersOf(applications, flavor, world);

  const used = new Set<string>();
  for (const part of partsOfSite({ layers, markers: [] })) walk(part, ({ kind: name }) => used.add(name));
  const splits = layers.some((layer) => needsContinuation(layer, flavor));
  const watchesPromise = !onlyPrecedes && (flavor === "promise" || flavor === "open");
  const mayReportErrors = watchesPromise || applications.some(({ advice }) => advice.definition.mode !== "inline");
  const makesJoinPoint = used.has("joinPoint") || splits || mayReportErrors;
  const readsArguments = makesJoinPoint || used.has("argument") || used.has("argumentCount");
  const movesBody =
    !!shape && (splits || (!onlyPrecedes && !shape.canNest) || (readsArguments && !shape.canReadArguments));
  const limits = shape?.limits();
  const limit = (movesBody && limits?.moving) || ((movesBody || readsArguments) && limits?.arguments);
  if (limit)
    refuse("unweavable", joinPoint.place(), `${labelOf(joinPoint)} cannot take this advice, because ${limit}.`);

  return {
    kind,
    range: joinPoint.range,
    typeName: (member?.declaringType ?? joinPoint.within()[0])?.name ?? "",
    name: member?.name ?? "catch",
    flavor,
    promisesResult: flavor === "promise" && !member?.signatures()[0].returnType().nullable,
    signature: makesJoinPoint ? joinPoint.signatureText() : undefined,
    markers: makesJoinPoint ? markersOf(joinPoint, applications, world) : [],
    hasTarget: joinPoint.targetType() !== undefined,
    readsThis: used.has("this"),
    readsArguments,
    argumentSource: shape?.argumentSource ?? "object",
    thisAccess: shape?.thisAccess ?? "free",
    movesBody,
    bindsInBody:
      !movesBody && readsArguments && !!shape && shape.argumentSource !== "object" && shape.parameters !== "plain",
    isHoisted: file.isHoisted(joinPoint.range),
    layers,
  };
}

function layersOf(applications: readonly Application[], flavor: Flavor, world: TypeWorld): Layer[] {
  return applications.flatMap((application): Layer | [] => {
    const { definition, aspect } = application.advice;
    if (definition.kind !== "recover") return { kind: definition.kind, calls: [callOf(application, flavor)] };
    const rivals = applications.filter(
      ({ advice }) => advice.aspect === aspect && advice.definition.kind === "recover",
    );
    const [first, ...others] =
      rivals[0] === application ? mostSpecificFirst(rivals, world).map((rival) => callOf(rival, flavor)) : [];
    return first ? { kind: "recover", calls: [first, ...others] } : [];
  });
}

function callOf({ advice, test, args }: Application, flavor: Flavor): AdviceCall {
  const { kind, method, mode, once } = advice.definition;
  const canWait = isAsync(flavor) || (flavor === "open" && kind !== "before");
  const isAwaited = canWait && advice.method.async !== "no" && mode !== "detached";
  return {
    aspect: advice.aspectIndex,
    method: method.text,
    test,
    args,
    isAwaited,
    isGenerator: advice.method.isGenerator,
    compiled: compiledAt(advice, flavor),
    mode,
    once,
  };
}

function compiledAt({ definition, method, parameters }: Advice, flavor: Flavor): CompilableAdvice | undefined {
  if (definition.kind !== "around" || parameters[0]?.source !== "joinPoint") return undefined;
  // The runtime needs the join point to wait for a `yield`, and to tell what the advice returns from what it was given.
  if (method.isGenerator ? flavor !== "sync" : flavor === "promise") return undefined;
  const compilable = method.compilable();
  return compilable?.name === definition.method.text ? compilable : undefined;
}
