import { refuse } from "../diagnostics/problem.js";
import type { FieldAccess } from "../model/field-access.js";
import { type JoinPoint, labelOf } from "../model/join-points.js";

/** Undefined at any join point but a read or a write. Refuses one that cannot be woven. */
export function accessAt(joinPoint: JoinPoint): FieldAccess | undefined {
  const access = "access" in joinPoint ? joinPoint.access() : undefined;
  if (!access || "form" in access) return access;
  const message = `${labelOf(joinPoint)} cannot take advice where ${access.obstacle}. ${access.mend}, or narrow the pointcut.`;
  return refuse("unweavable", joinPoint.place(), message);
}
