// What a `Type.method` or a `file:line` stands for.
import type { Place } from "../../transformer/diagnostics/problem.js";
import { isCallback, type StaticJoinPoint } from "../../transformer/model/join-points.js";
import type { Project } from "../../project/open.js";

export type Subject =
  | { readonly kind: "joinPoint"; readonly joinPoint: StaticJoinPoint }
  | { readonly kind: "noJoinPoint" | "notCompiled"; readonly place: Place; readonly message: string };

export function subjectOf(joinPoint: StaticJoinPoint): Subject {
  return { kind: "joinPoint", joinPoint };
}

/** The many callbacks inside functions would drown the answer about a whole file or type, unless they are advised. */
export function isWorthListing({ plan }: Project): (joinPoint: StaticJoinPoint) => boolean {
  const advised = new Set(plan.matches.map(({ joinPoint }) => joinPoint));
  return (joinPoint) => !isCallback(joinPoint) || !joinPoint.member?.modifiers.has("local") || advised.has(joinPoint);
}
