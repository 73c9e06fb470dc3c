// What an expression may stand for, as far as the project's source shows: past names, properties and parameters.
import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import { declarationsIn } from "../../model/types.js";
import { forEachDescendant, isMemberAccess, unwrap, userOf, valueParameters } from "../../syntax.js";
import { type ProgramContext, perChecker, resolveAlias, symbolAt } from "../context.js";
import { isFreezing, nameText } from "../names.js";
import { scan } from "../scan.js";
import { declaredTypeAt } from "../types/declared-types.js";
import { describeType } from "../types/types.js";
import type * as Checked from "../compiler-api/checker.js";
import { alternativesOf, calledBy, isAssignment, receiverOfMethod } from "./expressions.js";

type Variable = TS.VariableDeclaration | TS.PropertyDeclaration | TS.ParameterDeclaration | TS.BindingElement;

/** The functions, literals and calls that these expressions or declarations may have their values from. */
export function valuesOf(context: ProgramContext, nodes: readonly TS.Node[]): TS.Node[] {
  const reached = new Set(nodes);
  for (const node of reached) sourcesOf(context, node)?.forEach((source) => reached.add(source));
  return [...reached].filter((node) => !sourcesOf(context, node));
}

const knownSources = perChecker((_, __: void) => new Map<TS.Node, readonly TS.Node[] | undefined>());

/** One step back. Undefined for what is a value itself. */
function sourcesOf(context: ProgramContext, node: TS.Node): readonly TS.Node[] | undefined {
  const known = knownSources(context);
  // In `link = link.next`, the step leads to itself.
  if (!known.has(node)) known.set(node, []).set(node, findSources(context, node));
  return known.get(node);
}

function findSources(context: ProgramContext, node: TS.Node): readonly TS.Node[] | undefined {
  const { ts, checker, build } = context;
  if (!build.compiled.has(node.getSourceFile())) return [];
  const inner = unwrap(ts, node as TS.Expression);
  if (inner !== node) return [inner];
  if (ts.isGetAccessor(node)) return resultsOf(context, node);
  if (ts.isIdentifier(node)) return declarationsOf(context, checker.getSymbolAtLocation(node));
  if (isMemberAccess(ts, node)) return accessedBy(context, node);
  if (ts.isShorthandPropertyAssignment(node))
    return declarationsOf(context, checker.getShorthandAssignmentValueSymbol(node));
  if (ts.isExportAssignment(node) || ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) return [node.expression];
  if (ts.isPropertyAssignment(node)) return [node.initializer];
  if (isVariable(context, node))
    return [node.initializer ?? [], assignedTo(context, node), receivedBy(context, node)].flat();
  if (isAssignment(ts, node)) return [node.right];
  if (isFreezing(ts, node)) return node.arguments;
  const sources = [receiverOfMethod(ts, node, "bind") ?? [], alternativesOf(ts, node)].flat();
  return sources.length > 0 ? sources : undefined;
}

