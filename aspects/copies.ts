import { type AspectRecord, recordOf } from "../runtime/instances.js";
import { remember, shared } from "../runtime/state.js";

/** By the names of `use`. */
export const copiesByName = /* @__PURE__ */ shared("copies", () => new Map<string, AspectRecord[]>());

/**
 * Each copy of the package has a class of its own for a ready-made aspect. This makes them one to `provideAspect`,
 * whichever copy the application imports and whichever woven code does. An annotation joins them too, for `disableAspect`.
 */
export function joinCopies<T extends object>(type: T, name: string): T {
  const copies = remember(copiesByName(), name, (): AspectRecord[] => []);
  copies.push(Object.assign(recordOf(type), { copies, make: copies[0]?.make, isOff: copies[0]?.isOff }));
  return type;
}
