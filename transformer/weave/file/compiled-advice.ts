// The twin of an around advice, with its join point compiled away. It stands beside the advice, in the same scope.
import type * as TS from "typescript";
import type { CompilableAdvice } from "../../model/aspects.js";
import { directivesOf, hasModifier } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";

const PARTS = ["kind", "signature", "target", "args", "aspect", "proceed"];

/**
 *     static {
 *       weaver$.compile(Timing.prototype.time, "time", false, (advice$, general$) =>
 *         function (kind$, signature$, target$, args$, aspect$, proceed$) {
 *           if (this.time !== advice$) return general$.call(this, kind$, signature$, target$, args$, aspect$, proceed$);
 *           body
 *         });
 *     }
 */
export function compileAdvice(
  scope: FileScope,
  { name, className }: CompilableAdvice,
  node: TS.FunctionLikeDeclaration,
): TS.Node {
  const { ts, js } = scope;
  const [jp = "", ...bound] = node.parameters.map((parameter) => (parameter.name as TS.Identifier).text);
  const parameters = [...PARTS.map((part) => scope.local(part)), ...bound.map((parameter) => js.id(parameter))];
  const [advice, general] = [scope.local("advice"), scope.local("general")];

  const { statements } = takeApart(scope, jp, node.body as TS.Block);
  const directives = directivesOf(ts, statements);
  const isReplaced = js.factory.createStrictInequality(js.member(js.this(), name), advice);
  const fallBack = js.if(isReplaced, [js.return(js.method(general, "call", js.this(), ...parameters))]);
  const body = js.block([...directives, fallBack, ...statements.slice(directives.length)]);
  const isAsync = hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
  const twin = js.functionExpression(
    parameters.map((parameter) => js.parameter(parameter)),
    body,
    isAsync,
    false,
  );
  const makeTwin = js.arrow(
    [js.parameter(advice), js.parameter(general)],
    ts.setEmitFlags(twin, ts.EmitFlags.NoNestedComments),
  );

  const original = className === undefined ? js.id(name) : js.member(js.id(className), "prototype", name);
  const statement = js.do(
    scope.runtime("compile", original, js.literal(name), js.literal(!!node.asteriskToken), makeTwin),
  );
  return className === undefined ? statement : js.factory.createClassStaticBlockDeclaration(js.block([statement]));
}

/** `jp.args` becomes `args$`, and `jp.proceed()` becomes `aspect$.proceed(proceed$, args$)`. */
function takeApart(scope: FileScope, jp: string, body: TS.Block): TS.Block {
  const { ts, js, context } = scope;
  const isPart = (node: TS.Node): node is TS.PropertyAccessExpression =>
    ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === jp;

  const visit = (node: TS.Node): TS.Node => {
    // A generator's twin serves sync join points only, where `yield` gives its operand straight back.
    if (ts.isYieldExpression(node)) return visit(node.expression as TS.Expression);
    if (isPart(node)) return ts.setTextRange(scope.local(node.name.text), node);
    if (!ts.isCallExpression(node) || !isPart(node.expression)) return ts.visitEachChild(node, visit, context);
    const given = node.arguments.map((argument) => visit(argument) as TS.Expression);
    return ts.setTextRange(
      js.method(scope.local("aspect"), "proceed", scope.local("proceed"), scope.local("args"), ...given),
      node,
    );
  };
  return visit(body) as TS.Block;
}
