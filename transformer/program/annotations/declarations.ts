// The declarations behind the names in a decorator expression.
import type * as TS from "typescript";
import { contains, isWritten } from "../../syntax.js";
import { type Context, originalSymbolAt, perChecker, resolveAlias } from "../context.js";
import { isMember } from "../join-points/functions.js";
import { nameText, qualifierOf } from "../names.js";
import { typesAround } from "../types/declared-types.js";

/** What a name or a property access refers to, past imports and re-exports. */
export function declarationAt(context: Context, node: TS.Node): TS.Declaration | undefined {
  const { ts, checker } = context;
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  return symbol && resolveAlias(context, symbol).valueDeclaration;
}

/** The property that `const { admin } = policies` reads, by the type of `policies`. */
export function destructuredBy(context: Context, element: TS.BindingElement): TS.Declaration | undefined {
  const property = context.checker.getTypeAtLocation(element.parent).getProperty(keyOf(context, element));
  return property && resolveAlias(context, property).valueDeclaration;
}

/** The name or the index of what a binding element takes. */
export function keyOf({ ts }: Context, element: TS.BindingElement): string {
  const { parent, propertyName, name } = element;
  return ts.isArrayBindingPattern(parent) ? `${parent.elements.indexOf(element)}` : nameText(ts, propertyName ?? name);
}

/** The qualified name of the decorator that an expression or a name stands for. */
export function decoratorName(context: Context, callee: TS.Node): readonly string[] {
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

/** Whether a variable or a parameter is ever given another value. */
export const isReassigned = perChecker((context, declaration: TS.NamedDeclaration): boolean => {
  const { ts } = context;
  const { name } = declaration;
  if (!name || !ts.isIdentifier(name) || ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) return false;
  const assigns = (node: TS.Node): boolean =>
    ts.isIdentifier(node) &&
    node.text === name.text &&
    isWritten(ts, node) &&
    declarationAt(context, node) === declaration;
  return contains(ts.findAncestor(declaration, ts.isFunctionLike) ?? declaration.getSourceFile(), assigns);
});
