// Finds the halves that the build has made of an advice. They stand beside it, where its names mean the same.
import { type AspectLink, methodOf } from "../aspect-link.js";
import { type Position, unsplit, type Whole } from "./reentry.js";
import type { Enter } from "./run.js";

/** The first half must hand the call to `replaced` unless the instance still has `advice` as its method. */
type MakeHalves = (link: AspectLink, advice: unknown, replaced: Enter) => Enter;

const twins = /* @__PURE__ */ new WeakMap<object, { readonly form: string; readonly make: MakeHalves }>();

/** `form` sums up what a site must know of the advice to be woven for its halves. */
export function divide(advice: object, form: string, make: MakeHalves): void {
  twins.set(advice, { form, make });
}

/** `code` is the aspect's class or module, or undefined if that loads late. */
export function halves(
  link: AspectLink,
  code: object | undefined,
  method: string,
  whole: Whole,
  position: Position,
  form: string,
): Enter {
  const replaced = unsplit(link, whole, position);
  const halvesOf = (advice: unknown): Enter | undefined => {
    const twin = twins.get(advice as object);
    return twin?.form === form ? twin.make(link, advice, replaced) : undefined;
  };
  if (code) return halvesOf(methodOf(code, method)) ?? replaced;
  let found: Enter | undefined;
  return (...args) => ((found ??= halvesOf((link.instance as Record<string, unknown>)[method])) ?? replaced)(...args);
}
