// Objects that a log names and does not open: they are huge, full of secrets, or keep their state out of sight.
import { dataOf, findInChain, hasMethod, isObject, isProxy } from "../../runtime/look.js";
import { isObservable } from "../../runtime/later/observables.js";
import { remember } from "../../runtime/state.js";
import { classNamesOf } from "../names.js";

/** What all objects of one prototype have in common. */
export interface Classes {
  /** Nearest first. */
  readonly names: readonly string[];
  readonly isError: boolean;
  readonly isDate: boolean;
  /** They may be a framework's wrapper of a request or a response, as plain objects and arrays are not. */
  readonly mayWrap: boolean;
  /** Nothing but a property can give them a label, and `in` can ask for one without running a trap. */
  readonly isOrdinary: boolean;
}

const NO_CLASSES: Classes = { names: [], isError: false, isDate: false, mayWrap: true, isOrdinary: true };
const classesByPrototype = /* @__PURE__ */ new WeakMap<object, Classes>();

/** The value must be no proxy. */
export function classesOf(value: object): Classes {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (!prototype) return NO_CLASSES;
  return classesByPrototype.get(prototype) ?? remember(classesByPrototype, prototype, () => describeClasses(value));
}

function describeClasses(value: object): Classes {
  const names = classNamesOf(value);
  const hasProxy = findInChain(value, () => false) !== null;
  const isOrdinary = !hasProxy && !["Date", "RegExp", "String"].some((name) => names.includes(name));
  const mayWrap = ![Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value) as object);
  return { names, mayWrap, isError: names.includes("Error"), isDate: names.includes("Date"), isOrdinary };
}

/** The name of its class. Generators and the like have only a tag. */
export function kindOf(value: object, { names }: Classes): string {
  const tag = dataOf(value, Symbol.toStringTag);
  const [name = "Object"] = names;
  return typeof tag === "string" && (name === "Object" || name === "Iterator" || name === `_${tag}`) ? tag : name;
}

/** The text that stands for the object, or `undefined` if its content is to be shown. */
export function labelOf(value: object, classes: Classes): string | undefined {
  if (typeof value === "function") return `[Function ${nameOf(value)}]`;
  if (classes.isOrdinary && !hasTellingProperty(value, classes)) return undefined;
  if (classes.isDate && hasMethod(value, "toISOString")) return dateText(value as Date);
  const kind = kindOf(value, classes);
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return `[${kind} ${value.byteLength} bytes]`;
  if (value instanceof Blob) return `[${kind} ${value.size} bytes]`;
  if (value instanceof URL) return withoutSecrets(value.href);
  if (value instanceof String) return String.prototype.valueOf.call(value);
  if (value instanceof RegExp) return String(value);
  if (isElement(value)) return `[ReactElement ${elementName(dataOf(value, "type"))}]`;
  const request = classes.mayWrap && fetchRequestIn(value);
  if (request) return `[${kind} ${request.method} ${withoutSecrets(request.url)}]`;
  const stream = streamIn(value, classes);
  if (stream) return `[${[kind, ...requestLine(stream)].join(" ")}]`;
  return hasMethod(value, "then") || isObservable(value, true) ? `[${kind}]` : undefined;
}

/** Whatever `labelOf` knows by its properties has one of these. They are spelt out, since a loop is far slower. */
function hasTellingProperty(value: object, { mayWrap }: Classes): boolean {
  if (Symbol.toStringTag in value || "then" in value || "pipe" in value || "$$typeof" in value) return true;
  return mayWrap && ("raw" in value || "req" in value);
}

function nameOf(callable: object): string {
  const name = dataOf(callable, "name");
  return typeof name === "string" && name !== "" ? name : "anonymous";
}

function isElement(value: object): boolean {
  const mark = dataOf(value, "$$typeof");
  return typeof mark === "symbol" && /^react\..*element$/.test(mark.description ?? "");
}

/** A tag, a component, or what `memo` or `forwardRef` has made of one. */
function elementName(type: unknown): string {
  if (typeof type === "function") return nameOf(type);
  if (typeof type === "symbol") return type.description ?? "";
  if (!isObject(type)) return String(type);
  const inner = dataOf(type, "type") ?? dataOf(type, "render");
  return typeof inner === "function" ? nameOf(inner) : "anonymous";
}

/** The object itself, or the `Request` in a context or a request of Hono's. */
function fetchRequestIn(value: object): Request | undefined {
  const isContext = typeof dataOf(value, "finalized") === "boolean" && hasMethod(value, "newResponse");
  // Only a getter of Hono's own leads there.
  const holder = isContext ? (value as { req: object }).req : value;
  return [value, dataOf(holder, "raw")].find(isFetchRequest);
}

// To name the global `Request` would have Node load all of `fetch`.
function isFetchRequest(value: unknown): value is Request {
  return isObject(value) && dataOf(value, Symbol.toStringTag) === "Request";
}

function dateText(date: Date): string {
  return Number.isNaN(date.getTime()) ? "Invalid Date" : date.toISOString();
}

/** The object itself, or the request or response of Node's that a class of Fastify or Koa wraps. */
function streamIn(value: object, { mayWrap }: Classes): object | undefined {
  return [value, ...(mayWrap ? [dataOf(value, "raw"), dataOf(value, "req")] : [])].find(isStream);
}

function requestLine(stream: object): string[] {
  const [method, url] = [dataOf(stream, "method"), dataOf(stream, "url")];
  return typeof method === "string" && typeof url === "string" ? [method, withoutSecrets(url)] : [];
}

/** Without the credentials, the query and the fragment. */
function withoutSecrets(url: string): string {
  return url.replace(/[?#].*/s, "").replace(/^([^/]*\/\/)[^/]*@/, "$1");
}

function isStream(value: unknown): value is object {
  return isObject(value) && !isProxy(value) && hasMethod(value, "pipe") && hasMethod(value, "on");
}
