// What an expression may stand for, as far as the project's source shows: past names, properties and parameters.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { forEachDescendant, isMemberAccess, unwrap, userOf } from "../../syntax.js";
import { type Context, ownSymbol, perChecker, resolveAlias, symbolAt } from "../context.js";
import { isFreezing, nameText } from "../names.js";
import { scan } from "../scan.js";
import { declaredTypeAt } from "../types/declared-types.js";
import { declarationsIn } from "../types/heritage.js";
import { receiverOf } from "../types/holders.js";
import { describeType } from "../types/types.js";
import type { Call } from "./callees.js";

const knownValues = perChecker((_, __: undefined) => new Map<TS.Node, readonly TS.Node[]>());

/** The functions, literals and calls that an expression or a declaration may have its value from. */
export function valuesOf(context: Context, node: TS.Node): readonly TS.Node[] {
  const known = knownValues(context, undefined);
  if (!known.has(node)) {
    // A value that is defined by itself adds nothing.
    known.set(node, []);
    known.set(node, [...new Set(findValues(context, node))]);
  }
  return known.get(node) ?? [];
}

function findValues(context: Context, given: TS.Node): readonly TS.Node[] {
  const { ts, checker } = context;
  const node = unwrap(ts, given as TS.Expression) as TS.Node;
  const ofAll = (nodes: readonly TS.Node[] = []): TS.Node[] => nodes.flatMap((one) => valuesOf(context, one));
  if (!context.build.compiled.has(node.getSourceFile())) return [];
  if (ts.isFunctionLike(node)) return ts.isGetAccessor(node) ? returnedFrom(context, node) : [node];
  if (ts.isIdentifier(node)) return ofAll(symbolAt(context, node)?.declarations);
  if (isMemberAccess(ts, node)) return ofAccess(context, node);
  if (ts.isShorthandPropertyAssignment(node)) {
    const symbol = checker.getShorthandAssignmentValueSymbol(node);
    return ofAll(symbol && resolveAlias(context, symbol).declarations);
  }
  if (ts.isExportAssignment(node)) return valuesOf(context, node.expression);
  if (ts.isPropertyAssignment(node)) return valuesOf(context, node.initializer);
  if (
    ts.isVariableDeclaration(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isBindingElement(node)
  ) {
    const written = [node.initializer ?? [], assignedTo(context, node)].flat();
    return [...ofAll(written), ...receivedBy(context, node)];
  }
  if (isAssignment(ts, node)) return valuesOf(context, node.right);
  if (isFreezing(ts, node)) return ofAll(node.arguments);
  const bound = ts.isCallExpression(node) && methodName(ts, node) === "bind" && receiverOf(ts, node);
  if (bound) return valuesOf(context, bound);
  const alternatives = alternativesOf(ts, node);
  return alternatives.length > 0 ? ofAll(alternatives) : [node];
}

/** The operands of `a ? b : c`, `a ?? b` and their like, one of which is its value. */
export function alternativesOf(ts: Compiler, node: TS.Node): TS.Expression[] {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) return [];
  const { AmpersandAmpersandToken, BarBarToken, CommaToken, QuestionQuestionToken } = ts.SyntaxKind;
  const { kind } = node.operatorToken;
  if (kind === BarBarToken || kind === QuestionQuestionToken) return [node.left, node.right];
  return kind === AmpersandAmpersandToken || kind === CommaToken ? [node.right] : [];
}

export function isAssignment(ts: Compiler, node: TS.Node): node is TS.BinaryExpression {
  const { FirstAssignment, LastAssignment } = ts.SyntaxKind;
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind >= FirstAssignment &&
    node.operatorToken.kind <= LastAssignment
  );
}

function methodName(ts: Compiler, call: TS.CallExpression): string | undefined {
  return ts.isPropertyAccessExpression(call.expression) ? call.expression.name.text : undefined;
}

function ofAccess(context: Context, access: TS.AccessExpression): TS.Node[] {
  const { ts } = context;
  if (ts.isPropertyAccessExpression(access)) {
    const declarations = symbolAt(context, access)?.declarations ?? [];
    // In JavaScript, `exports.list = f` is a declaration.
    const declared = declarations.flatMap((one) => valuesOf(context, isAssignment(ts, one.parent) ? one.parent : one));
    return [...declared, ...propertyOf(context, access.expression, nameText(ts, access.name))];
  }
  const key = access.argumentExpression;
  return ts.isStringLiteralLike(key)
    ? propertyOf(context, access.expression, key.text)
    : elementsOf(context, access.expression);
}

/** The values of `owner.name`: in the literals that the owner may be, and in the classes that it may be of. */
export function propertyOf(context: Context, owner: TS.Node, name: string): TS.Node[] {
  const { ts, checker } = context;
  const isNamed = (member: TS.NamedDeclaration): boolean =>
    !!member.name && ts.isPropertyName(member.name) && nameText(ts, member.name) === name;
  const seen = new Set<TS.Node>();
  const inLiterals = (value: TS.Node): readonly TS.Node[] => {
    if (seen.has(value)) return [];
    seen.add(value);
    if (ts.isCallExpression(value)) return returnedBy(context, value).flatMap(inLiterals);
    if (!ts.isObjectLiteralExpression(value)) return [];
    const own = value.properties.filter(isNamed);
    if (own.length > 0) return own;
    return value.properties
      .filter(ts.isSpreadAssignment)
      .flatMap(({ expression }) => valuesOf(context, expression).flatMap(inLiterals));
  };
  const type = checker.getTypeAtLocation(owner);
  const declared = declarationsIn(describeType(context, type));
  const overrides = projectClasses(context, undefined)
    .filter(({ members }) => declared.length > 0 && members.some(isNamed))
    .filter((node) =>
      declaredTypeAt(context, node)
        .supertypes()
        .some((base) => declared.includes(base)),
    )
    .flatMap(({ members }) => members.filter(isNamed));
  const own = type.getProperty(name);
  return [
    ...valuesOf(context, owner).flatMap(inLiterals),
    ...((own && resolveAlias(context, own).declarations) ?? []),
    ...overrides,
  ].flatMap((member) => valuesOf(context, member));
}

