// The values that the build can know: literals, constants, enum members, and arithmetic on them.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import type { WrittenOptions } from "../model/annotations.js";
import { unwrap } from "../syntax.js";
import type * as Checked from "./compiler-api/checker.js";
import { type ProgramContext, perChecker, resolveAlias, symbolAt } from "./context.js";
import { nameText } from "./names.js";
import { literalValue } from "./types/types.js";

type Reference = TS.Identifier | TS.PropertyAccessExpression;

/** Stands in the place of a key for a spread or a computed name that is no constant. */
const UNKNOWN_KEYS = "...";

/** Constants that are built from each other can double at each step. */
const MAX_LENGTH = 1_000_000;

const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  "**": (left, right) => left ** right,
  "<<": (left, right) => left << right,
  ">>": (left, right) => left >> right,
  ">>>": (left, right) => left >>> right,
  "|": (left, right) => left | right,
  "&": (left, right) => left & right,
  "^": (left, right) => left ^ right,
};

/** Code from a comment is unknown to the checker. Its names mean what they would at the node that has the comment. */
const commentHosts = new WeakMap<TS.SourceFile, TS.Node>();

export function parseInComment(ts: Compiler, host: TS.Node, code: string): TS.SourceFile {
  const file = ts.createSourceFile("comment.ts", code, ts.ScriptTarget.Latest, true);
  commentHosts.set(file, host);
  return file;
}

/** What a name or a property access refers to, past imports and re-exports. */
export const declarationAt = perChecker((context, node: TS.Node) => symbolOf(context, node)?.valueDeclaration);

function symbolOf(context: ProgramContext, node: TS.Node): Checked.Symbol | undefined {
  const { ts, checker } = context;
  const host = commentHosts.get(node.getSourceFile());
  if (host) return symbolInComment(context, node, host);
  const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
  const symbol = isShorthand ? checker.getShorthandAssignmentValueSymbol(node.parent) : symbolAt(context, node);
  return symbol && resolveAlias(context, symbol);
}

/** Undefined also for a variable that may change, and for its properties. */
function symbolInComment(context: ProgramContext, node: TS.Node, host: TS.Node): Checked.Symbol | undefined {
  const { ts, checker } = context;
  if (ts.isPropertyAccessExpression(node)) {
    const owner = symbolInComment(context, unwrap(ts, node.expression), host);
    const property = owner && checker.getTypeOfSymbol(owner).getProperty(node.name.text);
    return property && resolveAlias(context, property);
  }
  const name = ts.isIdentifier(node) && nameInScope(ts, host, node.text);
  const symbol = name ? symbolAt(context, name) : undefined;
  const declaration = symbol?.valueDeclaration;
  const isVariable = !!declaration && (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration));
  return isVariable && !isConstant(ts, declaration) ? undefined : symbol;
}

/** The identifier that declares this name in the nearest scope around `node`. */
function nameInScope(ts: Compiler, node: TS.Node, text: string): TS.Identifier | undefined {
  const declaredIn = (part: TS.Node): TS.Identifier | undefined => {
    const { name } = part as TS.NamedDeclaration;
    if (ts.isTypeAliasDeclaration(part) || ts.isInterfaceDeclaration(part)) return undefined;
    if (name && ts.isIdentifier(name) && name.text === text) return name;
    if (ts.isVariableDeclaration(part) || ts.isParameter(part) || ts.isBindingElement(part))
      return declaredIn(part.name);
    const { VariableStatement, VariableDeclarationList, ObjectBindingPattern, ArrayBindingPattern } = ts.SyntaxKind;
    const { ImportDeclaration, ImportClause, NamedImports } = ts.SyntaxKind;
    const lists = [VariableStatement, VariableDeclarationList, ObjectBindingPattern, ArrayBindingPattern];
    const holdsNames = [...lists, ImportDeclaration, ImportClause, NamedImports].includes(part.kind);
    return holdsNames ? part.forEachChild(declaredIn) : undefined;
  };
  for (let scope = node.parent; scope; scope = scope.parent) {
    const { statements, parameters, variableDeclaration } = scope as Partial<
      TS.Block & TS.SignatureDeclarationBase & Pick<TS.CatchClause, "variableDeclaration">
    >;
    const inHead = ts.isIterationStatement(scope, false) ? (scope as TS.ForStatement).initializer : variableDeclaration;
    const found = [...(statements ?? parameters ?? []), ...(inHead ? [inHead] : [])].map(declaredIn).find(Boolean);
    if (found) return found;
  }
  return undefined;
}

