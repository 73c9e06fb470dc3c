import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { ArgumentSource, FunctionShape } from "../../model/function-shape.js";
import {
  baseClassOf,
  boundNames,
  contains,
  directivesOf,
  forEachDescendant,
  hasOwnThis,
  isPlainParameter,
  isUseStrict,
  statementsUpToSuper,
} from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { selfReferenceOf } from "./self-reference.js";

const IMPLICIT_CONSTRUCTOR: FunctionShape = {
  canNest: true,
  argumentSource: "object",
  canReadArguments: true,
  parameters: "plain",
  thisAccess: "free",
  readsThis: () => true,
  hasRest: false,
  usesArguments: () => false,
  awaits: () => false,
  selfReference: () => undefined,
  obstacle: undefined,
  limits: () => ({}),
};

export function shapeOf(
  context: ProgramContext,
  node: TS.FunctionLikeDeclaration | TS.ClassLikeDeclaration,
): FunctionShape {
  const { ts } = context;
  if (ts.isClassLike(node)) return IMPLICIT_CONSTRUCTOR;
  const statements = statementsOf(ts, node);
  const canNest = !redeclaresFunction(ts, node);
  const isRemote = isServerFunction(ts, node);
  const argumentSource = isRemote ? "declared" : argumentSourceOf(ts, node);
  const parameters = parametersOf(ts, node);
  // "use strict" does not allow a rest parameter.
  const canGainRest = argumentSource !== "rest" || !directivesOf(ts, statements).some(isUseStrict);
  return {
    canNest,
    argumentSource,
    canReadArguments:
      argumentSource === "object" || (canNest && canGainRest && ["plain", "separable"].includes(parameters)),
    parameters,
    thisAccess: isRemote ? "hidden" : maySkipSuper(ts, node) ? "unsure" : "free",
    readsThis: () => readsThis(ts, node),
    hasRest: node.parameters.some(({ dotDotDotToken }) => dotDotDotToken),
    usesArguments: () => !ts.isArrowFunction(node) && ["arguments", "eval"].some((name) => mentions(ts, node, name)),
    awaits: () => /\bawait\b/.test(textOf(node)),
    // Under its name stands what the framework has made of it.
    selfReference: () => (isRemote ? undefined : selfReferenceOf(context, node)),
    obstacle: ts.isConstructorDeclaration(node) ? constructorObstacle(ts, statements, canNest) : undefined,
    limits: () => ({
      ...(argumentSource !== "object" && repeats(parameterNames(ts, node)) && { arguments: TWO_OF_ONE_NAME }),
      ...(evaluatesSuper(ts, node) && { moving: SUPER_IN_EVAL }),
    }),
  };
}

const TWO_OF_ONE_NAME = "it hides 'arguments' and has two parameters of one name. Rename one of them";
const SUPER_IN_EVAL = "its body would have to move to where 'eval' cannot see 'super'. Write that outside the 'eval'";

const repeats = (names: readonly string[]): boolean => new Set(names).size < names.length;

function statementsOf(ts: Compiler, { body }: TS.FunctionLikeDeclaration): readonly TS.Statement[] {
  return body && ts.isBlock(body) ? body.statements : [];
}

function parameterNames(ts: Compiler, node: TS.FunctionLikeDeclaration): string[] {
  return node.parameters.flatMap(({ name }) => boundNames(ts, name));
}

function textOf(node: TS.Node): string {
  return node.getSourceFile().text.slice(node.pos, node.end);
}

/** Next.js makes an endpoint or a cache entry of such a function, by its declared parameters. */
function isServerFunction(ts: Compiler, node: TS.FunctionLikeDeclaration): boolean {
  const saysSo = (statements: readonly TS.Statement[]): boolean =>
    directivesOf(ts, statements).some((directive) =>
      /^.use (?:server.$|cache\b)/.test(directive.getText().replace(/;$/, "")),
    );
  const isMember = ts.isClassElement(node) || !!ts.findAncestor(node, ts.isClassLike);
  return saysSo(statementsOf(ts, node)) || (!isMember && saysSo(node.getSourceFile().statements));
}

function argumentSourceOf(ts: Compiler, node: TS.FunctionLikeDeclaration): ArgumentSource {
  if (ts.isArrowFunction(node)) return "rest";
  const isHiding = (inner: TS.Node): boolean =>
    ts.isIdentifier(inner) &&
    inner.text === "arguments" &&
    (inner.parent as TS.NamedDeclaration).name === inner &&
    [ts.isParameter, ts.isVariableDeclaration, ts.isBindingElement, ts.isFunctionDeclaration].some((test) =>
      test(inner.parent),
    );
  if (!textOf(node).includes("arguments") || !contains(node, isHiding)) return "object";
  return ts.isAccessor(node) ? "declared" : "rest";
}

