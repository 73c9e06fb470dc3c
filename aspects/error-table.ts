// The table of errors: what each error means, for translation, logging, tracing and the answer over HTTP.
import { findInChain, isObject } from "../runtime/look.js";
import { shared } from "../runtime/state.js";
import { type ErrorClass, type ErrorFilter, isPredicate, matches, messageOf, textOf } from "./errors.js";
import type { Level } from "./logger.js";
import { classNameOf } from "./names.js";
import { configured } from "./options.js";

/** It is given the message and `{ cause }`. */
export type WrapperClass = new (message: string, options: { cause: unknown }) => Error;

/** One row of the table. For each key, the most specific rule that has it wins: a code, then the nearest class. */
export interface ErrorRule {
  /** A class, a string for a `code`, a `name` or a class name, a list of these, or a predicate. */
  readonly on: string | ErrorClass | ErrorFilter;
  /** Errors that the rule leaves alone, whatever `on` says. */
  readonly except?: string | ErrorClass | ErrorFilter | undefined;
  /** The class that `translate-errors` throws in its place. */
  readonly to?: WrapperClass | undefined;
  /** The message of that error. Default: that of the original. */
  readonly message?: string | undefined;
  /** The status of the answer over HTTP, from 400 to 599. */
  readonly status?: number | undefined;
  /** The level at which logging writes the failure. Default `"error"`. */
  readonly level?: Level | undefined;
}

type RuleKey = "to" | "message" | "status" | "level";
type Selector = ErrorRule["on"];

/** The rule by which the table made an error. */
const translations = /* @__PURE__ */ shared("translated errors", () => new WeakMap<object, ErrorRule>());

function rules(): readonly ErrorRule[] {
  return configured<readonly ErrorRule[]>("errors") ?? [];
}

export function hasErrorTable(): boolean {
  return rules().length > 0;
}

// How specific a match is. That of a class is the number of classes that it is made of, `Object` included.
const NO_MATCH = 0;
/** Above this, a rule says more than that the error is one. */
export const ANY_ERROR = 2;
const BY_NAME = 1e6;
const BY_CODE = BY_NAME + 1;
const BY_PREDICATE = BY_CODE + 1;

/** The most specific rule that selects the error and has this key. */
export function ruleFor(error: unknown, key: RuleKey, moreSpecificThan = NO_MATCH): ErrorRule | undefined {
  let [found, best] = [undefined as ErrorRule | undefined, moreSpecificThan];
  for (const rule of rules()) {
    const specificity = rule[key] === undefined ? NO_MATCH : specificityOf(rule, error);
    if (specificity > best) [found, best] = [rule, specificity];
  }
  if (found || key === "to" || !isObject(error)) return found;
  // `{ on, to, status }` gives its status to what it has made.
  const origin = translations().get(error);
  return origin?.[key] === undefined ? undefined : origin;
}

function specificityOf({ on, except }: ErrorRule, error: unknown): number {
  try {
    if (except !== undefined && matches(asFilter(except), error)) return NO_MATCH;
    const filter = asFilter(on);
    if (typeof filter === "function") return filter(error) ? BY_PREDICATE : NO_MATCH;
    return Math.max(...filter.map((wanted) => (matches([wanted], error) ? rankOf(wanted, error as object) : NO_MATCH)));
  } catch {
    return NO_MATCH; // A predicate such as `error.cause.code === "23505"` throws for most errors.
  }
}

function asFilter(selector: Selector): ErrorFilter {
  return Array.isArray(selector) || isPredicate(selector)
    ? (selector as ErrorFilter)
    : [selector as string | ErrorClass];
}

function rankOf(wanted: string | ErrorClass, error: object): number {
  if (typeof wanted !== "string") return depthOf(wanted.prototype as object);
  if (textOf(error, "code") === wanted) return BY_CODE;
  const prototype = findInChain(error, (link) => link !== error && classNameOf(link) === wanted);
  return prototype ? depthOf(prototype) : BY_NAME;
}

function depthOf(prototype: object | null): number {
  return prototype ? 1 + depthOf(Object.getPrototypeOf(prototype) as object | null) : 0;
}

/** What the table makes of the error, or the error itself. What it has made is not translated again. */
export function translateByTable(error: unknown, defaultMessage?: string): unknown {
  const rule = isObject(error) && translations().has(error) ? undefined : ruleFor(error, "to");
  if (!rule?.to || error instanceof rule.to) return error;
  const wrapper = wrapError(rule.to, ruleFor(error, "message")?.message ?? defaultMessage ?? messageOf(error), error);
  translations().set(wrapper, rule);
  return wrapper;
}