const projectClasses = perChecker((context, _: undefined) =>
  [...context.build.compiled].flatMap((file) => scan(context, file).classes),
);

function elementsOf(context: Context, list: TS.Node): TS.Node[] {
  const { ts } = context;
  return valuesOf(context, list)
    .filter(ts.isArrayLiteralExpression)
    .flatMap(({ elements }) => [...elements])
    .flatMap((one) => (ts.isSpreadElement(one) ? elementsOf(context, one.expression) : valuesOf(context, one)));
}

type Variable = TS.VariableDeclaration | TS.PropertyDeclaration | TS.ParameterDeclaration | TS.BindingElement;

const assignmentsIn = perChecker(({ ts }, file: TS.SourceFile) => {
  const found: TS.BinaryExpression[] = [];
  forEachDescendant(file, (node) => void (isAssignment(ts, node) && found.push(node)));
  return found;
});

/** What its own file assigns to a variable or a field. */
function assignedTo(context: Context, node: Variable): TS.Expression[] {
  const { ts } = context;
  if (!ts.isMemberName(node.name)) return [];
  const { text } = node.name;
  return assignmentsIn(context, node.getSourceFile())
    .filter(({ left }) => {
      const name = ts.isPropertyAccessExpression(left) ? left.name : left;
      return ts.isMemberName(name) && name.text === text && symbolAt(context, name)?.declarations?.includes(node);
    })
    .map(({ right }) => right);
}

/** What a variable gets from a loop, a pattern from its value, and a parameter from the calls of its function. */
function receivedBy(context: Context, node: Variable): readonly TS.Node[] {
  const { ts } = context;
  if (ts.isBindingElement(node)) {
    const name = node.propertyName ?? node.name;
    if (ts.isArrayBindingPattern(node.parent)) return elementsOf(context, node.parent.parent);
    return ts.isPropertyName(name) ? propertyOf(context, node.parent.parent, nameText(ts, name)) : [];
  }
  if (!ts.isParameter(node)) {
    const loop = node.parent.parent;
    return ts.isForOfStatement(loop) ? elementsOf(context, loop.expression) : [];
  }
  const index = node.parent.parameters.indexOf(node);
  const user = userOf(ts, node.parent);
  const list =
    ts.isCallExpression(user) && ["forEach", "map"].includes(methodName(ts, user) ?? "") && receiverOf(ts, user);
  if (list) return index === 0 ? elementsOf(context, list) : [];
  return callsOf(context, node.parent)
    .flatMap(({ arguments: args }) => (args && !node.dotDotDotToken ? (args[index] ?? []) : []))
    .flatMap((argument) => valuesOf(context, argument));
}

function callsOf(context: Context, callee: TS.Node): Call[] {
  return projectCalls(context, undefined).filter((call) => calledBy(context, call).includes(callee));
}

export const projectCalls = perChecker((context, _: undefined) =>
  [...context.build.compiled].flatMap((file) => scan(context, file).calls),
);

/** The declarations of the function that a call runs, overloads and all. */
function calledBy({ checker }: Context, call: Call): readonly TS.Node[] {
  const declaration = checker.getResolvedSignature(call)?.declaration;
  return (declaration && ownSymbol(declaration)?.declarations) ?? [];
}

/** What a function of the project returns to this call. */
export function returnedBy(context: Context, call: TS.CallExpression): TS.Node[] {
  return valuesOf(context, call.expression).flatMap((callee) => returnedFrom(context, callee));
}

function returnedFrom(context: Context, node: TS.Node): TS.Node[] {
  const { ts } = context;
  const { body } = node as Partial<TS.FunctionLikeDeclaration>;
  if (!body) return [];
  const results: TS.Node[] = ts.isBlock(body) ? [] : [body];
  if (ts.isBlock(body))
    forEachDescendant(body, (inner) => {
      if (ts.isReturnStatement(inner) && inner.expression) results.push(inner.expression);
      return ts.isExpression(inner) || ts.isFunctionLike(inner) ? "skip" : undefined;
    });
  return results.flatMap((result) => valuesOf(context, result));
}

/** Whether a call may give a function that stands in for those that it takes. `items.map(f)` does not. */
export function isWrapping(context: Context, call: Call): boolean {
  const { ts, checker } = context;
  const isCallable = (type: TS.Type): boolean =>
    type.isUnion()
      ? type.types.some(isCallable)
      : !!(type.flags & ts.TypeFlags.Any) || type.getCallSignatures().length > 0;
  const type = checker.getTypeAtLocation(call);
  return !isBuiltIn(context, call) && isCallable(type.getNumberIndexType() ?? type);
}

export function isBuiltIn(context: Context, call: Call): boolean {
  return calledBy(context, call).some((one) => context.program.isSourceFileDefaultLibrary(one.getSourceFile()));
}
