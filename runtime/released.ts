// What only JavaScript that an earlier release wove still calls. Nothing that is woven today uses this file.
import type { AspectLink, Continuation } from "./aspect-link.js";
import { drive } from "./later/generator-advice.js";
import { ProceedingJoinPoint } from "./join-point.js";
import { IMMEDIATE, LATER, type ParameterList, PROMISE, type ResultKind, signaturesOf } from "./signature.js";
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

export function signature(
  name: string,
  declaringType: string,
  parameterNames: readonly string[],
  parameterTypes: readonly string[],
  returnType: string,
  file: string,
  line: number,
): Signature {
  const parameters = parameterNames.flatMap((parameter, index) => [parameter, parameterTypes[index] as string]);
  return signatures(declaringType, file)(name, line, returnType, ...parameters);
}

export function signatures(declaringType: string, file: string) {
  return (name: string, line: number, returnType: string, ...parameters: ParameterList): Signature =>
    signaturesOf(declaringType, file)(name, line, returnType, resultKindIn(returnType), ...parameters);
}

/** That output has only the text of a return type. Behind an alias, nothing is known. */
function resultKindIn(returnType: string): ResultKind {
  const rest = /^(?:globalThis\.)?Promise(?:Like)?<(.*)$/s.exec(returnType)?.[1];
  if (rest === undefined) return IMMEDIATE;
  // In `Promise<A> | Builder<B>`, the first bracket closes before the end.
  let depth = 0;
  const brackets = rest.slice(0, -1).match(/<|(?<!=)>/g) ?? [];
  return rest.endsWith(">") && brackets.every((bracket) => (depth += bracket === "<" ? 1 : -1) >= 0) ? PROMISE : LATER;
}
