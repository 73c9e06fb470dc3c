// Flows that cannot start where their pointcut says, and flows that start nowhere.
import { error, type Problem } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import { type StaticJoinPoint, labelOf } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import { designatorOf } from "../../pointcut/designators/index.js";
import type { Flow } from "../../pointcut/flows.js";
import { designatorsOf } from "../../pointcut/syntax/tree.js";
import { groupBy } from "../../collections.js";
import type { FlowEntry } from "../flows.js";
import type { Reach } from "../match-cache.js";
import { findUnsuitableAdvice } from "./unsuitable-advice.js";

export function checkEntries(entries: readonly FlowEntry[], world: TypeWorld): Problem[] {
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

/** Under `!`, such a flow would let all advice through, and nothing else would show the mistake. */
export function findIdleFlows(
  flows: readonly Flow[],
  reach: Reach,
  joinPoints: () => readonly StaticJoinPoint[],
  world: TypeWorld,
): Omit<Problem, "severity">[] {
  return flows
    .filter((flow) => !reach.flows.has(flow.key))
    .map(({ use, entry, text }) => {
      const hints = designatorsOf(entry).flatMap((one) => designatorOf(one).nearMiss?.(one, joinPoints(), world) ?? []);
      const message = [
        `The flow ${quote(text)} starts nowhere: no join point fits its pointcut.`,
        ...hints.slice(0, 1),
      ];
      return { kind: "unmatched", place: use.place, message: message.join(" ") };
    });
}
