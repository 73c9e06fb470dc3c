// The halves of an around advice. They stand beside it, where its names mean the same.
import type * as TS from "typescript";
import type { Twin } from "../../model/halves.js";
import { isProceedCall, isProceeding, isWait } from "../../proceed-syntax.js";
import { boundNames, contains, hasModifier, hasOwnThis, unwrap, valueParameters } from "../../syntax.js";
import { statementsOf } from "../sites/update-function.js";
import type { FileScope } from "./file-scope.js";

/** `static { weaver$.divide(Timing.prototype.time, "sync used", (link$, advice$, replaced$) => first half); }` */
export function twinOf(scope: FileScope, twin: Twin, declaration: TS.Node): TS.Node {
  const { ts, js } = scope;
  const { name, className, cut, form } = twin;
  const advice = (
    ts.isVariableStatement(declaration) ? declaration.declarationList.declarations[0]?.initializer : declaration
  ) as TS.FunctionLikeDeclaration;
  const jp = twin.takesJoinPoint ? (valueParameters(ts, advice)[0]?.name as TS.Identifier).text : undefined;
  const body = cut === undefined ? asCoroutine(scope, twin, advice, jp) : inTwo(scope, twin, advice, jp, cut);
  const parameters = ["link", "advice", "replaced"].map((hint) => js.parameter(scope.local(hint)));
  const make = ts.setEmitFlags(js.arrow(parameters, body), ts.EmitFlags.NoNestedComments);
  const original = className === undefined ? js.id(name) : js.member(js.id(className), "prototype", name);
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
  { name }: Twin,
  advice: TS.FunctionLikeDeclaration,
  jp: string | undefined,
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
  const body = js.block(statementsOf(scope, advice).map((statement) => visit(statement) as TS.Statement));
  return scope.runtime(
    "coroutine",
    ...["link", "advice", "replaced"].map((hint) => scope.local(hint)),
    js.literal(name),
    js.functionExpression(parametersOf(scope, advice), body, false, true),
    js.literal(hasModifier(ts, advice, ts.SyntaxKind.AsyncKeyword)),
  );
}

/**
 * V8 inlines both halves into the function, and then allocates neither the join point nor what they share.
 *
 *     function exit$(outcome$, threw$) { let { self$, start$: start } = this; second half }
 *     return (jp$, receiver$, callee$, jp) => {
 *       const self$ = link$.instance;
 *       if (self$.time !== advice$) return replaced$(jp$, receiver$, callee$, jp);
 *       first half
 *       return { isOver: false, exit: exit$, self$, start$: start };
 *     };
 */
function inTwo(
  scope: FileScope,
  twin: Twin,
  advice: TS.FunctionLikeDeclaration,
  jp: string | undefined,
  cut: number,
): TS.Block {
  const { ts, js } = scope;
  const [self, exit] = [scope.local("self"), scope.local("exit")];
  const statements = statementsOf(scope, advice);
  const [first, second] = [statements.slice(0, cut), statements.slice(cut)];
  const own = parametersOf(scope, advice);
  const isNeeded = (name: string): boolean =>
    second.some((statement) =>
      contains(
        statement,
        (node) => ts.isIdentifier(node) && node.text === name,
        (node) => isProceedCall(ts, node, jp),
      ),
    );
  const declared = [
    ...own,
    ...first.filter(ts.isVariableStatement).flatMap((one) => [...one.declarationList.declarations]),
  ];
  const kept = [self.text, ...declared.flatMap(({ name }) => boundNames(ts, name)).filter(isNeeded)];
  const keyOf = (name: string): string => (name === self.text ? "self" : `$${name}`);

  const paused = js.object([
    ["isOver", js.literal(false)],
    ["exit", exit],
    ...kept.map((name) => [keyOf(name), js.id(name)] as const),
  ]);
  const ending = js.return(second.length > 0 ? paused : scope.runtime("answered"));
  const leading = ["jp", "receiver", "callee"].map((hint) => scope.local(hint));
  const passedOn = own.map(({ name, dotDotDotToken }) =>
    dotDotDotToken ? js.spread(js.id((name as TS.Identifier).text)) : js.id((name as TS.Identifier).text),
  );
  const isReplaced = js.factory.createStrictInequality(js.member(self, twin.name), scope.local("advice"));
  const enter = js.arrow(
    [...leading.map((name) => js.parameter(name)), ...own],
    js.block([
      js.const(self, js.member(scope.local("link"), "instance")),
      js.if(isReplaced, [js.return(js.call(scope.local("replaced"), ...leading, ...passedOn))]),
      ...flagged(scope, twin, [...first.map((one) => rewritten(scope, one, jp, "first")), ending]),
    ]),
  );
  if (second.length === 0) return js.block([js.return(enter)]);

  const pattern = js.factory.createObjectBindingPattern(
    kept.map((name) => js.factory.createBindingElement(undefined, keyOf(name), name)),
  );
  const rest = flagged(
    scope,
    twin,
    second.map((one) => rewritten(scope, one, jp, "second")),
  );
  const outcome = [scope.local("outcome"), scope.local("threw")];
  return js.block([js.function(exit, outcome, [js.let(pattern, js.this()), ...rest]), js.return(enter)]);
}

/** `const idle$ = link$.enter(); try { statements } finally { link$.idle = idle$; }` */
function flagged(scope: FileScope, { isQuiet }: Twin, statements: TS.Statement[]): TS.Statement[] {
  const { js } = scope;
  const [link, idle] = [scope.local("link"), scope.local("idle")];
  if (isQuiet) return statements;
  const restore = js.line(js.assign(js.member(link, "idle"), idle));
  return [js.const(idle, js.method(link, "enter")), js.tryFinally(js.block(statements), restore)];
}

/** `this` becomes `self$`. In the first half a `return` gives a run; in the second, `jp.proceed()` is the outcome. */
function rewritten(
  scope: FileScope,
  root: TS.Statement,
  jp: string | undefined,
  half: "first" | "second",
): TS.Statement {
  const { ts, js, context } = scope;
  const visitor =
    (isOwn: boolean) =>
    (node: TS.Node): TS.Node => {
      if (hasOwnThis(ts, node)) return node;
      if (node.kind === ts.SyntaxKind.ThisKeyword) return ts.setTextRange(scope.local("self"), node);
      if (isProceeding(ts, node, jp)) return scope.runtime("outcomeOf", scope.local("outcome"), scope.local("threw"));
      const visit = visitor(isOwn && !ts.isArrowFunction(node));
      if (half === "second" || !isOwn || !ts.isReturnStatement(node)) return ts.visitEachChild(node, visit, context);
      const runOf = (value: TS.Expression): TS.Expression => {
        const inner = unwrap(ts, value);
        if (ts.isConditionalExpression(inner))
          return js.choose(visit(inner.condition) as TS.Expression, runOf(inner.whenTrue), runOf(inner.whenFalse));
        return isProceeding(ts, inner, jp)
          ? scope.runtime("passing")
          : scope.runtime("answered", visit(value) as TS.Expression);
      };
      return ts.setTextRange(js.return(node.expression ? runOf(node.expression) : scope.runtime("answered")), node);
    };
  return visitor(true)(root) as TS.Statement;
}
