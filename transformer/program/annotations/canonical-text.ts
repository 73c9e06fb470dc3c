// An annotation as text that changes with what its arguments mean, and not with how they are laid out.
import type * as TS from "typescript";
import { canonicalObject, canonicalValue } from "../../diagnostics/printable.js";
import { unwrap } from "../../syntax.js";
import { constantValue, definitionOf, propertiesOf } from "../constants.js";
import type { ProgramContext } from "../context.js";

/** Stands for a function, and for whatever else only the running program can evaluate. */
const CODE = "<code>";

/** `@Requires({ role: "admin" })`. `@Logged` and `@Logged()` mean the same. */
export function annotationText(name: string, args: readonly string[]): string {
  return args.length > 0 ? `@${name}(${args.join(", ")})` : `@${name}`;
}

export function argumentTexts(context: ProgramContext, args: readonly TS.Expression[]): string[] {
  return args.map((argument) => expressionText(context, argument));
}

/** Constants by their values, and other names as they are written. `outer` holds the literals that lead here. */
export function expressionText(context: ProgramContext, given: TS.Expression, outer: readonly TS.Node[] = []): string {
  const { ts } = context;
  const value = constantValue(context, given);
  if (value !== undefined) return canonicalValue(value);
  const definition = definitionOf(context, given);
  if (outer.includes(definition)) return CODE;
  const inner = (part: TS.Expression): string => expressionText(context, part, [...outer, definition]);
  if (ts.isArrayLiteralExpression(definition)) return `[${definition.elements.map(inner).join(", ")}]`;
  if (ts.isObjectLiteralExpression(definition))
    return canonicalObject([...propertiesOf(context, definition)].map(([key, part]) => [key, inner(part)]));
  if (ts.isRegularExpressionLiteral(definition) || ts.isBigIntLiteral(definition)) return definition.text;

  const written = unwrap(ts, given);
  if (ts.isIdentifier(written)) return written.text;
  if (ts.isSpreadElement(written)) return `...${inner(written.expression)}`;
  if (ts.isPropertyAccessExpression(written)) return `${nameOf(context, written.expression)}.${written.name.text}`;
  if (!ts.isCallOrNewExpression(written)) return CODE;
  return `${nameOf(context, written.expression)}(${(written.arguments ?? []).map(inner).join(", ")})`;
}

function nameOf(context: ProgramContext, given: TS.Expression): string {
  const written = unwrap(context.ts, given);
  if (context.ts.isIdentifier(written)) return written.text;
  return context.ts.isPropertyAccessExpression(written)
    ? `${nameOf(context, written.expression)}.${written.name.text}`
    : CODE;
}