function isVariable({ ts }: ProgramContext, node: TS.Node): node is Variable {
  return (
    ts.isVariableDeclaration(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isBindingElement(node)
  );
}

function declarationsOf(context: ProgramContext, symbol: Checked.Symbol | undefined): TS.Node[] {
  const declarations = (symbol && resolveAlias(context, symbol).declarations) ?? [];
  // In JavaScript, the left side of `exports.list = f` is a declaration.
  return declarations.map((node) => (isMemberAccess(context.ts, node) ? node.parent : node));
}

function accessedBy(context: ProgramContext, access: TS.AccessExpression): TS.Node[] {
  const { ts, checker } = context;
  if (ts.isPropertyAccessExpression(access)) {
    const declared = declarationsOf(context, checker.getSymbolAtLocation(access));
    return [...declared, ...propertiesOf(context, access.expression, nameText(ts, access.name))];
  }
  const names = namesAccessed(context, access);
  return names.length > 0
    ? names.flatMap((name) => propertiesOf(context, access.expression, name))
    : elementsOf(context, access.expression);
}

/** `get` and `post`, of `app[method]` where the type of `method` allows those. */
export function namesAccessed(
  { checker }: ProgramContext,
  { argumentExpression }: TS.ElementAccessExpression,
): string[] {
  const type = checker.getTypeAtLocation(argumentExpression);
  return (type.isUnion() ? type.types : [type]).flatMap((key) => (key.isStringLiteral() ? key.value : []));
}

/** Where `owner.name` is written: in the literals that the owner may be, and in the classes that it may be of. */
export function propertiesOf(context: ProgramContext, owner: TS.Node, name: string): TS.Node[] {
  const { ts, checker } = context;
  const isNamed = (member: TS.NamedDeclaration): boolean =>
    !!member.name && ts.isPropertyName(member.name) && nameText(ts, member.name) === name;
  const literals = reachedFrom(context, [owner], (value) => {
    if (ts.isCallExpression(value)) return returnedBy(context, value);
    const isOpen = ts.isObjectLiteralExpression(value) && !value.properties.some(isNamed);
    return isOpen ? value.properties.filter(ts.isSpreadAssignment) : [];
  }).filter(ts.isObjectLiteralExpression);

  const type = checker.getTypeAtLocation(owner);
  const declared = declarationsIn(describeType(context, type));
  const isSubclass = (node: TS.ClassLikeDeclaration): boolean =>
    declared.some((base) => declaredTypeAt(context, node).supertypes().includes(base));
  const subclasses = inProject(context).classes.filter((node) => node.members.some(isNamed) && isSubclass(node));
  return [
    ...literals.flatMap(({ properties }) => properties.filter(isNamed)),
    ...declarationsOf(context, type.getProperty(name)),
    ...subclasses.flatMap(({ members }) => members.filter(isNamed)),
  ];
}

/** The values of `roots`, those of their parts, and so on. */
export function reachedFrom(
  context: ProgramContext,
  roots: readonly TS.Node[],
  partsOf: (value: TS.Node) => readonly TS.Node[],
): TS.Node[] {
  const values = new Set(valuesOf(context, roots));
  for (const value of values) valuesOf(context, partsOf(value)).forEach((part) => values.add(part));
  return [...values];
}

export const inProject = perChecker((context, _: void) => {
  const scans = [...context.build.compiled].map((file) => scan(context, file));
  return { classes: scans.flatMap(({ classes }) => classes), calls: scans.flatMap(({ calls }) => calls) };
});

/** The elements of an array, or the properties of an object that serves as a table. */
function elementsOf(context: ProgramContext, list: TS.Node): TS.Node[] {
  const { ts } = context;
  const partsOf = (value: TS.Node): readonly TS.Node[] =>
    ts.isArrayLiteralExpression(value) ? value.elements : ts.isObjectLiteralExpression(value) ? value.properties : [];
  const isSpread = (part: TS.Node): boolean => ts.isSpreadElement(part) || ts.isSpreadAssignment(part);
  return reachedFrom(context, [list], (value) => partsOf(value).filter(isSpread))
    .flatMap(partsOf)
    .filter((part) => !isSpread(part));
}

const assignmentsIn = perChecker(({ ts }, file: TS.SourceFile) => {
  const found: TS.BinaryExpression[] = [];
  forEachDescendant(file, (node) => void (isAssignment(ts, node) && found.push(node)));
  return found;
});

/** What its own file assigns to a variable or a field. */
function assignedTo(context: ProgramContext, node: Variable): TS.Expression[] {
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

/** What a pattern gets from its value, a variable from a loop, and a parameter from the calls of its function. */
function receivedBy(context: ProgramContext, node: Variable): readonly TS.Node[] {
  const { ts } = context;
  if (ts.isBindingElement(node)) {
    const name = node.propertyName ?? node.name;
    if (ts.isArrayBindingPattern(node.parent)) return elementsOf(context, node.parent.parent);
    return ts.isPropertyName(name) ? propertiesOf(context, node.parent.parent, nameText(ts, name)) : [];
  }
  if (!ts.isParameter(node)) {
    const loop = node.parent.parent;
    return loop && ts.isForOfStatement(loop) ? elementsOf(context, loop.expression) : [];
  }
  const index = valueParameters(ts, node.parent).indexOf(node);
  const list = receiverOfMethod(ts, userOf(ts, node.parent), "forEach", "map");
  if (list) return index === 0 ? elementsOf(context, list) : [];
  return (callsByCallee(context).get(node.parent) ?? []).flatMap(
    ({ call }) => call.arguments?.slice(index, node.dotDotDotToken ? undefined : index + 1) ?? [],
  );
}

const callsByCallee = perChecker((context, _: void) => {
  const links = inProject(context).calls.flatMap((call) => calledBy(context, call).map((callee) => ({ call, callee })));
  return groupBy(links, ({ callee }) => callee);
});

/** What a function of the project returns to this call. */
export function returnedBy(context: ProgramContext, call: TS.CallExpression): TS.Node[] {
  return valuesOf(context, [call.expression]).flatMap((callee) => resultsOf(context, callee));
}

function resultsOf({ ts }: ProgramContext, node: TS.Node): TS.Node[] {
  const { body } = node as Partial<TS.FunctionLikeDeclaration>;
  if (!body || !ts.isBlock(body)) return body ? [body] : [];
  const results: TS.Node[] = [];
  forEachDescendant(body, (inner) => {
    if (ts.isReturnStatement(inner) && inner.expression) results.push(inner.expression);
    return ts.isExpression(inner) || ts.isFunctionLike(inner) ? "skip" : undefined;
  });
  return results;
}
