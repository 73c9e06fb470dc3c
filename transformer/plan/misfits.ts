// Advice that a pointcut puts where it cannot work.
import { error, type Problem, type ProblemKind } from "../diagnostics/problem.js";
import { listFew, quote } from "../diagnostics/suggest.js";
import { groupBy } from "../group-by.js";
import { isAsync, type JoinPoint, labelOf, type Member } from "../model/join-points.js";
import type { Type, TypeWorld } from "../model/types.js";
import { testType } from "../pointcut/match-value.js";
import { walk } from "../pointcut/test.js";
import type { Advice } from "./advice.js";
import { type Application, isAnything } from "./apply.js";

export interface Misfit {
  readonly kind: ProblemKind;
  readonly advice: Advice;
  readonly joinPoint: JoinPoint;
  /** The same for all the join points that one diagnostic lists. */
  readonly cause: string;
  readonly mend: string;
  /** What is particular to this join point. */
  readonly detail?: string;
}

type Finding = Omit<Misfit, "advice" | "joinPoint">;

export function findMisfit(application: Application, joinPoint: JoinPoint, world: TypeWorld): Misfit | undefined {
  const { advice } = application;
  const finding =
    wrongKind(advice, joinPoint) ??
    wrongTiming(advice, joinPoint) ??
    wrongResult(advice, joinPoint, world) ??
    untestable(application);
  return finding && { ...finding, advice, joinPoint };
}

function givesResult({ definition: { kind } }: Advice): boolean {
  return kind === "around" || kind === "recover";
}

function wrongKind(advice: Advice, joinPoint: JoinPoint): Finding | undefined {
  const { kind } = advice.definition;
  if (joinPoint.kind === "handler" && kind !== "before") {
    return {
      kind: "adviceKind",
      cause: `is ${kind} advice, and a catch block takes before advice only`,
      mend: "Make it before advice.",
    };
  }
  if (joinPoint.kind !== "execution" || !joinPoint.member.isConstructor) return undefined;
  if (givesResult(advice)) {
    const mend = "Use before or an after-kind, or advise call(Type.new(..)).";
    return { kind: "adviceKind", cause: `is ${kind} advice, which a constructor cannot take`, mend };
  }
  const { obstacle } = joinPoint.shape();
  return obstacle === undefined
    ? undefined
    : { kind: "unweavable", cause: "cannot be woven into a constructor", mend: `That is because ${obstacle}.` };
}

function wrongTiming(advice: Advice, { member, kind }: JoinPoint): Finding | undefined {
  const { method, definition } = advice;
  if (method.async !== "yes" || definition.mode === "detached" || (member && isAsync(member.flavor())))
    return undefined;
  const narrow = `Narrow the pointcut with '&& ${kind === "call" ? "call" : "execution"}(async * *(..))'`;
  const other =
    definition.kind === "around"
      ? "write the advice as a generator"
      : givesResult(advice)
        ? "make the advice sync"
        : `set "mode": "detached"`;
  return {
    kind: "asyncAdvice",
    cause: "is async, and a join point that is not async cannot wait for it",
    mend: `${narrow}, or ${other}.`,
  };
}

function wrongResult(advice: Advice, { member, kind }: JoinPoint, world: TypeWorld): Finding | undefined {
  if (!member || !givesResult(advice)) return undefined;
  const given = advice.method.resultType();
  if (given.kind === "open") return undefined;
  const wanted = wantedResult(advice, member);
  if (fits(given, wanted, world)) return undefined;
  return {
    kind: "resultType",
    cause: `returns ${quote(world.display(given))}, which does not fit the join point's result`,
    mend: `Return ${advice.definition.kind === "around" ? "what jp.proceed() gives" : "a value of that type"}, or narrow the pointcut by return type, as in '&& ${kind}(${patternFor(given)} *(..))'.`,
    detail: `returns ${quote(world.display(wanted))}`,
  };
}

/** Around a generator, the result is its iterator. */
function wantedResult({ definition }: Advice, member: Member): Type {
  const isGenerator = member.flavor() === "generator" || member.flavor() === "asyncGenerator";
  return isGenerator && definition.kind === "around" ? member.signatures()[0].returnType() : member.resultType();
}

function fits(given: Type, wanted: Type, world: TypeWorld): boolean {
  const is = (type: Type, ...names: string[]): boolean => "name" in type && names.includes(type.name);
  if (is(wanted, "any", "unknown", "void") || is(given, "never")) return true;
  if (is(given, "void"))
    return (
      is(wanted, "undefined", "never") ||
      (wanted.kind === "union" && wanted.members.some((member) => is(member, "void")))
    );
  return (
    world.isAssignable(given, wanted) ??
    (isAnything(wanted) || testType(wanted, { value: { kind: "result" }, type: given, world }) !== false)
  );
}

function patternFor(type: Type): string {
  return type.kind === "primitive"
    ? type.name
    : type.kind === "declared"
      ? type.declaration.name
      : (type.alias?.name ?? "Type");
}

function untestable({ test }: Application): Finding | undefined {
  let typeName: string | undefined;
  walk(test, (part) => void (part.kind === "impossible" && (typeName ??= part.typeName)));
  if (typeName === undefined) return undefined;
  const mend = "Import that class in a file of the project, from a module that exports it.";
  return {
    kind: "untestable",
    cause: `needs a run-time test for ${quote(typeName)}, which woven code cannot reach`,
    mend,
  };
}

/** One diagnostic for each advice and cause, however many join points it concerns. */
export function reportMisfits(misfits: readonly Misfit[]): Problem[] {
  return [...groupBy(misfits, ({ advice }) => advice).values()]
    .flatMap((ofAdvice) => [...groupBy(ofAdvice, ({ cause }) => cause).values()])
    .map((group) => {
      const { kind, advice, cause, mend } = group[0] as Misfit;
      const places = group.map((misfit, index) => (index < SHOWN ? describePlace(misfit) : ""));
      return error(
        kind,
        advice.definition.place,
        `The advice ${advice.name} ${cause}: ${listFew(places, SHOWN)}. ${mend}`,
      );
    });
}

const SHOWN = 3;

function describePlace({ joinPoint, detail }: Misfit): string {
  const { file, line } = joinPoint.signatureText();
  return `${labelOf(joinPoint)} (${file}:${line}${detail ? `, ${detail}` : ""})`;
}
