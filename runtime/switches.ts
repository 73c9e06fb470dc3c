import { switchLink } from "./aspect-link.js";
import { recordOf } from "./instances.js";

/** Stops the advice of an aspect from the next call on. It takes its class, its annotation, or its module of functions. */
export function disableAspect(type: object): void {
  switchAspect("disableAspect", type, true);
}

/** Undoes `disableAspect`. An aspect that its `profiles` have left out of the build stays out. */
export function enableAspect(type: object): void {
  switchAspect("enableAspect", type, false);
}

function switchAspect(caller: string, type: object, isOff: boolean): void {
  if (typeof type !== "function" && !isModule(type)) {
    throw new TypeError(
      `aspect-weaver: ${caller} takes the class of an aspect, its annotation, or its module of functions.`,
    );
  }
  const own = recordOf(type);
  for (const record of own.copies ?? [own]) {
    record.isOff = isOff;
    for (const link of record.links.values()) switchLink(link, isOff);
  }
}

/** Not an instance of a class. A test runner's sandbox has an `Object` of its own. */
function isModule(value: unknown): boolean {
  return typeof value === "object" && value !== null && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
}