function isConstant(ts: Compiler, declaration: TS.Declaration): boolean {
  if (ts.isVariableDeclaration(declaration)) return !!(declaration.parent.flags & ts.NodeFlags.Const);
  if (ts.isPropertyDeclaration(declaration))
    return !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly);
  return ts.isPropertyAssignment(declaration) || ts.isEnumMember(declaration);
}

function isReference(ts: Compiler, node: TS.Node): node is Reference {
  return ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
}

/** The expression that gives this one its value, past wrappers and the names of constants. */
export function definitionOf(context: ProgramContext, given: TS.Expression, seen = new Set<TS.Node>()): TS.Expression {
  const { ts } = context;
  const expression = unwrap(ts, given);
  if (seen.has(expression) || !isReference(ts, expression)) return expression;
  const initializer = initializerOf(context, expression, seen.add(expression));
  return initializer ? definitionOf(context, initializer, seen) : expression;
}

function initializerOf(context: ProgramContext, reference: Reference, seen: Set<TS.Node>): TS.Expression | undefined {
  const { ts } = context;
  if (ts.isPropertyAccessExpression(reference)) {
    // The type of a constant object may be an interface, which does not lead to the values.
    const owner = definitionOf(context, reference.expression, new Set(seen));
    const isPlain = ts.isObjectLiteralExpression(owner) && !owner.properties.some(ts.isSpreadAssignment);
    const property = isPlain && owner.properties.find(({ name }) => name && nameText(ts, name) === reference.name.text);
    if (property && ts.isPropertyAssignment(property)) return property.initializer;
  }
  const declaration = declarationAt(context, reference);
  if (declaration && ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  return declaration && isConstant(ts, declaration)
    ? (declaration as TS.HasExpressionInitializer).initializer
    : undefined;
}

/** Whether it is written out, with no name and no operator but a sign. */
export function isLiteral(ts: Compiler, node: TS.Node): boolean {
  const { FalseKeyword, MinusToken, NullKeyword, TrueKeyword } = ts.SyntaxKind;
  if (ts.isArrayLiteralExpression(node)) return node.elements.every((element) => isLiteral(ts, element));
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.every(
      (one) => ts.isPropertyAssignment(one) && "text" in one.name && isLiteral(ts, one.initializer),
    );
  }
  const unsigned = ts.isPrefixUnaryExpression(node) && node.operator === MinusToken ? node.operand : node;
  if (ts.isNumericLiteral(unsigned)) return Number.isFinite(Number(unsigned.text));
  return ts.isStringLiteralLike(node) || [FalseKeyword, NullKeyword, TrueKeyword].includes(node.kind);
}

const valuesOf = perChecker((_, _key: undefined) => new Map<TS.Expression, unknown>());

/** A value that JSON can hold; `undefined` if any part of the expression is no constant. */
export function constantValue(context: ProgramContext, given: TS.Expression): unknown {
  const expression = definitionOf(context, given);
  const values = valuesOf(context, undefined);
  if (!values.has(expression)) {
    values.set(expression, undefined); // what a constant that is defined by itself finds
    const value = evaluate(context, expression);
    values.set(expression, typeof value === "number" && !Number.isFinite(value) ? undefined : value);
  }
  return values.get(expression);
}

function evaluate(context: ProgramContext, expression: TS.Expression): unknown {
  const { ts } = context;
  const { FalseKeyword, NullKeyword, TrueKeyword } = ts.SyntaxKind;
  const inner = (part: TS.Expression): unknown => constantValue(context, part);
  if (ts.isStringLiteralLike(expression)) return expression.text;
  if (ts.isNumericLiteral(expression)) return Number(expression.text);
  if (expression.kind === TrueKeyword || expression.kind === FalseKeyword) return expression.kind === TrueKeyword;
  if (expression.kind === NullKeyword) return null;
  if (ts.isTemplateExpression(expression)) {
    return concatenate([
      expression.head.text,
      ...expression.templateSpans.flatMap((span) => [inner(span.expression), span.literal.text]),
    ]);
  }
  if (ts.isPrefixUnaryExpression(expression))
    return applyUnary(ts.tokenToString(expression.operator), inner(expression.operand));
  if (ts.isBinaryExpression(expression))
    return applyBinary(expression.operatorToken.getText(), inner(expression.left), inner(expression.right));
  if (ts.isArrayLiteralExpression(expression)) {
    const spread = (list: unknown): unknown[] => (Array.isArray(list) ? list : [undefined]);
    const items = expression.elements.flatMap((one) =>
      ts.isSpreadElement(one) ? spread(inner(one.expression)) : [inner(one)],
    );
    return items.includes(undefined) || items.length > MAX_LENGTH ? undefined : items;
  }
  if (ts.isObjectLiteralExpression(expression)) {
    const { values, code, isComplete } = readObject(context, expression);
    return isComplete && Object.keys(code).length === 0 ? values : undefined;
  }
  return valueByType(context, expression);
}

