import type * as TS from "typescript";
import { unwrap } from "../syntax.js";
import { type ProgramContext, perChecker, symbolAt } from "./context.js";
import { nameText } from "./names.js";
import { literalValue } from "./types/types.js";

/** The expression that gives this one its value, past wrappers and the names of constants. */
export function definitionOf(context: ProgramContext, given: TS.Expression, seen = new Set<TS.Node>()): TS.Expression {
  const { ts, checker } = context;
  const expression = unwrap(ts, given);
  if (seen.has(expression) || !(ts.isIdentifier(expression) || ts.isPropertyAccessExpression(expression)))
    return expression;
  const shorthand =
    ts.isShorthandPropertyAssignment(expression.parent) && checker.getShorthandAssignmentValueSymbol(expression.parent);
  const symbol = shorthand || symbolAt(context, expression);
  const declaration = (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
    ?.valueDeclaration;
  const initializer =
    declaration && isConstant(context, declaration) && (declaration as TS.HasExpressionInitializer).initializer;
  return initializer ? definitionOf(context, initializer, seen.add(expression)) : expression;
}

function isConstant({ ts }: ProgramContext, declaration: TS.Declaration): boolean {
  if (ts.isVariableDeclaration(declaration)) return !!(declaration.parent.flags & ts.NodeFlags.Const);
  if (ts.isPropertyDeclaration(declaration))
    return !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly);
  return ts.isPropertyAssignment(declaration) || ts.isEnumMember(declaration);
}

/** Constants that are built from each other can double at each step. */
const MAX_STRING_LENGTH = 1_000_000;

const valuesOf = perChecker((_, _key: undefined) => new Map<TS.Expression, unknown>());

/** The value of an expression that is made of literals and constants; `undefined` for any other. */
export function constantValue(context: ProgramContext, given: TS.Expression): unknown {
  const expression = definitionOf(context, given);
  const values = valuesOf(context, undefined);
  if (!values.has(expression)) {
    values.set(expression, undefined); // what a constant that is defined by itself finds
    values.set(expression, evaluate(context, expression));
  }
  return values.get(expression);
}

function evaluate(context: ProgramContext, expression: TS.Expression): unknown {
  const { ts, checker } = context;
  const inner = (part: TS.Expression): unknown => constantValue(context, part);
  if (ts.isStringLiteralLike(expression)) return expression.text;
  if (ts.isTemplateExpression(expression)) {
    return concatenate([
      expression.head.text,
      ...expression.templateSpans.flatMap((span) => [inner(span.expression), span.literal.text]),
    ]);
  }
  if (ts.isBinaryExpression(expression) && expression.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    const [left, right] = [inner(expression.left), inner(expression.right)];
    return typeof left === "number" && typeof right === "number" ? left + right : concatenate([left, right]);
  }
  if (ts.isArrayLiteralExpression(expression)) {
    const items = expression.elements.map(inner);
    return items.includes(undefined) ? undefined : items;
  }
  if (ts.isObjectLiteralExpression(expression)) {
    const entries = [...propertiesOf(context, expression)].map(([name, value]) => [name, inner(value)] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  if (expression.kind === ts.SyntaxKind.NullKeyword) return null;
  return literalValue(context, checker.getTypeAtLocation(expression));
}

function concatenate(parts: readonly unknown[]): string | undefined {
  if (!parts.every((part) => typeof part === "string" || typeof part === "number")) return undefined;
  const text = parts.join("");
  return text.length <= MAX_STRING_LENGTH ? text : undefined;
}

/** A spread that is no constant object is listed under `...`. */
export function propertiesOf(
  context: ProgramContext,
  literal: TS.ObjectLiteralExpression,
  outer: readonly TS.Node[] = [],
): Map<string, TS.Expression> {
  const { ts } = context;
  return new Map(
    literal.properties.flatMap((property): [string, TS.Expression][] => {
      if (ts.isPropertyAssignment(property)) return [[nameText(ts, property.name), property.initializer]];
      if (ts.isShorthandPropertyAssignment(property)) return [[property.name.text, property.name]];
      if (!ts.isSpreadAssignment(property)) return [];
      const spread = definitionOf(context, property.expression);
      return ts.isObjectLiteralExpression(spread) && !outer.includes(spread)
        ? [...propertiesOf(context, spread, [...outer, literal])]
        : [["...", property.expression]];
    }),
  );
}
