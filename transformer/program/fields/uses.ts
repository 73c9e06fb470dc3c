// The places at which a file may read or write a property. To find them asks the checker nothing.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { memoizeWeakly } from "../../memo.js";
import {
  forEachDescendant,
  hasModifier,
  isMemberAccess,
  isWritten,
  keyOf,
  literalKey,
  unwrap,
  userOf,
} from "../../syntax.js";
import { isAssignment } from "../join-points/expressions.js";

export type PatternElement = TS.BindingElement | TS.PropertyAssignment | TS.ShorthandPropertyAssignment;

export interface PropertyUse {
  readonly kind: "get" | "set";
  readonly node: TS.AccessExpression | PatternElement | TS.PropertyDeclaration | TS.ParameterDeclaration;
  /** Where the property is named. */
  readonly name: TS.Node;
  readonly key: string;
}

const usesBy = memoizeWeakly((ts: Compiler) => memoizeWeakly((file: TS.SourceFile) => walk(ts, file)));

/** In source order. `+=` and its like are a read and then a write. */
export function usesIn(ts: Compiler, file: TS.SourceFile): readonly PropertyUse[] {
  return usesBy(ts)(file);
}

function walk(ts: Compiler, file: TS.SourceFile): PropertyUse[] {
  const found: PropertyUse[] = [];
  forEachDescendant(file, (node) => {
    if (ts.isToken(node) || runsNoCode(ts, node)) return "skip";
    found.push(...usesAt(ts, node));
    return undefined;
  });
  return found.sort((left, right) => left.name.pos - right.name.pos);
}

function runsNoCode(ts: Compiler, node: TS.Node): boolean {
  const { AbstractKeyword, DeclareKeyword, ImplementsKeyword } = ts.SyntaxKind;
  if (ts.isHeritageClause(node)) return node.token === ImplementsKeyword;
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  if (ts.isFunctionLike(node)) return !("body" in node && node.body);
  return (
    ts.isInterfaceDeclaration(node) ||
    ts.isJsxClosingElement(node) ||
    hasModifier(ts, node, DeclareKeyword) ||
    (ts.isPropertyDeclaration(node) && hasModifier(ts, node, AbstractKeyword))
  );
}

function usesAt(ts: Compiler, node: TS.Node): PropertyUse[] {
  const named = (name: TS.Node, key: string | undefined, ...kinds: PropertyUse["kind"][]): PropertyUse[] =>
    key === undefined ? [] : kinds.map((kind) => ({ kind, node: node as PropertyUse["node"], name, key }));
  if (ts.isPropertyAccessExpression(node)) return named(node.name, node.name.text, ...kindsAt(ts, node));
  if (ts.isElementAccessExpression(node))
    return named(node.argumentExpression, literalKey(ts, node.argumentExpression), ...kindsAt(ts, node));
  if ((ts.isPropertyDeclaration(node) && node.initializer) || ts.isParameterPropertyDeclaration(node, node.parent))
    return named(node.name, keyOf(ts, node.name), "set");
  const name = patternName(ts, node);
  return name ? named(name, keyOf(ts, name), "get") : [];
}

function kindsAt(ts: Compiler, access: TS.AccessExpression): PropertyUse["kind"][] {
  const user = userOf(ts, access);
  if (ts.isDeleteExpression(user)) return [];
  if (!isWritten(ts, access)) return ["get"];
  const readsFirst = isAssignment(ts, user)
    ? user.operatorToken.kind !== ts.SyntaxKind.EqualsToken
    : ts.isPrefixUnaryExpression(user) || ts.isPostfixUnaryExpression(user);
  return readsFirst ? ["get", "set"] : ["set"];
}

/** The name by which an element of an object pattern reads its property. */
export function patternName(ts: Compiler, node: TS.Node): TS.Node | undefined {
  if (ts.isBindingElement(node))
    return ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken
      ? (node.propertyName ?? node.name)
      : undefined;
  const isProperty = ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node);
  return isProperty && isWritten(ts, node.parent) ? node.name : undefined;
}

/** `a`, of `a.b.c`. */
export function rootOf(ts: Compiler, access: TS.AccessExpression): TS.Expression {
  let root = unwrap(ts, access.expression);
  while (isMemberAccess(ts, root)) root = unwrap(ts, root.expression);
  return root;
}