/** An enum member without an initializer, or a constant from a declaration file. */
function valueByType(context: ProgramContext, expression: TS.Expression): unknown {
  const { checker } = context;
  if (!commentHosts.has(expression.getSourceFile()))
    return literalValue(context, checker.getTypeAtLocation(expression));
  const symbol = symbolOf(context, expression);
  return symbol && literalValue(context, checker.getTypeOfSymbol(symbol));
}

function applyUnary(operator: string | undefined, operand: unknown): unknown {
  if (operator === "!") return typeof operand === "boolean" ? !operand : undefined;
  if (typeof operand !== "number") return undefined;
  return { "-": -operand, "+": operand, "~": ~operand }[operator ?? ""];
}

function applyBinary(operator: string, left: unknown, right: unknown): unknown {
  if (typeof left === "number" && typeof right === "number") return ARITHMETIC[operator]?.(left, right);
  return operator === "+" ? concatenate([left, right]) : undefined;
}

function concatenate(parts: readonly unknown[]): string | undefined {
  if (!parts.every((part) => typeof part === "string" || typeof part === "number")) return undefined;
  const text = parts.join("");
  return text.length <= MAX_LENGTH ? text : undefined;
}

/** As much as the build can know of an object whose values need not be constants. */
export function readObject(context: ProgramContext, literal: TS.ObjectLiteralExpression): WrittenOptions {
  const members = [...membersOf(context, literal, [])];
  // What comes before unknown keys may be replaced by them.
  const lastUnknown = members.findIndex(([key]) => key === UNKNOWN_KEYS);
  const read = members
    .map(([key, node], index) => {
      const isKnown = index > lastUnknown && !isMethod(context.ts, node);
      return { key, node, value: isKnown ? constantValue(context, node) : undefined };
    })
    .filter(({ key }) => key !== UNKNOWN_KEYS);
  return {
    values: Object.fromEntries(read.flatMap(({ key, value }) => (value === undefined ? [] : [[key, value]]))),
    code: Object.fromEntries(
      read.flatMap(({ key, node, value }) => (value === undefined ? [[key, node.getText()]] : [])),
    ),
    isComplete: lastUnknown < 0,
  };
}

/** Without methods. A spread that is no constant object is listed under `...`. */
export function propertiesOf(context: ProgramContext, literal: TS.ObjectLiteralExpression): Map<string, TS.Expression> {
  const members = [...membersOf(context, literal, [])];
  return new Map(members.flatMap(([key, node]) => (isMethod(context.ts, node) ? [] : [[key, node] as const])));
}

type Method = TS.MethodDeclaration | TS.AccessorDeclaration;

function isMethod(ts: Compiler, node: TS.Node): node is Method {
  return ts.isMethodDeclaration(node) || ts.isAccessor(node);
}

/** In the order in which each key was last given. */
function membersOf(
  context: ProgramContext,
  literal: TS.ObjectLiteralExpression,
  outer: readonly TS.Node[],
): Map<string, TS.Expression | Method> {
  const { ts } = context;
  const entriesOf = (property: TS.ObjectLiteralElementLike): Iterable<[string, TS.Expression | Method]> => {
    if (ts.isSpreadAssignment(property)) {
      const spread = definitionOf(context, property.expression);
      return ts.isObjectLiteralExpression(spread) && !outer.includes(spread)
        ? membersOf(context, spread, [...outer, literal])
        : [[UNKNOWN_KEYS, property.expression]];
    }
    const key = constantKey(context, property.name) ?? UNKNOWN_KEYS;
    if (ts.isPropertyAssignment(property)) return [[key, property.initializer]];
    return [[key, ts.isShorthandPropertyAssignment(property) ? property.name : property]];
  };
  const members = new Map<string, TS.Expression | Method>();
  for (const [key, node] of literal.properties.flatMap((property) => [...entriesOf(property)])) {
    members.delete(key);
    members.set(key, node);
  }
  return members;
}

/** The key that a property name or an index stands for, if it is a constant. */
export function constantKey(context: ProgramContext, node: TS.PropertyName | TS.AccessExpression): string | undefined {
  const { ts } = context;
  if (ts.isPropertyAccessExpression(node)) return nameText(ts, node.name);
  if (!ts.isElementAccessExpression(node) && !ts.isComputedPropertyName(node)) return nameText(ts, node);
  const key = constantValue(context, ts.isComputedPropertyName(node) ? node.expression : node.argumentExpression);
  return typeof key === "string" || typeof key === "number" ? `${key}` : undefined;
}
