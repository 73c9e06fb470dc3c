// The declarations behind the names in a decorator expression, and the expressions that give them their values.
import type * as TS from "typescript";
import { forEachDescendant, isWritten } from "../../syntax.js";
import { declarationAt } from "../constants.js";
import {
  type ProgramContext,
  declaredWith,
  mayFallOff,
  originalSymbolAt,
  perChecker,
  resolveAlias,
} from "../context.js";
import { isMember } from "../join-points/functions.js";
import { nameText, qualifierOf } from "../names.js";
import { typesAround } from "../types/declared-types.js";

/** The property that `const { admin } = policies` reads, by the type of `policies`. */
export function destructuredBy(context: ProgramContext, element: TS.BindingElement): TS.Declaration | undefined {
  const property = context.checker.getTypeAtLocation(element.parent).getProperty(keyOf(context, element));
  return property && resolveAlias(context, property).valueDeclaration;
}

/** The name or the index of what a binding element takes. */
export function keyOf({ ts }: ProgramContext, element: TS.BindingElement): string {
  const { parent, propertyName, name } = element;
  return ts.isArrayBindingPattern(parent) ? `${parent.elements.indexOf(element)}` : nameText(ts, propertyName ?? name);
}

/** The qualified name of the decorator that an expression or a name stands for. */
export function decoratorName(context: ProgramContext, callee: TS.Node): readonly string[] {
  const declaration = originalSymbolAt(context, callee)?.valueDeclaration;
  return declaration ? segmentsOf(context, declaration) : [callee.getText().split(".").at(-1) ?? ""];
}

export const segmentsOf = perChecker((context, declaration: TS.Declaration): readonly string[] => {
  const { ts } = context;
  const name = ts.getNameOfDeclaration(declaration);
  const owner = !ts.isSourceFile(declaration) && isMember(ts, declaration) && typesAround(context, declaration)[0];
  const { segments } = owner && owner.kind !== "module" ? owner : qualifierOf(context, declaration);
  return [...segments, name && ts.isPropertyName(name) ? nameText(ts, name) : "default"];
});

/** What a variable or a parameter is given after its declaration. Undefined stands for a write that is no `=`. */
export const assignedTo = perChecker((context, declaration: TS.NamedDeclaration): (TS.Expression | undefined)[] => {
  const { ts } = context;
  const { name } = declaration;
  const isVariable =
    ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration) || ts.isParameter(declaration);
  if (!isVariable || !name || !ts.isIdentifier(name) || ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const)
    return [];
  const assigned: (TS.Expression | undefined)[] = [];
  forEachDescendant(ts.findAncestor(declaration, ts.isFunctionLike) ?? declaration.getSourceFile(), (node) => {
    if (!ts.isIdentifier(node) || node.text !== name.text || !isWritten(ts, node)) return;
    const { parent } = node;
    const isPlain = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    if (declarationAt(context, node) === declaration) assigned.push(isPlain ? parent.right : undefined);
  });
  return assigned;
});

/** The one of a function's overloads that has the body. */
export function implementationOf(
  context: ProgramContext,
  declaration: TS.SignatureDeclaration,
): TS.FunctionLikeDeclaration | undefined {
  const all = [declaration, ...declaredWith(context, declaration)];
  return all.find((one): one is TS.FunctionLikeDeclaration => "body" in one && !!one.body);
}

/** What a function can return. Undefined stands for nothing. */
export function returnedBy(
  context: ProgramContext,
  declaration: TS.FunctionLikeDeclaration,
): (TS.Expression | undefined)[] {
  const { ts } = context;
  const { body } = declaration;
  if (!body || !ts.isBlock(body)) return [body];
  // The binder does not know that a switch is exhaustive.
  const givesNothing = mayFallOff(context, declaration) && !body.statements.slice(-1).some(ts.isSwitchStatement);
  const returned: (TS.Expression | undefined)[] = givesNothing ? [undefined] : [];
  forEachDescendant(body, (node) => {
    if (ts.isReturnStatement(node)) returned.push(node.expression);
    return ts.isFunctionLike(node) || ts.isExpression(node) ? "skip" : undefined;
  });
  return returned;
}
