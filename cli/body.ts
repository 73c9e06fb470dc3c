import type { StaticJoinPoint } from "../transformer/model/join-points.js";
import type { Plan } from "../transformer/plan/index.js";
import type { BodyJson } from "./json-shapes.js";

/** Whether the body of a function moves, where there is a question of that. */
export function describeBody({ kind, file, range }: StaticJoinPoint, plan: Plan): { body?: BodyJson } {
  const site = plan.files
    .get(file)
    ?.sites.find((one) => one.kind === kind && one.range.pos === range.pos && one.range.end === range.end);
  if (site?.movesBecause) return { body: { moves: true, reason: site.movesBecause } };
  return site?.self
    ? { body: { moves: false, reason: "its around advice runs in two halves, with the body in place" } }
    : {};
}
