import { groupBy } from "../collections.js";
import { attempt, refuse, type Report } from "../diagnostics/problem.js";
import {
  type FieldAccess,
  type Flavor,
  isAsync,
  labelOf,
  type SignatureText,
  type StaticJoinPoint,
} from "../model/join-points.js";
import type { ProgramModel, ProjectFile } from "../model/program.js";
import type { TypeWorld } from "../model/types.js";
import { walk } from "../pointcut/test.js";
import type { Application } from "./apply.js";
import { mostSpecificFirst } from "./error-filters.js";
import { flavorAt, followingAt, resultKindOf } from "./later-results.js";
import { markersOf } from "./markers.js";
import type { Match } from "./matching.js";
import { planOptions, signatureNumberOf } from "./options.js";
import { inPlaceOf, placementOf, whyAdviceMoves } from "./placement.js";
import { type AdviceCall, type Layer, partsOfSite, type SitePlan } from "./plan.js";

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
  const needsFlavor = !onlyPrecedes || mayWait || shape?.canReadArguments === false;
  // What a rejection handler returns may be a promise, which says whether the error is handled.
  const ofHandler = joinPoint.kind === "handler" && joinPoint.isRejection ? "open" : "sync";
  const flavor = !needsFlavor ? "sync" : member ? flavorAt(member, applications) : ofHandler;
  const layers = layersOf(
    applications,
    (one) => callOf(one, joinPoint, flavor, signatureNumberOf(one, applications)),
    world,
  );

  const used = new Set<string>();
  for (const part of partsOfSite({ layers, markers: [] })) walk(part, ({ kind: name }) => used.add(name));
  const adviceMoves = whyAdviceMoves(
    applications.map(({ advice }) => advice),
    joinPoint,
    flavor,
    shape,
  );
  const surrounds = adviceMoves !== undefined || layers.some((layer) => layer.kind === "around");
  const watchesPromise = !onlyPrecedes && (flavor === "promise" || flavor === "open");
  const mayReportErrors = watchesPromise || applications.some(({ advice }) => advice.definition.mode !== "inline");
  const makesJoinPoint = used.has("joinPoint") || surrounds || mayReportErrors;
  const readsArguments = makesJoinPoint || used.has("argument") || used.has("argumentCount");
  const markers = makesJoinPoint ? markersOf(joinPoint, applications, world) : [];

  return {
    kind,
    range: joinPoint.range,
    access: accessAt(joinPoint),
    typeName: (member?.declaringType ?? joinPoint.within()[0])?.name ?? "",
    name: member?.name ?? "catch",
    flavor,
    promisesResult: flavor === "promise" && !member?.signature().returnType().nullable,
    signature: makesJoinPoint ? signatureAt(joinPoint) : undefined,
    resultKind: resultKindOf(surrounds ? member : undefined),
    markers,
    options: makesJoinPoint ? planOptions(applications) : [],
    hasTarget: joinPoint.targetType() !== undefined,
    readsThis: used.has("this"),
    argumentSource: shape?.argumentSource ?? "object",
    thisAccess: shape?.thisAccess ?? "free",
    isHoisted: file.isHoisted(joinPoint.range),
    ...placementOf(joinPoint, shape, { layers, flavor, adviceMoves, readsArguments, isMarked: markers.length > 0 }),
  };
}

function signatureAt(joinPoint: StaticJoinPoint): SignatureText {
  if (joinPoint.kind !== "call") return joinPoint.signatureText();
  const caller = joinPoint.withinCode().find(({ modifiers }) => !modifiers.has("callback"));
  const segments = caller ? [...caller.declaringType.segments, caller.name] : joinPoint.within()[0]?.segments;
  return { ...joinPoint.signatureText(), caller: segments?.join(".") };
}

function layersOf(
  applications: readonly Application[],
  call: (application: Application) => AdviceCall,
  world: TypeWorld,
): Layer[] {
  return applications.flatMap((application): Layer | [] => {
    const { definition, aspect } = application.advice;
    if (definition.kind !== "recover") return { kind: definition.kind, calls: [call(application)] };
    const rivals = applications.filter(
      ({ advice }) => advice.aspect === aspect && advice.definition.kind === "recover",
    );
    const [first, ...others] = rivals[0] === application ? mostSpecificFirst(rivals, world).map(call) : [];
    return first ? { kind: "recover", calls: [first, ...others] } : [];
  });
}

function callOf(
  { advice, test, args }: Application,
  joinPoint: StaticJoinPoint,
  flavor: Flavor,
  signature: number,
): AdviceCall {
  const { member } = joinPoint;
  const { kind, method, mode, once, follow = false } = advice.definition;
  const inPlace = kind === "around" ? inPlaceOf(advice, joinPoint, flavor) : undefined;
  const canWait = isAsync(flavor) || (flavor === "open" && kind !== "before");
  const isAwaited = canWait && advice.method.async !== "no" && mode !== "detached";
  return {
    aspect: advice.aspectIndex,
    signature,
    method: method.text,
    test,
    args: args.map((value) => (value.kind === "joinPoint" ? { ...value, signature } : value)),
    isAwaited,
    isGenerator: advice.method.isGenerator,
    inPlace: inPlace && "kind" in inPlace ? inPlace : undefined,
    follows: followingAt(advice, member),
    followsEach: follow && (flavor === "open" || flavor === "promise"),
    isQuiet: kind !== "around" && advice.method.isQuiet(),
    mode,
    once,
  };
}

/** Undefined at any join point but a read or a write. Refuses one that cannot be woven. */
export function accessAt(joinPoint: StaticJoinPoint): FieldAccess | undefined {
  const access = "access" in joinPoint ? joinPoint.access() : undefined;
  if (!access || "form" in access) return access;
  const message = `${labelOf(joinPoint)} cannot take advice where ${access.obstacle}. ${access.fix}, or narrow the pointcut.`;
  return refuse("unweavable", joinPoint.place(), message);
}
