// Which advice of a ready-made aspect goes to which join point, and why it cannot serve the others. Users cannot change
// its advice, so the fix is always to their pointcut or to their own code.
import { quote } from "../diagnostics/suggest.js";
import type { Sort } from "../model/aspects.js";
import type { Member, StaticJoinPoint } from "../model/join-points.js";
import { isGlobal, type TypeWorld } from "../model/types.js";
import type { Advice } from "./advice.js";
import type { Application } from "./apply.js";
import type { Unsuitability } from "./checks/unsuitable-advice.js";
import { laterResultOf } from "./later-results.js";
import { optionsInForce } from "./options.js";

/** No manifest can name `field`, so no ready-made aspect serves one. */
export function sortOf({ kind, member }: StaticJoinPoint): Sort | "field" {
  if (!member) return "handler";
  if (member.isField) return "field";
  if (kind === "execution" && member.isConstructor) return "constructor";
  const flavor = member.flavor();
  if (flavor === "promise") return "async";
  return flavor === "open" ? "sync" : flavor;
}

/** False where only other advice of the same aspect serves the join point. What none serves goes to the first. */
export function isInCharge({ definition, aspect }: Advice, joinPoint: StaticJoinPoint): boolean {
  if (!definition.serves || aspect.advice.length === 1) return true;
  const sort = sortOf(joinPoint);
  const serving = aspect.advice.filter(({ serves }) => serves?.some((one) => one === sort));
  return serving.length > 0 ? serving.includes(definition) : definition === aspect.advice[0];
}

/** Drops the advice of ready-made aspects that was not needed. An entry whose pointcut matches nothing keeps its first. */
export function withoutSpares(allAdvice: readonly Advice[], applied: ReadonlySet<Advice>): Advice[] {
  const busy = new Set([...applied].map(({ aspect }) => aspect));
  return allAdvice.filter((advice) => {
    const { definition, aspect } = advice;
    if (!definition.serves || applied.has(advice)) return true;
    return !aspect.annotation && !busy.has(aspect) && definition === aspect.advice[0];
  });
}

export function unsupported(
  application: Application,
  joinPoint: StaticJoinPoint,
  world: TypeWorld,
): Unsuitability | undefined {
  const { definition, method, aspect } = application.advice;
  const { serves, reusesResults, kind, follow } = definition;
  if (!serves) return undefined;
  const { member } = joinPoint;
  const sort = sortOf(joinPoint);
  if (sort === "field") {
    const fix = "Take get(...) and set(...) out of the pointcut, or write advice of your own.";
    return { kind: "adviceKind", cause: "cannot serve a field", fix };
  }
  const isAsyncAround = kind === "around" && method.async === "yes";
  const result =
    member &&
    ((isAsyncAround ? specialPromise(member, world) : undefined) ??
      (follow || kind === "before" ? undefined : unfollowed(member, world)));
  if (result) return result;
  if (!serves.includes(sort)) return wrongSort(sort, joinPoint, serves);
  for (const [option, rule] of Object.entries(aspect.readyMade?.whenSet ?? {})) {
    if (!rule.serves || rule.serves.includes(sort) || !optionsInForce(application).has(option)) continue;
    const unfit = wrongSort(sort, joinPoint, rule.serves);
    return { ...unfit, cause: `has the option ${quote(option)}, and so ${unfit.cause}` };
  }
  return member && reusesResults ? hiddenInput(joinPoint, member, world) : undefined;
}

const LATER_RESULTS = {
  observable: "an Observable, whose work is done anew for each subscription",
  thenable: "a query builder or another thenable, whose work may start only when its caller awaits it",
};

function unfollowed(member: Member, world: TypeWorld): Unsuitability | undefined {
  const result = laterResultOf(member);
  return (
    result && {
      kind: "resultType",
      cause: `cannot serve a function that returns ${LATER_RESULTS[result]}`,
      fix: "Take it out of the pointcut, and advise an async function that waits for it.",
      fixAtAnnotation: "Annotate an async function that waits for it.",
      detail: `returns ${quote(world.display(member.signature().returnType()))}`,
    }
  );
}

function wrongSort(sort: Sort, { kind }: StaticJoinPoint, served: readonly Sort[]): Unsuitability {
  switch (sort) {
    case "handler":
      return {
        kind: "adviceKind",
        cause: "cannot serve a catch block",
        fix: "Take handler(...) out of the pointcut.",
      };
    case "constructor":
      return {
        kind: "adviceKind",
        cause: "cannot serve a constructor",
        fix: `Take it out of the pointcut${served.includes("sync") ? ", or select call(Type.new(..))" : ""}.`,
      };
    case "generator":
    case "asyncGenerator":
      return {
        kind: "adviceKind",
        cause: "cannot serve a generator, whose work is done only as its caller iterates",
        fix: "Narrow the pointcut with '&& !execution(generator * *(..))'.",
      };
    case "async":
      return {
        kind: "adviceKind",
        cause: "cannot serve an async function",
        fix: `Narrow the pointcut with '&& !${kind}(async * *(..))'.`,
      };
    case "sync":
      return {
        kind: "asyncAdvice",
        cause: "has to wait, which it cannot do in a function that is not async",
        fix: `Declare the function async, or narrow the pointcut with '&& ${kind}(async * *(..))'.`,
        fixAtAnnotation: "Declare the function async.",
      };
  }
}

/** Async advice gives a plain promise, which lacks the members of a subclass. */
function specialPromise(member: Member, world: TypeWorld): Unsuitability | undefined {
  const type = member.signature().returnType();
  const isSpecial =
    type.kind === "intersection" || (type.kind === "declared" && !isGlobal(type.declaration, "Promise"));
  if (member.flavor() !== "promise" || !isSpecial) return undefined;
  return {
    kind: "resultType",
    cause: "gives a plain Promise, which does not fit the join point's result",
    fix: "Take it out of the pointcut, and advise an async function that calls it.",
    fixAtAnnotation: "Annotate an async function that calls it.",
    detail: `returns ${quote(world.display(type))}`,
  };
}

/** Advice sees the instance and the arguments. It sees neither a closure nor the `this` of what is no instance method. */
function hiddenInput(joinPoint: StaticJoinPoint, member: Member, world: TypeWorld): Unsuitability | undefined {
  if (member.modifiers.has("local") || (joinPoint.kind === "execution" && joinPoint.isInLoop())) {
    return {
      kind: "adviceKind",
      cause: "cannot tell the closures of a local function apart",
      fix: "Move the function to the top level of its module, or take it out of the pointcut.",
      fixAtAnnotation: "Move the function to the top level of its module.",
    };
  }
  const isStatic = member.modifiers.has("static");
  if (joinPoint.targetType() || (isStatic && world.classesUnder(member.owner).length <= 1)) return undefined;
  if (joinPoint.kind === "call" && isStatic) {
    return {
      kind: "adviceKind",
      cause: "cannot tell which subclass a static method is called on",
      fix: "Select it with execution(...), or take it out of the pointcut.",
    };
  }
  if (joinPoint.kind !== "execution" || !joinPoint.shape().readsThis()) return undefined;
  return {
    kind: "adviceKind",
    cause: "cannot tell calls apart by 'this' where that is no instance",
    fix: "Pass what 'this' stands for as an argument, or take the function out of the pointcut.",
    fixAtAnnotation: "Pass what 'this' stands for as an argument.",
  };
}
