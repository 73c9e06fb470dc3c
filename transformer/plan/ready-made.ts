// Which advice of a ready-made aspect goes to which join point. Users cannot change that advice, so where none fits,
// the mend is always to their pointcut or to their own code.
import { isReadyMade, type Sort } from "../config/ready-made.js";
import { quote } from "../diagnostics/suggest.js";
import type { JoinPoint, Member } from "../model/join-points.js";
import { isGlobal, type TypeWorld } from "../model/types.js";
import type { Advice } from "./advice.js";
import type { Misfit } from "./checks/misfits.js";

type Finding = Omit<Misfit, "advice" | "joinPoint">;

/** False where another advice of the same ready-made aspect takes the join point. What none serves goes to the first. */
export function isInCharge({ definition, aspect }: Advice, joinPoint: JoinPoint): boolean {
  if (!isReadyMade(definition) || aspect.advice.length === 1) return true;
  const sort = sortOf(joinPoint);
  const serving = aspect.advice.find((sibling) => isReadyMade(sibling) && sibling.serves.includes(sort));
  return definition === (serving ?? aspect.advice[0]);
}

/** Drops the advice of ready-made aspects that was not needed. An aspect that matches nothing keeps its first. */
export function withoutSpares(allAdvice: readonly Advice[], applied: ReadonlySet<Advice>): Advice[] {
  const busy = new Set([...applied].map(({ aspect }) => aspect));
  return allAdvice.filter((advice) => {
    const { definition, aspect } = advice;
    return !isReadyMade(definition) || applied.has(advice) || (!busy.has(aspect) && definition === aspect.advice[0]);
  });
}

/** Why a ready-made aspect cannot serve a join point. */
export function unserved(advice: Advice, joinPoint: JoinPoint, world: TypeWorld): Finding | undefined {
  const { definition, method } = advice;
  if (!isReadyMade(definition)) return undefined;
  const sort = sortOf(joinPoint);
  if (!joinPoint.member || !definition.serves.includes(sort)) return wrongSort(sort, joinPoint, definition.serves);
  if (method.async === "yes") return specialPromise(joinPoint.member, world);
  return definition.readyMade.reusesResults ? hiddenInput(joinPoint, joinPoint.member, world) : undefined;
}

function sortOf({ kind, member }: JoinPoint): Sort {
  if (!member) return "handler";
  if (kind === "execution" && member.isConstructor) return "constructor";
  const flavor = member.flavor();
  if (flavor === "promise") return "async";
  return flavor === "open" ? "sync" : flavor;
}

function wrongSort(sort: Sort, { kind }: JoinPoint, served: readonly Sort[]): Finding {
  switch (sort) {
    case "handler":
      return {
        kind: "adviceKind",
        cause: "cannot serve a catch block",
        mend: "Take handler(...) out of the pointcut.",
      };
    case "constructor":
      return {
        kind: "adviceKind",
        cause: "cannot serve a constructor",
        mend: `Take it out of the pointcut${served.includes("sync") ? ", or select call(Type.new(..))" : ""}.`,
      };
    case "generator":
    case "asyncGenerator":
      return {
        kind: "adviceKind",
        cause: "cannot serve a generator, whose work is done only as its caller iterates",
        mend: "Narrow the pointcut with '&& !execution(generator * *(..))'.",
      };
    case "sync":
    case "async":
      return {
        kind: "asyncAdvice",
        cause: "has to wait, which it cannot do in a function that is not async",
        mend: `Declare the function async, or narrow the pointcut with '&& ${kind}(async * *(..))'.`,
      };
  }
}

/** Async advice gives a plain promise, which lacks the members of a subclass. */
function specialPromise(member: Member, world: TypeWorld): Finding | undefined {
  const type = member.signatures()[0].returnType();
  const isSpecial =
    type.kind === "intersection" || (type.kind === "declared" && !isGlobal(type.declaration, "Promise"));
  if (member.flavor() !== "promise" || !isSpecial) return undefined;
  return {
    kind: "resultType",
    cause: "gives a plain Promise, which does not fit the join point's result",
    mend: "Take it out of the pointcut, and advise an async function that calls it.",
    detail: `returns ${quote(world.display(type))}`,
  };
}

/** Advice sees the instance and the arguments. It sees neither a closure nor the `this` of what is no instance method. */
function hiddenInput(joinPoint: JoinPoint, member: Member, world: TypeWorld): Finding | undefined {
  if (member.modifiers.has("local")) {
    return {
      kind: "adviceKind",
      cause: "cannot tell the closures of a local function apart",
      mend: "Move the function to the top level of its module, or take it out of the pointcut.",
    };
  }
  if (joinPoint.kind !== "execution" || joinPoint.targetType() || !mentionsThis(joinPoint)) return undefined;
  const hasOneThis = member.modifiers.has("static") && world.classesUnder(member.owner).length <= 1;
  if (hasOneThis) return undefined;
  return {
    kind: "adviceKind",
    cause: "cannot tell calls apart by 'this' where that is no instance",
    mend: "Pass what 'this' stands for as an argument, or take the function out of the pointcut.",
  };
}

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;

function mentionsThis(joinPoint: JoinPoint): boolean {
  const code = joinPoint.place().source.text.slice(joinPoint.range.pos, joinPoint.range.end);
  return /\bthis\s*[.?[(),:;!}]/.test(code.replace(COMMENT_OR_STRING, ""));
}
