// Objects that a log names and does not open: they are huge, full of secrets, or keep their state out of sight.
import { isObject } from "../errors.js";

// Taken in this way, `node:util` does not keep the aspect out of a browser.
const nodeTypes = globalThis.process?.getBuiltinModule?.("node:util").types;

/** Only Node can tell. Elsewhere a proxy is read like any object. */
export function isProxy(value: object): boolean {
  return nodeTypes?.isProxy(value) ?? false;
}

/** The name of its class. Generators and the like have only a tag. */
export function kindOf(value: object, classes: readonly string[]): string {
  const tag = dataOf(value, Symbol.toStringTag);
  const [name = "Object"] = classes;
  return typeof tag === "string" && (name === "Object" || name === "Iterator" || name === `_${tag}`) ? tag : name;
}

/** The text that stands for the object, or `undefined` if its content is to be shown. */
export function labelOf(value: object, classes: readonly string[]): string | undefined {
  const kind = kindOf(value, classes);
  if (typeof value === "function") return functionLabel(value);
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return `[${kind} ${value.byteLength} bytes]`;
  if (value instanceof Blob) return `[${kind} ${value.size} bytes]`;
  if (value instanceof URL) return withoutSecrets(value.href);
  if (value instanceof RegExp) return String(value);
  if (classes.includes("Date") && hasMethod(value, "toISOString")) return dateText(value as Date);
  // To name the global `Request` would have Node load all of `fetch`.
  if (dataOf(value, Symbol.toStringTag) === "Request") {
    const { method, url } = value as Request;
    return `[${kind} ${method} ${withoutSecrets(url)}]`;
  }
  const stream = streamIn(value);
  if (stream) return `[${[kind, ...requestLine(stream)].join(" ")}]`;
  return hasMethod(value, "then") ? `[${kind}]` : undefined;
}

function functionLabel(value: object): string {
  const name = dataOf(value, "name");
  return `[Function ${typeof name === "string" && name !== "" ? name : "anonymous"}]`;
}

function dateText(date: Date): string {
  return Number.isNaN(date.getTime()) ? "Invalid Date" : date.toISOString();
}

/** The object itself, or the request or response of Node's that a class of Fastify or Koa wraps. */
function streamIn(value: object): object | undefined {
  const mayWrap = Object.getPrototypeOf(value) !== Object.prototype;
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

function hasMethod(value: object, key: string): boolean {
  return typeof dataOf(value, key) === "function";
}

/** A property, own or inherited, unless it takes a getter to read it. */
function dataOf(value: object, key: PropertyKey): unknown {
  for (let holder: object | null = value; holder; holder = Object.getPrototypeOf(holder) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}
