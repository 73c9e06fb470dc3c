// JavaScript that an earlier release wove calls around advice through these, with its join point taken apart.
import type { AspectLink, Continuation } from "./aspect-link.js";
import { drive } from "./later/generator-advice.js";
import { ProceedingJoinPoint } from "./proceeding-join-point.js";
import type { Advised, JoinPoint, Signature } from "./types.js";

type Methods = Record<string, (...args: unknown[]) => unknown>;

type Parts = [
  kind: JoinPoint["kind"],
  signature: Signature,
  target: unknown,
  args: readonly unknown[],
  aspect: AspectLink,
  continuation: Continuation,
  ...bound: unknown[],
];

/** Is offered a quicker form of an advice, and does without. */
export function compile(..._offer: unknown[]): void {}

export function compiled(
  _code: object,
  name: string,
  isGenerator: boolean,
): (this: Methods, ...parts: Parts) => unknown {
  return function (kind, signature, target, args, aspect, continuation, ...bound) {
    const jp = new ProceedingJoinPoint(kind, signature, target, args, aspect, continuation);
    const result = (this[name] as Methods[string])(jp, ...bound);
    return isGenerator ? drive(aspect, jp, result as Advised) : result;
  };
}
