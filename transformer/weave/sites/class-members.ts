import type * as TS from "typescript";
import type { FileScope } from "../file/file-scope.js";

export function prependMember(
  { ts, js: { factory } }: FileScope,
  node: TS.ClassLikeDeclaration,
  member: TS.ClassElement,
  modifiers: readonly TS.ModifierLike[] | undefined,
): TS.ClassLikeDeclaration {
  const members = ts.setTextRange(factory.createNodeArray([member, ...node.members]), node.members);
  return ts.isClassDeclaration(node)
    ? factory.updateClassDeclaration(node, modifiers, node.name, node.typeParameters, node.heritageClauses, members)
    : factory.updateClassExpression(node, modifiers, node.name, node.typeParameters, node.heritageClauses, members);
}
