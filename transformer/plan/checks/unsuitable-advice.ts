// Advice that a pointcut puts where it cannot work.
import { groupBy } from "../../collections.js";
import { error, type Problem, type ProblemKind } from "../../diagnostics/problem.js";
import { listFew, quote } from "../../diagnostics/suggest.js";
import type { AdviceKind } from "../../model/aspects.js";
import { isAsync, isGenerator, labelOf, type Member, type StaticJoinPoint } from "../../model/join-points.js";
import { elementOf, type Type, type TypeWorld } from "../../model/types.js";
import { testType } from "../../pointcut/match-value.js";
import { sizeOf, walk } from "../../pointcut/test.js";
import type { Advice } from "../advice.js";
import { type Application, isAnything } from "../apply.js";
import type { FlowEntry } from "../flows.js";
import { laterValueTypes } from "../later-results.js";
import type { Match } from "../matching.js";
import { unsupported } from "../serving.js";

interface UnsuitableAdvice extends Unsuitability {
  readonly advice: Advice;
  readonly joinPoint: StaticJoinPoint;
}

/** The join points that one diagnostic lists. */
const SHOWN = 3;
/** The parts of the run-time test of one advice at one join point. */
const MAX_TEST_SIZE = 10_000;

/** One diagnostic for each advice and cause, however many join points it concerns. Annotations have their own. */
export function findUnsuitableAdvice(matches: readonly Match[], world: TypeWorld): Problem[] {
  const unsuitable = matches.flatMap(({ joinPoint, applications }) =>
    applications.flatMap((one) => (one.annotated ? [] : (findUnsuitable(one, joinPoint, world) ?? []))),
  );
  return [...groupBy(unsuitable, ({ advice }) => advice).values()]
    .flatMap((ofAdvice) => [...groupBy(ofAdvice, ({ cause }) => cause).values()])
    .map(problemOf);
}

/** Flows that cannot start where their pointcut says. */
export function findUnsuitableFlows(entries: readonly FlowEntry[], world: TypeWorld): Problem[] {
  return [...groupBy(entries, ({ flow }) => flow)].flatMap(([{ use, text }, ofFlow]) => {
    const unfit = ofFlow.find(({ joinPoint }) => obstacleAt(joinPoint))?.joinPoint;
    if (unfit)
      return error("adviceKind", use.place, `${quote(text)} cannot start at ${labelOf(unfit)}, ${obstacleAt(unfit)}`);
    const matches = ofFlow.map(({ joinPoint, application }) => ({ joinPoint, applications: [application] }));
    return findUnsuitableAdvice(matches, world);
  });
}

function obstacleAt({ kind, member }: StaticJoinPoint): string | undefined {
  if (kind === "handler") return "which is a catch block. Start it at the function around that.";
  const isConstructor = kind === "execution" && member.isConstructor;
  return isConstructor ? "which is the body of a constructor. Start it at call(Type.new(..))." : undefined;
}

function problemOf(group: readonly UnsuitableAdvice[]): Problem {
  const { kind, advice, cause, fix } = group[0] as UnsuitableAdvice;
  const places = group.map((one, index) => (index < SHOWN ? describePlace(one) : ""));
  return error(kind, advice.definition.place, `The advice ${advice.name} ${cause}: ${listFew(places, SHOWN)}. ${fix}`);
}

function describePlace({ joinPoint, detail }: UnsuitableAdvice): string {
  const { file, line } = joinPoint.signatureText();
  return `${labelOf(joinPoint)} (${file}:${line}${detail ? `, ${detail}` : ""})`;
}

export function findUnsuitable(
  application: Application,
  joinPoint: StaticJoinPoint,
  world: TypeWorld,
): UnsuitableAdvice | undefined {
  const { advice } = application;
  const finding =
    unsupported(application, joinPoint, world) ??
    wrongKind(advice, joinPoint) ??
    cannotFollow(advice, joinPoint) ??
    wrongTiming(advice, joinPoint) ??
    wrongResult(advice, joinPoint, world) ??
    untestable(application) ??
    oversized(application);
  return finding && { ...finding, advice, joinPoint };
}

function givesResult({ definition: { kind } }: Advice): boolean {
  return kind === "around" || kind === "recover";
}

function wrongKind(advice: Advice, joinPoint: StaticJoinPoint): Unsuitability | undefined {
  const { kind } = advice.definition;
  if (joinPoint.kind === "handler" && kind !== "before" && kind !== "afterReturning") {
    return {
      kind: "adviceKind",
      cause: `is ${kind} advice, and a catch block takes before and afterReturning advice only`,
      fix: "Make it before advice, or afterReturning to see the errors that the block does not throw again.",
    };
  }
  if (joinPoint.kind !== "execution" || !joinPoint.member.isConstructor) return undefined;
  if (givesResult(advice)) {
    const fix = "Use before, after, afterReturning or afterThrowing, or advise call(Type.new(..)).";
    return { kind: "adviceKind", cause: `is ${kind} advice, which a constructor cannot take`, fix };
  }
  const { obstacle } = joinPoint.shape();
  return obstacle === undefined
    ? undefined
    : { kind: "unweavable", cause: "cannot be woven into a constructor", fix: `That is because ${obstacle}.` };
}

