import type * as TS from "typescript";
import { decoratorsOf } from "../../syntax.js";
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

/**
 * The class, in a static block of its own. esbuild renames a class that mentions its name, so that is kept for one with
 * decorators, where the compiler may give a static block no `this`.
 */
export function ownClass({ ts, js }: FileScope, node: TS.ClassLikeDeclaration): TS.Expression {
  const parameters = node.members.filter(ts.isConstructorDeclaration).flatMap((member) => [...member.parameters]);
  const isDecorated = [node, ...parameters].some((one) => decoratorsOf(ts, one).length > 0);
  return isDecorated && node.name ? js.id(node.name.text) : js.this();
}