function parametersOf(ts: Compiler, node: TS.FunctionLikeDeclaration): FunctionShape["parameters"] {
  if (node.parameters.every((parameter) => isPlainParameter(ts, parameter))) return "plain";
  // A generator binds them when it is called, and starts its body later.
  if (node.asteriskToken) return node.parameters.every((one) => hasFixedDefault(ts, one)) ? "fixed" : "entangled";
  // In sloppy code, a list that was left with plain names would tie those to `arguments`.
  if (mentions(ts, node, "eval") || (!ts.isArrowFunction(node) && mentions(ts, node, "arguments"))) return "entangled";
  const hoisted = new Set([...variablesOf(ts, node), ...functionsUnder(ts, node)]);
  const isShared = (inner: TS.Node): boolean => ts.isIdentifier(inner) && hoisted.has(inner.text);
  return hoisted.size > 0 && node.parameters.some((one) => contains(one, isShared)) ? "entangled" : "separable";
}

function hasFixedDefault(ts: Compiler, { name, initializer }: TS.ParameterDeclaration): boolean {
  const isFixed = (value: TS.Node): boolean =>
    ts.isLiteralExpression(value)
      ? !ts.isRegularExpressionLiteral(value)
      : /^(?:true|false|null)$/.test(value.getText());
  return ts.isIdentifier(name) && (!initializer || isFixed(initializer));
}

function mentions(ts: Compiler, node: TS.Node, name: string): boolean {
  return textOf(node).includes(name) && contains(node, (inner) => ts.isIdentifier(inner) && inner.text === name);
}

/** Only an arrow can take over `super`, and it is no generator and has no `arguments`. */
function evaluatesSuper(ts: Compiler, node: TS.FunctionLikeDeclaration): boolean {
  const isSuperText = (inner: TS.Node): boolean => ts.isStringLiteralLike(inner) && /\bsuper\b/.test(inner.text);
  if (ts.isArrowFunction(node) || !mentions(ts, node, "eval")) return false;
  return (!!node.asteriskToken || /\barguments\b/.test(textOf(node))) && contains(node, isSuperText);
}

function maySkipSuper(ts: Compiler, node: TS.FunctionLikeDeclaration): boolean {
  const callsSuper = (statement: TS.Statement): boolean =>
    ts.isExpressionStatement(statement) &&
    ts.isCallExpression(statement.expression) &&
    statement.expression.expression.kind === ts.SyntaxKind.SuperKeyword;
  return (
    ts.isConstructorDeclaration(node) && !!baseClassOf(ts, node.parent) && !statementsOf(ts, node).some(callsSuper)
  );
}

function readsThis(ts: Compiler, node: TS.FunctionLikeDeclaration): boolean {
  const { ThisKeyword, SuperKeyword } = ts.SyntaxKind;
  const isReading = (inner: TS.Node): boolean =>
    inner.kind === ThisKeyword || inner.kind === SuperKeyword || (ts.isIdentifier(inner) && inner.text === "eval");
  // A computed name or a decorator is evaluated outside the member that it stands on.
  const isApart = (inner: TS.Node): boolean =>
    inner !== node &&
    inner.parent !== node &&
    hasOwnThis(ts, inner.parent) &&
    !ts.isComputedPropertyName(inner) &&
    !ts.isDecorator(inner);
  return contains(node, (inner) => isReading(inner) && !isApart(inner), isApart);
}

/** At the top of a body a function may share its name with a `var`, a parameter or another function. In a block it may not. */
function redeclaresFunction(ts: Compiler, node: TS.FunctionLikeDeclaration): boolean {
  const functions = statementsOf(ts, node).flatMap((statement) => functionNameOf(ts, statement) ?? []);
  if (functions.length === 0) return false;
  const others = [...parameterNames(ts, node), ...variablesOf(ts, node)];
  return repeats(functions) || others.some((name) => functions.includes(name));
}

function functionNameOf(ts: Compiler, node: TS.Node): string | undefined {
  return ts.isFunctionDeclaration(node) && node.body ? node.name?.text : undefined;
}

function variablesOf(ts: Compiler, node: TS.FunctionLikeDeclaration): string[] {
  return namesIn(ts, node, (inner) =>
    ts.isVariableDeclaration(inner) && !(inner.parent.flags & ts.NodeFlags.BlockScoped)
      ? boundNames(ts, inner.name)
      : [],
  );
}

/** In sloppy code, a function in a block is a variable of the whole body too. */
function functionsUnder(ts: Compiler, node: TS.FunctionLikeDeclaration): string[] {
  return namesIn(ts, node, (inner) => functionNameOf(ts, inner) ?? []);
}

function namesIn(
  ts: Compiler,
  { body }: TS.FunctionLikeDeclaration,
  declaredBy: (node: TS.Node) => string | string[],
): string[] {
  const names: (string | string[])[] = [];
  if (!body || !ts.isBlock(body)) return [];
  forEachDescendant(body, (inner) => {
    names.push(declaredBy(inner));
    return ts.isFunctionLike(inner) || ts.isExpression(inner) ? "skip" : undefined;
  });
  return names.flat();
}

function constructorObstacle(ts: Compiler, statements: readonly TS.Statement[], canNest: boolean): string | undefined {
  if (!canNest) return "it declares a function and a variable of one name. Rename one of them";
  const returnsEarly = statements
    .slice(0, statementsUpToSuper(ts, statements))
    .some(
      (statement) =>
        statementsUpToSuper(ts, [statement]) > 0 && contains(statement, ts.isReturnStatement, ts.isFunctionLike),
    );
  return returnsEarly
    ? "it calls super(...) and returns inside one statement. Call super(...) at the top level of its body"
    : undefined;
}
