// The options that one use of an annotation gives, as far as the build can read them, and whether they fit a marker.
import type * as TS from "typescript";
import { error, type Hint, type Problem, warning } from "../../diagnostics/problem.js";
import { quote, suggestOneOf } from "../../diagnostics/suggest.js";
import type { AnnotationUse, WrittenOptions } from "../../model/annotations.js";
import type * as Checked from "../compiler-api/checker.js";
import { constantValue, definitionOf, readObject } from "../constants.js";
import type { ProgramContext } from "../context.js";
import { literalValue } from "../types/types.js";
import type { MarkerOptions } from "./markers.js";
import type { TagArguments } from "./tags.js";

const NO_OPTIONS: WrittenOptions = { values: {}, code: {}, isComplete: true };
export const UNKNOWN_OPTIONS: WrittenOptions = { ...NO_OPTIONS, isComplete: false };

const TAKES_ONE_OBJECT = "it takes one object of options, as in ({ name: value })";

export function optionsOfCall(context: ProgramContext, args: readonly TS.Expression[]): WrittenOptions {
  const [first] = args;
  if (!first) return NO_OPTIONS;
  const literal = definitionOf(context, first);
  if (context.ts.isObjectLiteralExpression(literal)) return readObject(context, literal);
  const isNoObject = constantValue(context, literal) !== undefined;
  return isNoObject ? { ...UNKNOWN_OPTIONS, fault: TAKES_ONE_OBJECT } : UNKNOWN_OPTIONS;
}

export function optionsOfTag({ values, unreadable, isProse }: TagArguments): WrittenOptions {
  if (isProse || values.length === 0) return NO_OPTIONS;
  if (unreadable !== undefined) {
    const readable = "literals, constants, enum members and arithmetic on them";
    return { ...UNKNOWN_OPTIONS, fault: `${quote(unreadable)} cannot be read at build time. A tag takes ${readable}` };
  }
  const [first] = values;
  return values.length === 1 && isRecord(first)
    ? { ...NO_OPTIONS, values: first }
    : { ...UNKNOWN_OPTIONS, fault: TAKES_ONE_OBJECT };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The compiler checks a decorator's argument. Nothing else checks a tag's, nor that an option is left without a value. */
export function checkMarkerUse(context: ProgramContext, use: AnnotationUse, marker: MarkerOptions): Problem[] {
  const { ts } = context;
  const properties = marker.type.getProperties();
  if (properties.length === 0) return [];
  const { values, code, isComplete, fault } = use.options();
  const mismatch = use.segments ? undefined : fault ? { cause: fault } : mismatchOf(context, values, marker.type, []);
  if (mismatch) {
    const message = `The tag @${use.name} has arguments that do not fit: ${mismatch.cause}.`;
    return [error("annotationOptions", use.place(), message, mismatch.hint)];
  }
  const missing = properties
    .filter(({ name, flags }) => !(flags & ts.SymbolFlags.Optional) && !Object.hasOwn({ ...values, ...code }, name))
    .map(({ name }) => quote(name));
  if (marker.hasDefaults || !isComplete || missing.length === 0) return [];
  const message = `This use of ${quote(use.name)} leaves out ${missing.join(" and ")}, and the marker has no defaults.`;
  return [warning("annotationOptions", use.place(), message, "Give it here, or give defineAnnotation defaults.")];
}

interface Mismatch {
  readonly cause: string;
  readonly hint?: Hint | undefined;
}

/** Undefined if the constant is of the type. `path` leads to it from the options, which may leave out any key. */
function mismatchOf(
  context: ProgramContext,
  value: unknown,
  type: Checked.Type,
  path: readonly string[],
): Mismatch | undefined {
  const { ts, checker } = context;
  const { Any, Unknown, TypeParameter, Object: ObjectType, Intersection, NonPrimitive } = ts.TypeFlags;
  const wrongType = (): Mismatch => ({
    cause: `${quote(path.join("."))} must be of the type ${quote(checker.typeToString(type))}, and is ${quote(JSON.stringify(value))}`,
  });
  if (type.flags & (Any | Unknown | TypeParameter)) return undefined;
  if (type.isUnion()) {
    const present = checker.getNonNullableType(type);
    if (value !== null && !present.isUnion()) return mismatchOf(context, value, present, path);
    return type.types.some((one) => !mismatchOf(context, value, one, path)) ? undefined : wrongType();
  }
  if (typeof value !== "object" || value === null)
    return holdsPrimitive(context, type, value) ? undefined : wrongType();
  if (!(type.flags & (ObjectType | Intersection | NonPrimitive)) || type.getCallSignatures().length > 0)
    return wrongType();
  const isList = checker.isArrayType(type) || checker.isTupleType(type);
  if (isRecord(value)) return isList ? wrongType() : mismatchInObject(context, value, type, path);
  const itemType = type.getNumberIndexType();
  if (!itemType) return type.getProperties().length > 0 ? wrongType() : undefined;
  const items = (value as unknown[]).map((item, index) => mismatchOf(context, item, itemType, [...path, `${index}`]));
  return items.find(Boolean);
}

function mismatchInObject(
  context: ProgramContext,
  value: Record<string, unknown>,
  type: Checked.Type,
  path: readonly string[],
): Mismatch | undefined {
  const { ts, checker } = context;
  const properties = type.getProperties();
  const names = properties.map(({ name }) => name);
  const takesAnyKey = names.length === 0 || checker.getIndexInfosOfType(type).length > 0;
  const label = (key: string): string => quote([...path, key].join("."));
  const unknown = takesAnyKey ? undefined : Object.keys(value).find((key) => !names.includes(key));
  if (unknown !== undefined)
    return { cause: `there is no option ${label(unknown)}`, hint: suggestOneOf(unknown, names) };
  for (const property of properties) {
    const { name, flags } = property;
    const isNeeded = path.length > 0 && !(flags & ts.SymbolFlags.Optional);
    const mismatch = Object.hasOwn(value, name)
      ? mismatchOf(context, value[name], checker.getTypeOfSymbol(property), [...path, name])
      : isNeeded && { cause: `${label(name)} is missing` };
    if (mismatch) return mismatch;
  }
  return undefined;
}

function holdsPrimitive(context: ProgramContext, type: Checked.Type, value: unknown): boolean {
  const { TypeFlags } = context.ts;
  // A branded string is still a string.
  if (type.isIntersection()) return type.types.some((part) => holdsPrimitive(context, part, value));
  const literal = literalValue(context, type);
  if (literal !== undefined) return literal === value;
  if (value === null) return !!(type.flags & TypeFlags.Null) || !isStrictAboutNull(context);
  const flags = { string: TypeFlags.StringLike, number: TypeFlags.NumberLike, boolean: TypeFlags.BooleanLike };
  return !!(type.flags & flags[typeof value as keyof typeof flags]);
}

function isStrictAboutNull({ program: { options } }: ProgramContext): boolean {
  return !!(options.strictNullChecks ?? options.strict);
}
