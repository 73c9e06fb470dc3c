// The decorator that switches a ready-made aspect on. The weaver takes it out of the program, so if it runs, it is a fault.
import { isCollected } from "./sites/carried-annotations.js";
import type { Decorator } from "./types.js";

/** The annotation of the aspect that `use` calls `Name`. It goes on a method, or on a class for its public methods. */
export interface AspectAnnotation<Name extends string, Options> {
  (...options: Partial<Options> extends Options ? [options?: Options] : [options: Options]): Decorator;
  readonly aspect: Name;
}

type Platform = { process?: { env?: Record<string, string | undefined> } };

const SWITCH = "ASPECT_WEAVER_ALLOW_UNWOVEN";

export function aspectAnnotation<Name extends string, Options>(
  name: string,
  aspect: Name,
): AspectAnnotation<Name, Options> {
  const decorator: Decorator = (target, keyOrContext) => {
    if (isCollected(name) || isUnwovenAllowed()) return;
    throw new Error(
      `aspect-weaver: @${name} on ${nameOf(target, keyOrContext)} was not woven, so it would do nothing. ` +
        `Run "npx aspect-weaver doctor" to see which tool skips the weaver. For a test that wants no advice, set ${SWITCH}=1.`,
    );
  };
  // Without parentheses it is called as the decorator.
  const annotation = (first?: unknown, keyOrContext?: unknown): Decorator | void =>
    keyOrContext !== undefined || typeof first === "function" ? decorator(first, keyOrContext) : decorator;
  return Object.assign(annotation, { aspect }) as AspectAnnotation<Name, Options>;
}

function isUnwovenAllowed(): boolean {
  const value = (globalThis as Platform).process?.env?.[SWITCH] ?? "";
  return !["", "0", "false"].includes(value);
}

/** A standard decorator of a method is not told of its class. */
function nameOf(target: any, keyOrContext: unknown): string {
  if (typeof keyOrContext === "object") return String((keyOrContext as DecoratorContext).name);
  const type: string = (typeof target === "function" ? target : target?.constructor)?.name;
  return keyOrContext === undefined ? type : `${type}.${String(keyOrContext)}`;
}
