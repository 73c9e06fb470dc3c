import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { FunctionShape } from "../../model/join-points.js";
import {
  boundNames,
  contains,
  directivesOf,
  forEachDescendant,
  hasOwnThis,
  isPlainParameter,
  isUseStrict,
  statementsUpToSuper,
} from "../../syntax.js";

export function shapeOf(ts: Compiler, node: TS.FunctionLikeDeclaration): FunctionShape {
  const statements = node.body && ts.isBlock(node.body) ? node.body.statements : [];
  const canNest = !redeclaresFunction(ts, node, statements);
  // An arrow has no `arguments`. It is given a rest parameter, which "use strict" does not allow.
  const canReadArguments =
    !ts.isArrowFunction(node) ||
    (canNest &&
      node.parameters.every((parameter) => isPlainParameter(ts, parameter)) &&
      !directivesOf(ts, statements).some(isUseStrict));
  return {
    canNest,
    canReadArguments,
    readsThis: () => readsThis(ts, node),
    obstacle: ts.isConstructorDeclaration(node) ? constructorObstacle(ts, statements, canNest) : undefined,
  };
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
function redeclaresFunction(
  ts: Compiler,
  node: TS.FunctionLikeDeclaration,
  statements: readonly TS.Statement[],
): boolean {
  const functions = statements.flatMap((statement) =>
    ts.isFunctionDeclaration(statement) && statement.body ? (statement.name?.text ?? []) : [],
  );
  if (functions.length === 0 || !node.body) return false;
  const others = node.parameters.flatMap(({ name }) => boundNames(ts, name));
  forEachDescendant(node.body, (inner) => {
    if (ts.isVariableDeclaration(inner) && !(inner.parent.flags & ts.NodeFlags.BlockScoped))
      others.push(...boundNames(ts, inner.name));
    return ts.isFunctionLike(inner) ? "skip" : undefined;
  });
  return new Set(functions).size < functions.length || others.some((name) => functions.includes(name));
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
