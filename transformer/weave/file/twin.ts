// The halves of an around advice. They stand beside it, where its names mean the same.
import type * as TS from "typescript";
import type { Twin } from "../../model/halves.js";
import { isProceedCall, isProceeding, isWait } from "../../proceed-syntax.js";
import { hasModifier, valueParameters } from "../../syntax.js";
import { statementsOf } from "../sites/parameters.js";
import { ownClass } from "../sites/classes.js";
import type { FileScope } from "./file-scope.js";
import { type AdviceSyntax, inTwo } from "./twin-halves.js";

/** `static { weaver$.divide(this.prototype.time, "sync used", (link$, advice$, replaced$) => first half); }` */
export function twinOf(scope: FileScope, twin: Twin, declaration: TS.Node): TS.Node {
  const { ts, js } = scope;
  const { name, className, cut, form } = twin;
  const advice = (
    ts.isVariableStatement(declaration) ? declaration.declarationList.declarations[0]?.initializer : declaration
  ) as TS.FunctionLikeDeclaration;
  const jp = twin.takesJoinPoint ? (valueParameters(ts, advice)[0]?.name as TS.Identifier).text : undefined;
  const syntax = { jp, parameters: parametersOf(scope, advice), statements: statementsOf(scope, advice) };
  const isAsync = hasModifier(ts, advice, ts.SyntaxKind.AsyncKeyword);
  const body = cut === undefined ? asCoroutine(scope, name, syntax, isAsync) : inTwo(scope, twin, syntax, cut);
  const parameters = ["link", "advice", "replaced"].map((hint) => js.parameter(scope.local(hint)));
  const make = ts.setEmitFlags(js.arrow(parameters, body), ts.EmitFlags.NoNestedComments);
  const original =
    className === undefined
      ? js.id(name)
      : js.member(ownClass(scope, ts.getOriginalNode(declaration).parent as TS.ClassDeclaration), "prototype", name);
  const statement = js.do(scope.runtime("divide", original, js.literal(form), make));
  return className === undefined ? statement : js.factory.createClassStaticBlockDeclaration(js.block([statement]));
}

function parametersOf({ ts, js }: FileScope, advice: TS.FunctionLikeDeclaration): TS.ParameterDeclaration[] {
  return valueParameters(ts, advice).map(({ dotDotDotToken, name, initializer }) =>
    js.factory.createParameterDeclaration(undefined, dotDotDotToken, name, undefined, undefined, initializer),
  );
}

/** `weaver$.coroutine(link$, advice$, replaced$, "time", function* (jp) { ... (yield jp.proceed()) ... })` */
function asCoroutine(
  scope: FileScope,
  name: string,
  { jp, parameters, statements }: AdviceSyntax,
  isAsync: boolean,
): TS.Expression {
  const { ts, js, context } = scope;
  const { factory } = js;
  const pause = (value: TS.Expression | undefined, from: TS.Node): TS.Node =>
    ts.setTextRange(factory.createParenthesizedExpression(factory.createYieldExpression(undefined, value)), from);
  const visit = (node: TS.Node): TS.Node => {
    if (ts.isFunctionLike(node)) return node;
    if (isProceedCall(ts, node, jp)) return pause(node, node);
    if (!isWait(ts, node)) return ts.visitEachChild(node, visit, context);
    return pause(
      isProceeding(ts, node, jp) ? node.expression : (ts.visitNode(node.expression, visit) as TS.Expression),
      node,
    );
  };
  const body = js.block(statements.map((statement) => visit(statement) as TS.Statement));
  return scope.runtime(
    "coroutine",
    ...["link", "advice", "replaced"].map((hint) => scope.local(hint)),
    js.literal(name),
    js.functionExpression(parameters, body, false, true),
    js.literal(isAsync),
  );
}
