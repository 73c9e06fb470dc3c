// The words in which designators tell `why` what is wrong.
import type { AnnotationUse } from "../model/annotations.js";
import { type StaticJoinPoint, type Member, ON_REQUEST } from "../model/join-points.js";
import type { TypeWorld } from "../model/types.js";
import type { SignaturePart } from "./match-signature.js";
import { printType } from "./syntax/print.js";
import { printSegments } from "./syntax/segments.js";
import type { TypePattern } from "./syntax/tree.js";

type Part = SignaturePart | "designator" | "negation" | "returning" | "throwing";

/** What a pointcut asks for, and what the join point has in its place. */
export interface Mismatch {
  readonly part: Part;
  readonly expected: string;
  readonly actual: string;
  readonly message: string;
}

export function mismatch(part: Part, expected: string, actual: string, message: string): Mismatch {
  return { part, expected, actual, message };
}

/** `the name is save, not find*` */
export function contrast(part: Part, lead: string, actual: string, expected: string): Mismatch {
  return mismatch(part, expected, actual, `${lead} ${actual}, not ${expected}`);
}

export function differs(lead: string, actual: string, expected: string): Mismatch[] {
  return [contrast("designator", lead, actual, expected)];
}

/** A name that binds a parameter asks for that parameter's type. */
export function wanted(pattern: TypePattern, world: TypeWorld): string {
  if (pattern.kind !== "bound") return printType(pattern);
  return pattern.filter.kind === "open" && pattern.also ? wanted(pattern.also, world) : world.display(pattern.filter);
}

export function annotationList(uses: readonly AnnotationUse[]): string {
  return uses.map(({ name, segments }) => `@${segments?.join(".") ?? name}`).join(" ") || "no annotation";
}

/** For each kind of join point: what it is called, and how a pointcut asks for it. */
const KINDS = {
  function: ["a function", "execution(...) with a return type, such as *"],
  constructor: ["a constructor", "execution(Type.new(..)), with no return type"],
  get: ["a getter", "a signature with the modifier 'get'"],
  set: ["a setter", "a signature with the modifier 'set'"],
  local: ["a local function", "a signature with the modifier 'local'"],
  callback: ["a callback", "passedto(...), @annotation(...) or a signature with the modifier 'callback'"],
  localCallback: [
    "a callback inside a function",
    "passedto(...), @annotation(...) or a signature with the modifiers 'local callback'",
  ],
  call: ["a call", "call(...)"],
  read: ["a read of a field", "get(...)"],
  write: ["a write of a field", "set(...)"],
  handler: ["a catch block", "handler(...)"],
  rejection: ["a promise's rejection handler", "handler(..., promise)"],
} as const;

export type Kind = keyof typeof KINDS;

export function kindOf(joinPoint: StaticJoinPoint): Kind {
  if (joinPoint.kind === "execution") return kindOfMember(joinPoint.member);
  if (joinPoint.kind === "handler" && joinPoint.isRejection) return "rejection";
  return joinPoint.kind === "get" ? "read" : joinPoint.kind === "set" ? "write" : joinPoint.kind;
}

export function kindOfMember({ isConstructor, modifiers }: Member): Kind {
  if (isConstructor) return "constructor";
  if (modifiers.has("callback") && modifiers.has("local")) return "localCallback";
  return (ON_REQUEST.find((modifier) => modifiers.has(modifier)) as Kind | undefined) ?? "function";
}

export function wrongKind(actual: Kind, expected: Kind): Mismatch {
  const [noun, request] = KINDS[actual];
  const message =
    expected === "function"
      ? `it is ${noun}, which matches only ${request}`
      : `it is ${noun}, not ${KINDS[expected][0]}`;
  return mismatch("kind", expected, actual, message);
}

/** The designator that selects this callback. */
export function askingFor({ modifiers, declaringType, name }: Member): string {
  const kind = modifiers.has("local") ? "local callback" : "callback";
  return `execution(${kind} * ${printSegments([...declaringType.segments, name])}(..))`;
}
