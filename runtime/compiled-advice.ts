// Around advice that only reads its join point and proceeds gets a twin, which takes the join point's parts as
// parameters. V8 can then inline the whole call, body included, and allocates nothing.
import type { AspectLink, Continuation } from "./aspect-link.js";
import { drive } from "./generator-advice.js";
import { ProceedingJoinPoint } from "./proceeding-join-point.js";
import type { Advised, JoinPoint, Signature } from "./types.js";

type Methods = Record<string, (...args: unknown[]) => unknown>;

type Twin = (
  this: Methods,
  kind: JoinPoint["kind"],
  signature: Signature,
  target: unknown,
  args: readonly unknown[],
  aspect: AspectLink,
  continuation: Continuation,
  ...bound: unknown[]
) => unknown;

const twins = /* @__PURE__ */ new WeakMap<object, Twin>();

/** `makeTwin` is given the general way to run the advice, for an instance whose method is no longer `advice`. */
export function compile(
  advice: object,
  name: string,
  isGenerator: boolean,
  makeTwin: (advice: object, general: Twin) => Twin,
): void {
  twins.set(advice, makeTwin(advice, general(name, isGenerator)));
}

/** The twin of a method of an aspect class, or of a function of a module. */
export function compiled(code: object, name: string, isGenerator: boolean): Twin {
  const methods = (typeof code === "function" ? code.prototype : code) as Methods;
  return twins.get(methods[name] as object) ?? general(name, isGenerator);
}

function general(name: string, isGenerator: boolean): Twin {
  return function (kind, signature, target, args, aspect, continuation, ...bound) {
    const jp = new ProceedingJoinPoint(kind, signature, target, args, aspect, continuation);
    const result = (this[name] as Methods[string])(jp, ...bound);
    return isGenerator ? drive(aspect, jp, result as Advised) : result;
  };
}