function cannotFollow(
  { definition: { follow, kind, serves }, method }: Advice,
  { member }: StaticJoinPoint,
): Unsuitability | undefined {
  if (!follow || serves) return undefined;
  if (member?.isField)
    return { kind: "adviceKind", cause: "cannot follow the value of a field", fix: "Remove 'follow'." };
  if (kind === "before") {
    return { kind: "adviceKind", cause: "runs before there is a result to follow", fix: "Remove 'follow'." };
  }
  if (kind !== "around" || method.isGenerator) return undefined;
  const fix = "Write it as a generator that does 'yield jp.proceed()', or remove 'follow'.";
  return { kind: "adviceKind", cause: "can follow a result only at a 'yield'", fix };
}

const INSTEAD_OF_ASYNC: Partial<Record<AdviceKind, string>> = {
  around: "write the advice as a generator",
  recover: "make the advice sync",
};

function wrongTiming(advice: Advice, { member, kind }: StaticJoinPoint): Unsuitability | undefined {
  const { method, definition } = advice;
  if (method.async !== "yes" || definition.mode === "detached" || (member && isAsync(member.flavor())))
    return undefined;
  const other = INSTEAD_OF_ASYNC[definition.kind] ?? `set "mode": "detached"`;
  return {
    kind: "asyncAdvice",
    cause: "is async, and a join point that is not async cannot wait for it",
    fix:
      member && !member.isField
        ? `Narrow the pointcut with '&& ${kind}(async * *(..))', or ${other}.`
        : `Make it sync, or ${other}.`,
  };
}

function wrongResult(advice: Advice, { member, kind }: StaticJoinPoint, world: TypeWorld): Unsuitability | undefined {
  if (!member || !givesResult(advice)) return undefined;
  const given = advice.method.resultType();
  if (given.kind === "open") return undefined;
  const wanted = wantedResult(advice, member);
  if ([wanted, ...laterValueTypes(advice, member)].some((type) => fits(given, type, world))) return undefined;
  const result = advice.definition.kind === "around" ? "what jp.proceed() gives" : "a value of that type";
  const ifThrowing = isOneOf(given, "void") ? " If it always throws, declare it to return 'never'." : "";
  return {
    kind: "resultType",
    cause: `returns ${quote(world.display(given))}, which does not fit the join point's result`,
    fix: `Return ${result}, or narrow the pointcut by return type, as in '&& ${kind}(${patternFor(given, member)} *${member.isField ? "" : "(..)"})'.${ifThrowing}`,
    detail: `returns ${quote(world.display(wanted))}`,
  };
}

/** Around a generator, the result is its iterator. */
function wantedResult({ definition }: Advice, member: Member): Type {
  return isGenerator(member.flavor()) && definition.kind === "around"
    ? member.signature().returnType()
    : member.resultType();
}

function isOneOf(type: Type, ...names: string[]): boolean {
  return "name" in type && names.includes(type.name);
}

function fits(given: Type, wanted: Type, world: TypeWorld): boolean {
  if (isOneOf(wanted, "any", "unknown", "void") || isOneOf(given, "never")) return true;
  if (isOneOf(given, "void")) {
    const options = wanted.kind === "union" ? wanted.members : [wanted];
    return options.some((option) => isOneOf(option, "void", "undefined", "never"));
  }
  return (
    world.isAssignable(given, wanted) ??
    (isAnything(wanted) || testType(wanted, { value: { kind: "result" }, type: given, world }) !== false)
  );
}

/** The return type pattern for functions like `member` that settle with a `type`. */
function patternFor(type: Type, member: Member): string {
  const settled = (inner: Type): string => {
    const element = elementOf(inner);
    if (element) return `${settled(element)}[]`;
    if (inner.kind === "declared") return inner.declaration.name;
    return inner.kind === "primitive" ? inner.name : (inner.alias?.name ?? "Type");
  };
  return member.flavor() === "async" || member.flavor() === "promise" ? `Promise<${settled(type)}>` : settled(type);
}

function untestable({ test }: Application): Unsuitability | undefined {
  let typeName: string | undefined;
  walk(test, (part) => void (part.kind === "impossible" && (typeName ??= part.typeName)));
  if (typeName === undefined) return undefined;
  const fix = "Import that class in a file of the project, from a module that exports it.";
  return {
    kind: "untestable",
    cause: `needs a run-time test for ${quote(typeName)}, which woven code cannot reach`,
    fix,
  };
}

function oversized({ test, args }: Application): Unsuitability | undefined {
  if ([test, ...args].every((part) => sizeOf(part) <= MAX_TEST_SIZE)) return undefined;
  return {
    kind: "limit",
    cause: `needs a run-time test of more than ${MAX_TEST_SIZE} parts, which is the limit`,
    fix: "Use this, target and args fewer times in its named pointcuts.",
  };
}

/** Why one advice cannot work at one join point. */
export interface Unsuitability {
  readonly kind: ProblemKind;
  /** The same for all the join points that one diagnostic lists. */
  readonly cause: string;
  readonly fix: string;
  /** In place of `fix`, where an annotation and no pointcut puts the advice there. */
  readonly fixAtAnnotation?: string;
  /** What is particular to this join point. */
  readonly detail?: string;
}
