// Lets a call know that one inside it has already dealt with an error, without an async context, which browsers lack.
import { shared } from "../runtime/state.js";
import { isObject } from "./errors.js";

/** The errors that calls have dealt with, each with the moment at which the latest such call began. */
export interface HandledErrors {
  readonly objects: WeakMap<object, number>;
  readonly primitives: Map<unknown, number>;
}

const MAX_PRIMITIVES = 100;
const MAX_CAUSES = 100;

const moments = /* @__PURE__ */ shared("moments", () => ({ last: 0 }));

let clock: { last: number } | undefined;

/** A number above all earlier ones in the process. */
export function moment(): number {
  return ++(clock ??= moments()).last;
}

export function newHandledErrors(): HandledErrors {
  return { objects: new WeakMap(), primitives: new Map() };
}

export function markHandled({ objects, primitives }: HandledErrors, error: unknown, since: number): void {
  if (isObject(error)) return void objects.set(error, Math.max(since, objects.get(error) ?? 0));
  const latest = Math.max(since, primitives.get(error) ?? 0);
  if (!primitives.delete(error) && primitives.size === MAX_PRIMITIVES)
    primitives.delete(primitives.keys().next().value);
  primitives.set(error, latest);
}

/** Whether a call that began after `since` has handled the error or one of its causes. An older call is not inside. */
export function wasHandled({ objects, primitives }: HandledErrors, error: unknown, since: number): boolean {
  return withCauses(error).some(
    (cause) => ((isObject(cause) ? objects.get(cause) : primitives.get(cause)) ?? 0) > since,
  );
}

/** The error, and those that it wraps as `cause` or `errors`, to any depth. */
export function withCauses(error: unknown): unknown[] {
  const found = new Set([error]);
  for (const wrapper of found) {
    for (const cause of wrappedBy(wrapper)) if (cause !== undefined && found.size < MAX_CAUSES) found.add(cause);
  }
  return [...found];
}

function wrappedBy(error: unknown): unknown[] {
  try {
    const { cause, errors } = Object(error) as Partial<AggregateError>;
    return Array.isArray(errors) ? [cause, ...errors.slice(0, MAX_CAUSES)] : [cause];
  } catch {
    return []; // A getter that throws must not take the place of the error.
  }
}