export function wrapError(type: WrapperClass, message: string, cause: unknown): Error {
  const wrapper = new type(message, { cause });
  // Many error classes take a message and nothing else.
  if (wrapper.cause !== cause) {
    Object.defineProperty(wrapper, "cause", { value: cause, writable: true, configurable: true });
  }
  return wrapper;
}

/**
 * What `read` finds for the error, or else for its translation. So an error means the same to an aspect inside
 * `translate-errors` as to one outside, and where it has not passed that aspect at all.
 */
export function meaningOf<T>(error: unknown, read: (error: unknown) => T | undefined): T | undefined {
  try {
    const own = read(error);
    const translated = own === undefined ? translateByTable(error) : error;
    return Object.is(translated, error) ? own : read(translated);
  } catch {
    return undefined; // The error, or the constructor of its translation, is broken.
  }
}

export function levelOf(error: unknown): Level {
  return meaningOf(error, (one) => ruleFor(one, "level")?.level) ?? "error";
}

const LEVELS: readonly unknown[] = ["debug", "info", "warn", "error"];
const RULE_KEYS: readonly RuleKey[] = ["to", "message", "status", "level"];
const SELECTOR = "a class, a string, a list of these or a predicate";

const REQUIREMENTS: Readonly<Record<keyof ErrorRule, readonly [wanted: string, test: (value: unknown) => boolean]>> = {
  on: [SELECTOR, (value) => isSelector(value) && !(Array.isArray(value) && value.length === 0)],
  except: [SELECTOR, isSelector],
  to: ["a class", (value) => typeof value === "function" && isObject(value.prototype)],
  message: ["a string", (value) => typeof value === "string"],
  status: ["a whole number from 400 to 599", isErrorStatus],
  level: [`one of ${LEVELS.join(", ")}`, (value) => LEVELS.includes(value)],
};

export function isErrorStatus(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 400 && (value as number) <= 599;
}

function isSelector(value: unknown): boolean {
  return [value].flat().every((one) => typeof one === "function" || (typeof one === "string" && one !== ""));
}

/** Throws for a table that would not do what it says. */
export function checkErrorRules(table: unknown): asserts table is readonly ErrorRule[] {
  if (!Array.isArray(table)) refuse("", "must be a list of rules");
  for (const [index, rule] of table.entries()) {
    checkRule(`[${index}]`, rule);
    for (const [otherIndex, other] of (table.slice(0, index) as ErrorRule[]).entries()) {
      const key = contradiction(rule, other);
      if (key) refuse(`[${index}]`, `and errors[${otherIndex}] give the same errors another ${key}. Keep one`);
    }
  }
}

function checkRule(place: string, rule: unknown): asserts rule is ErrorRule {
  if (typeof rule !== "object" || !rule) refuse(place, "must be a rule, such as { on: NotFoundError, status: 404 }");
  const given = rule as Record<string, unknown>;
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(REQUIREMENTS, key));
  if (unknown) refuse(place, `has the unknown key "${unknown}". A rule has: ${Object.keys(REQUIREMENTS).join(", ")}`);
  for (const [key, [wanted, test]] of Object.entries(REQUIREMENTS)) {
    const value = given[key];
    if ((key === "on" || key === "to") && key in given && [value].flat().includes(undefined)) {
      refuse(`${place}.${key}`, "holds undefined. A class is undefined while its module is in an import cycle");
    }
    if ((value !== undefined || key === "on") && !test(value)) refuse(`${place}.${key}`, `must be ${wanted}`);
  }
  if (RULE_KEYS.every((key) => given[key] === undefined)) refuse(place, `needs one of: ${RULE_KEYS.join(", ")}`);
}

/** The order of the rules decides nothing, so neither of two such rules could win. */
function contradiction(one: ErrorRule, other: ErrorRule): RuleKey | undefined {
  const isShared = [one.on].flat().some((wanted) => [other.on].flat().includes(wanted));
  if (!isShared || one.except !== undefined || other.except !== undefined) return undefined;
  return RULE_KEYS.find((key) => one[key] !== undefined && other[key] !== undefined && one[key] !== other[key]);
}

function refuse(place: string, what: string): never {
  throw new TypeError(`aspect-weaver: configureAspects: errors${place} ${what}.`);
}
