// `if()` in a `@Pointcut`.
import { AspectLink } from "../aspect-link.js";

type Condition = (...args: unknown[]) => unknown;

/** The conditions that are running. One that calls what it selects must not be asked again. */
const deciding: Condition[] = [];

/** Calls a `@Pointcut` method. Its class may be another aspect than the one that asks, and be busy or switched off. */
export function holds(link: AspectLink, name: string, ...args: unknown[]): boolean {
  if (!link.instance && !AspectLink.prototype.admits.call(link)) return false;
  const condition = (link.instance as Record<string, Condition | undefined>)[name];
  if (!condition) throw new TypeError(`aspect-weaver: the instance of an aspect lacks ${name}(), which if() calls.`);
  if (deciding.includes(condition)) return false;
  const idle = link.enter();
  deciding.push(condition);
  try {
    return !!Reflect.apply(condition, link.instance, args);
  } finally {
    deciding.pop();
    link.idle = idle;
  }
}
