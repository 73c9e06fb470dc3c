// What a woven class gains beside its own members.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { ClassAnnouncement } from "../../model/types.js";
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

/** `static { weaver$.announceClass("key", this); }` */
export function announceInside(
  scope: FileScope,
  { key }: ClassAnnouncement,
  node: TS.ClassLikeDeclaration,
): TS.ClassLikeDeclaration {
  const { js } = scope;
  const block = js.line(js.do(scope.runtime("announceClass", js.literal(key), js.this())));
  return prependMember(scope, node, js.factory.createClassStaticBlockDeclaration(block), node.modifiers);
}

// A decorated class that is given a constructor would get `design:paramtypes`, and so hide those that it inherits. The
// compiler lists that metadata after the decorators. A last decorator therefore takes it away again. Where the
// compiler prints the list itself, that decorator marks where to cut it instead.

const marks = new WeakSet<TS.Node>();

export function withoutParameterTypes(
  scope: FileScope,
  node: TS.ClassLikeDeclaration,
): readonly TS.ModifierLike[] | undefined {
  const { ts, js, context } = scope;
  const last = decoratorsOf(ts, node).at(-1);
  if (!last || !context.getCompilerOptions().emitDecoratorMetadata) return node.modifiers;
  const mark = forgetParameterTypes(scope);
  marks.add(mark);
  return node.modifiers?.flatMap((modifier) =>
    modifier === last ? [modifier, js.factory.createDecorator(mark)] : modifier,
  );
}

/** `class$ => void Reflect.deleteMetadata?.("design:paramtypes", class$)` */
function forgetParameterTypes(scope: FileScope): TS.Expression {
  const { ts, js } = scope;
  const { factory } = js;
  const type = scope.local("class");
  const forget = factory.createCallChain(
    js.member(js.id("Reflect"), "deleteMetadata"),
    factory.createToken(ts.SyntaxKind.QuestionDotToken),
    undefined,
    [js.literal("design:paramtypes"), type],
  );
  return factory.createParenthesizedExpression(js.arrow([js.parameter(type)], factory.createVoidExpression(forget)));
}

/** The compiler takes such a hook only while its transformers are being set up. */
export function cutMarkedLists(ts: Compiler, context: TS.TransformationContext): void {
  if (!context.getCompilerOptions().emitDecoratorMetadata) return;
  const substitute = context.onSubstituteNode.bind(context);
  context.enableSubstitution(ts.SyntaxKind.ArrayLiteralExpression);
  context.onSubstituteNode = (hint, given): TS.Node => {
    const node = substitute(hint, given);
    if (!ts.isArrayLiteralExpression(node)) return node;
    const cut = node.elements.findIndex((element) => marks.has(ts.getOriginalNode(element)));
    return cut < 0 ? node : context.factory.createArrayLiteralExpression(node.elements.slice(0, cut), true);
  };
}
