// Objects that a log names and does not open: they are huge, full of secrets, or keep their state out of sight.
import { classNamesOf } from "../names.js";

// Taken in this way, `node:util` does not keep the aspect out of a browser.
const nodeTypes = globalThis.process?.getBuiltinModule?.("node:util").types;

/** Only Node can tell. Elsewhere a proxy is read like any object. */
export function isProxy(value: object): boolean {
  return nodeTypes?.isProxy(value) ?? false;
}

/** The text that stands for the object, or `undefined` if its content is to be shown. */
export function labelOf(value: object, classes: readonly string[]): string | undefined {
  const [name = "Object"] = classes;
  if (typeof value === "function") return `[Function ${dataOf(value, "name") || "anonymous"}]`;
  if (ArrayBuffer.isView(value) || classes.includes("ArrayBuffer")) {
    return `[${name} ${(value as ArrayBuffer).byteLength} bytes]`;
  }
  if (value instanceof Blob) return `[${name} ${value.size} bytes]`;
  if (value instanceof URL) return withoutSecrets(value.href);
  if (value instanceof RegExp) return String(value);
  if (classes.includes("Date") && hasMethod(value, "toISOString")) return dateText(value as Date);
  if (typeof Request === "function" && classes.includes(Request.name) && value instanceof Request) {
    return `[${name} ${value.method} ${withoutSecrets(value.url)}]`;
  }
  const message = httpMessageIn(value);
  if (message) return `[${[name, ...requestLine(message)].join(" ")}]`;
  return isStream(value) || hasMethod(value, "then") ? `[${name}]` : undefined;
}

function dateText(date: Date): string {
  return Number.isNaN(date.getTime()) ? "Invalid Date" : date.toISOString();
}

/** Node's request or response: the object itself, or what Fastify and Koa wrap. */
function httpMessageIn(value: object): object | undefined {
  const isMessage = (candidate: unknown): candidate is object =>
    typeof candidate === "object" &&
    candidate !== null &&
    !isProxy(candidate) &&
    classNamesOf(candidate).some((name) => HTTP_CLASSES.includes(name));
  if (isMessage(value)) return value;
  const isWrapper = Object.getPrototypeOf(value) !== Object.prototype;
  return isWrapper ? [dataOf(value, "raw"), dataOf(value, "req")].find(isMessage) : undefined;
}

const HTTP_CLASSES = ["IncomingMessage", "OutgoingMessage", "Http2ServerRequest", "Http2ServerResponse"];

function requestLine(message: object): string[] {
  const [method, url] = [dataOf(message, "method"), dataOf(message, "url")];
  return typeof method === "string" && typeof url === "string" ? [method, withoutSecrets(url)] : [];
}

/** Without the credentials, the query and the fragment. */
function withoutSecrets(url: string): string {
  return url.replace(/[?#].*/s, "").replace(/^([^/]*\/\/)[^/]*@/, "$1");
}

function isStream(value: object): boolean {
  return hasMethod(value, "pipe") && hasMethod(value, "on");
}

function hasMethod(value: object, key: string): boolean {
  return typeof dataOf(value, key) === "function";
}

/** A property, own or inherited, unless it takes a getter to read it. */
function dataOf(value: object, key: string): unknown {
  for (let holder: object | null = value; holder; holder = Object.getPrototypeOf(holder) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}
