// What a `Type.method` or a `file:line` stands for.
import type { Place } from "../../transformer/diagnostics/problem.js";
import type { JoinPoint } from "../../transformer/model/join-points.js";

export type Subject =
  | { readonly kind: "joinPoint"; readonly joinPoint: JoinPoint }
  | { readonly kind: "noJoinPoint" | "notCompiled"; readonly place: Place; readonly message: string };

export function subjectOf(joinPoint: JoinPoint): Subject {
  return { kind: "joinPoint", joinPoint };
}
