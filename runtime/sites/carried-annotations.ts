// An annotation that a constant or a composer puts on is made in one place and applied in another. Its decorator tells
// of it when it is applied, to the decorator that is written on the class or the method.
import type { AnnotationInstance } from "../annotations.js";
import { shared } from "../state.js";

/** By `@` and the qualified name of each annotation. */
type Collected = Record<string, AnnotationInstance | undefined>;
type Decorate = (...args: unknown[]) => unknown;

const collection = /* @__PURE__ */ shared<{ current?: Collected }>("collection", () => ({}));

/** The decorator, with all its properties, and with the use of the annotation that made it. */
export function carrying(decorator: unknown, id: string, use: AnnotationInstance): unknown {
  if (typeof decorator !== "function") return decorator;
  return new Proxy(decorator as Decorate, {
    apply(decorate, self, args) {
      const { current } = collection();
      if (current && !carried(current, id)) current[`@${id}`] = use;
      return Reflect.apply(decorate, self, args) as unknown;
    },
  });
}

/** The decorator, which also fills `collected` when it is applied. */
export function collecting(collected: Collected, decorator: Decorate): Decorate {
  return (...args) => {
    const state = collection();
    const outer = state.current;
    state.current = collected;
    try {
      return decorator(...args);
    } finally {
      state.current = outer;
    }
  };
}

/** Undefined while the class is still being defined. */
export function carried(collected: Collected | undefined, id: string): AnnotationInstance | undefined {
  return collected?.[`@${id}`];
}

/** Whether woven code has just taken note of an annotation of this name, for the decorator that is being applied. */
export function isCollected(name: string): boolean {
  return Object.values(collection().current ?? {}).some((use) => use?.name === name);
}
