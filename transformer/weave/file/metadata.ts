// A decorated class that is given a constructor would get `design:paramtypes`, and so hide those that it inherits. The
// compiler lists that metadata after the decorators. A last decorator therefore takes it away again. Where the
// compiler prints the list itself, that decorator marks where to cut it instead.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { decoratorsOf } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";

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
