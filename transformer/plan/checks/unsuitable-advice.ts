// Advice that a pointcut puts where it cannot work.
import { error, type Problem } from "../../diagnostics/problem.js";
import { listFew, quote } from "../../diagnostics/suggest.js";
import { groupBy } from "../../group-by.js";
import type { AdviceKind } from "../../model/aspects.js";
import { isAsync, isGenerator, type JoinPoint, labelOf, type Member } from "../../model/join-points.js";
import { elementOf, type Type, type TypeWorld } from "../../model/types.js";
import { testType } from "../../pointcut/match-value.js";
import { sizeOf, walk } from "../../pointcut/test.js";
import type { Advice } from "../advice.js";
import { type Application, isAnything } from "../apply.js";
import { laterValueTypes } from "../later-results.js";
import type { Match } from "../matching.js";
import type { Finding } from "./finding.js";
import { unserved } from "./unsupported-join-points.js";

interface Misfit extends Finding {
  readonly advice: Advice;
  readonly joinPoint: JoinPoint;
}

/** The join points that one diagnostic lists. */
const SHOWN = 3;
/** The parts of the run-time test of one advice at one join point. */
const MAX_TEST_SIZE = 10_000;

/** One diagnostic for each advice and cause, however many join points it concerns. */
export function findMisfits(matches: readonly Match[], world: TypeWorld): Problem[] {
  const misfits = matches.flatMap(({ joinPoint, applications }) =>
    applications.flatMap((application) => findMisfit(application, joinPoint, world) ?? []),
  );
  return [...groupBy(misfits, ({ advice }) => advice).values()]
    .flatMap((ofAdvice) => [...groupBy(ofAdvice, ({ cause }) => cause).values()])
    .map(problemOf);
}

function problemOf(group: readonly Misfit[]): Problem {
  const { kind, advice, cause, mend } = group[0] as Misfit;
  const places = group.map((misfit, index) => (index < SHOWN ? describePlace(misfit) : ""));
  return error(kind, advice.definition.place, `The advice ${advice.name} ${cause}: ${listFew(places, SHOWN)}. ${mend}`);
}

function describePlace({ joinPoint, detail }: Misfit): string {
  const { file, line } = joinPoint.signatureText();
  return `${labelOf(joinPoint)} (${file}:${line}${detail ? `, ${detail}` : ""})`;
}

function findMisfit(application: Application, joinPoint: JoinPoint, world: TypeWorld): Misfit | undefined {
  const { advice } = application;
  const finding =
    unserved(advice, joinPoint, world) ??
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

function cannotFollow(
  { definition: { follow, kind, serves }, method }: Advice,
  { member }: JoinPoint,
): Finding | undefined {
  if (!follow || serves) return undefined;
  if (member?.isField)
    return { kind: "adviceKind", cause: "cannot follow the value of a field", mend: "Remove 'follow'." };
  if (kind === "before") {
    return { kind: "adviceKind", cause: "runs before there is a result to follow", mend: "Remove 'follow'." };
  }
  if (kind !== "around" || method.isGenerator) return undefined;
  const mend = "Write it as a generator that does 'yield jp.proceed()', or remove 'follow'.";
  return { kind: "adviceKind", cause: "can follow a result only at a 'yield'", mend };
}

const INSTEAD_OF_ASYNC: Partial<Record<AdviceKind, string>> = {
  around: "write the advice as a generator",
  recover: "make the advice sync",
};

function wrongTiming(advice: Advice, { member, kind }: JoinPoint): Finding | undefined {
  const { method, definition } = advice;
  if (method.async !== "yes" || definition.mode === "detached" || (member && isAsync(member.flavor())))
    return undefined;
  const other = INSTEAD_OF_ASYNC[definition.kind] ?? `set "mode": "detached"`;
  return {
    kind: "asyncAdvice",
    cause: "is async, and a join point that is not async cannot wait for it",
    mend:
      member && !member.isField
        ? `Narrow the pointcut with '&& ${kind}(async * *(..))', or ${other}.`
        : `Make it sync, or ${other}.`,
  };
}

function wrongResult(advice: Advice, { member, kind }: JoinPoint, world: TypeWorld): Finding | undefined {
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
    mend: `Return ${result}, or narrow the pointcut by return type, as in '&& ${kind}(${patternFor(given, member)} *${member.isField ? "" : "(..)"})'.${ifThrowing}`,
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

function oversized({ test, args }: Application): Finding | undefined {
  if ([test, ...args].every((part) => sizeOf(part) <= MAX_TEST_SIZE)) return undefined;
  return {
    kind: "limit",
    cause: `needs a run-time test of more than ${MAX_TEST_SIZE} parts, which is the limit`,
    mend: "Use this, target and args fewer times in its named pointcuts.",
  };
}
