import type { JoinPoint, Signature } from "../runtime/api.js";
import { findInChain, ownDataOf } from "../runtime/look.js";

/** `shop.service.OrderService.place` */
export function qualifiedName({ declaringType, name }: Signature): string {
  return `${declaringType}.${name}`;
}

/** `OrderService.place` */
export function shortName({ declaringType, name }: Signature): string {
  return `${declaringType.slice(declaringType.lastIndexOf(".") + 1)}.${name}`;
}

export interface CallSite {
  readonly caller?: string;
  readonly file: string;
  readonly line: number;
}

/** Under `call(...)`: who makes the call, and where. */
export function callSiteOf({ kind, signature }: JoinPoint): CallSite | undefined {
  const { caller, file, line } = signature;
  return kind === "call" ? { ...(caller && { caller }), file, line } : undefined;
}

/** The name of its parameter. `arg0` if that is destructured, or if there is none. */
export function argumentName({ parameterNames }: Signature, index: number): string {
  const name = parameterNames[index];
  return name && !/^[{[]/.test(name) ? name : `arg${index}`;
}

/** The names of a value's class and of its base classes, nearest first. Runs no getter. */
export function classNamesOf(value: object): string[] {
  const names: string[] = [];
  findInChain(value, (link) => {
    const name = link !== value && classNameOf(link);
    if (name) names.push(name);
    return false;
  });
  return names;
}

export function classNameOf(prototype: object): string | undefined {
  const type = ownDataOf(prototype, "constructor");
  const name = typeof type === "function" && ownDataOf(type, "name");
  return typeof name === "string" ? name : undefined;
}
