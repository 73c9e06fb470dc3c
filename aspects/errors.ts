// How the aspects select and read errors, and what marks an error as one of their own.
import { dataOf, isObject } from "../runtime/look.js";
import { classNamesOf } from "./names.js";

export { isObject };

/** How much of a message or a stack is written. */
export const MAX_ERROR_TEXT = 4000;

/* eslint-disable @typescript-eslint/no-explicit-any -- so that users' classes and predicates fit without casts */
export type ErrorClass = abstract new (...args: any[]) => unknown;

/** A list of classes and of strings, or a predicate. A string matches a class name, a `name` or a `code`. */
export type ErrorFilter = readonly (string | ErrorClass)[] | ((error: any) => boolean);
/* eslint-enable @typescript-eslint/no-explicit-any */

export interface ErrorSelection {
  /** The errors that the aspect acts on. Default: all. */
  readonly on?: ErrorFilter | undefined;
  /** Errors that it leaves alone, whatever `on` says. */
  readonly except?: ErrorFilter | undefined;
}

export function selects({ on, except }: ErrorSelection, error: unknown): boolean {
  return !(except && matches(except, error)) && (!on || matches(on, error));
}

/** Like `selects`, for an aspect that only observes. A predicate that throws hides no failure. */
export function isFailure(selection: ErrorSelection, error: unknown): boolean {
  try {
    return selects(selection, error);
  } catch {
    return true;
  }
}

export function matches(filter: ErrorFilter, error: unknown): boolean {
  if (typeof filter !== "function") return filter.some((wanted) => isA(wanted, error));
  // The types rule out a bare class, but to call one as a predicate would match everything, or throw.
  return isPredicate(filter) ? filter(error) : error instanceof filter;
}

/** A function that is no class. */
export function isPredicate(value: unknown): boolean {
  if (typeof value !== "function" || value.prototype instanceof Error) return false;
  // That of a `class`, and of a built-in one, cannot be assigned.
  return Object.getOwnPropertyDescriptor(value, "prototype")?.writable !== false;
}

function isA(wanted: string | ErrorClass, error: unknown): boolean {
  if (typeof wanted !== "string") return error instanceof wanted;
  if (!isObject(error)) return false;
  return [textOf(error, "name"), textOf(error, "code"), ...classNamesOf(error)].includes(wanted);
}

/** The property of a thrown value, if it is a string or a number and can be read. */
export function textOf(error: unknown, key: "name" | "message" | "code" | "stack"): string | undefined {
  try {
    const value = isObject(error) ? (error as Record<string, unknown>)[key] : undefined;
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  } catch {
    return undefined;
  }
}

/** Its `name`, unless that is only what it has from a base class. */
export function errorName(error: object): string {
  const classes = classNamesOf(error);
  const name = textOf(error, "name");
  return (!name || classes.includes(name) ? classes[0] : name) ?? "Error";
}

export function messageOf(error: unknown): string {
  return isObject(error) ? (textOf(error, "message") ?? "") : String(error);
}

/** The status over HTTP of the package's own errors, by the names that they give to `joinErrorCopies`. */
const OWN_STATUSES = {
  ValidationError: 400,
  RateLimitError: 429,
  CircuitOpenError: 503,
  QueueFullError: 503,
  TimeoutError: 504,
};

function brandOf(name: string): symbol {
  return Symbol.for(`aspect-weaver.${name}`);
}

/** All copies of the package share a brand, and no other library's error has it. */
export function hasBrand(error: unknown, name: string): boolean {
  return isObject(error) && !!dataOf(error, brandOf(name));
}

export function ownStatusOf(error: unknown): number | undefined {
  return Object.entries(OWN_STATUSES).find(([name]) => hasBrand(error, name))?.[1];
}

/** Has `instanceof type` hold for the errors of every copy of the package. Subclasses are tested as usual. */
export function joinErrorCopies(type: { readonly prototype: object }, name: string): void {
  const brand = brandOf(name);
  Object.defineProperty(type.prototype, brand, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      return this === type
        ? isObject(value) && brand in value
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
