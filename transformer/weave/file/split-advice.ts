// Around advice, written out again as the part before `proceed` and the part after it. They stand beside the advice,
// where its names mean the same. V8 inlines both into the advised function, and then allocates neither the join point
// nor what they share; a closure for the second part would make a call three times as slow.
import type * as TS from "typescript";
import type { SecondPart, SplitAdvice } from "../../model/aspects.js";
import { formOf } from "../../plan/plan.js";
import { unwrap, valueParameters } from "../../syntax.js";
import type { Edit } from "../edit.js";
import { ownClass } from "../sites/classes.js";
import { statementsOf } from "../sites/parameters.js";
import type { FileScope } from "./file-scope.js";

export function splitEdits(scope: FileScope): Edit[] {
  return scope.plan.splitAdvice.map((split) => ({
    range: split.range,
    fits: (node) => scope.ts.isFunctionLike(node) || scope.ts.isVariableStatement(node),
    follow: (node) => defineSplit(scope, split, node),
  }));
}

/** `static { weaver$.defineSplit(this.prototype.time, "sync uses", (link$, advice$, replaced$) => { parts }); }` */
function defineSplit(scope: FileScope, split: SplitAdvice, declaration: TS.Node): TS.Node {
  const { ts, js } = scope;
  const advice = (
    ts.isVariableStatement(declaration) ? declaration.declarationList.declarations[0]?.initializer : declaration
  ) as TS.FunctionLikeDeclaration;
  const parameters = ["link", "advice", "replaced"].map((hint) => js.parameter(scope.local(hint)));
  const make = ts.setEmitFlags(js.arrow(parameters, partsOf(scope, split, advice)), ts.EmitFlags.NoNestedComments);
  const define = (original: TS.Expression): TS.Statement =>
    js.do(scope.runtime("defineSplit", original, js.literal(formOf(split)), make));
  if (!ts.isMethodDeclaration(declaration)) return define(js.id(split.name));
  const type = ownClass(scope, ts.getOriginalNode(declaration).parent as TS.ClassDeclaration);
  return js.factory.createClassStaticBlockDeclaration(js.block([define(js.member(type, "prototype", split.name))]));
}

/**
 *     function exit$(outcome$, threw$) { let { $self$: self$, $start: start } = this; second part }
 *     return (jp$, receiver$, callee$, jp) => {
 *       const self$ = link$.instance;
 *       if (self$.time !== advice$) return replaced$(jp$, receiver$, callee$, jp);
 *       first part
 *       return { isOver: false, exit: exit$, $self$: self$, $start: start };
 *     };
 */
function partsOf(scope: FileScope, split: SplitAdvice, advice: TS.FunctionLikeDeclaration): TS.Block {
  const { js } = scope;
  const { second } = split;
  const statements = statementsOf(scope, advice);
  const first = statements.slice(0, second?.start).map((one) => rewritten(scope, split, one, "first"));
  const enter = (...body: TS.Statement[]): TS.Statement => js.return(firstPart(scope, split, advice, body));
  if (!second) return js.block([enter(...flagged(scope, split, first), js.return(scope.runtime("answered")))]);

  // The run is made outside the `try`, or V8 would allocate it. So what it keeps is carried out of there.
  const carrier = (name: string): TS.Identifier => scope.local(`${name}_kept`);
  const kept = [
    ...[scope.local("self").text, ...second.parameters].map((name) => [name, js.id(name)] as const),
    ...second.variables.map((name) => [name, carrier(name)] as const),
  ];
  const run = js.object([
    ["isOver", js.literal(false)],
    ["exit", scope.local("exit")],
    ...kept.map(([name, value]) => [`$${name}`, value] as const),
  ]);
  const names = kept.map(([name]) => name);
  return js.block([
    secondPart(scope, split, second, names, statements.slice(second.start)),
    enter(
      ...second.variables.map((name) => js.let(carrier(name))),
      ...flagged(scope, split, [...first, ...second.variables.map((name) => js.assign(carrier(name), js.id(name)))]),
      js.return(run),
    ),
  ]);
}

function firstPart(
  scope: FileScope,
  { name }: SplitAdvice,
  advice: TS.FunctionLikeDeclaration,
  statements: readonly TS.Statement[],
): TS.Expression {
  const { ts, js } = scope;
  const self = scope.local("self");
  const leading = ["jp", "receiver", "callee"].map((hint) => scope.local(hint));
  const own = valueParameters(ts, advice).map((one) => ({
    id: js.id((one.name as TS.Identifier).text),
    isRest: !!one.dotDotDotToken,
  }));
  const given = own.map(({ id, isRest }) => (isRest ? js.spread(id) : id));
  const isReplaced = js.factory.createStrictInequality(js.member(self, name), scope.local("advice"));
  return js.arrow(
    [...leading.map((id) => js.parameter(id)), ...own.map(({ id, isRest }) => js.parameter(id, isRest))],
    js.block([
      js.const(self, js.member(scope.local("link"), "instance")),
      js.if(isReplaced, [js.return(js.call(scope.local("replaced"), ...leading, ...given))]),
      ...statements,
    ]),
  );
}

function secondPart(
  scope: FileScope,
  split: SplitAdvice,
  { waits, isQuiet }: SecondPart,
  kept: readonly string[],
  statements: readonly TS.Statement[],
): TS.Statement {
  const { js } = scope;
  const pattern = js.factory.createObjectBindingPattern(
    kept.map((name) => js.factory.createBindingElement(undefined, `$${name}`, name)),
  );
  const body = statements.map((one) => rewritten(scope, split, one, "second"));
  // An aspect does not count as running after an `await`.
  const needsFlag = !isQuiet && !(waits && split.style === "async");
  return js.function(
    scope.local("exit"),
    [scope.local("outcome"), scope.local("threw")],
    [js.let(pattern, js.this()), ...(needsFlag ? flagged(scope, split, body) : [js.block(body)])],
  );
}

/**
 * The comparison tells V8 that it stores a boolean, which the garbage collector need not hear of.
 *
 *     const idle$ = link$.enter(); try { statements } finally { link$.idle = idle$ === true; }
 */
function flagged(scope: FileScope, { isQuiet }: SplitAdvice, statements: TS.Statement[]): TS.Statement[] {
  const { js } = scope;
  const [link, idle] = [scope.local("link"), scope.local("idle")];
  if (isQuiet || statements.length === 0) return statements;
  const restore = js.line(js.assign(js.member(link, "idle"), js.equals(idle, js.literal(true))));
  return [js.const(idle, js.method(link, "enter")), js.tryFinally(js.block(statements), restore)];
}

/** `this` becomes `self$`. In the first part a `return` gives a run; in the second, `jp.proceed()` is the outcome. */
function rewritten(scope: FileScope, split: SplitAdvice, root: TS.Statement, part: "first" | "second"): TS.Statement {
  const { ts, js, context } = scope;
  const isProceed = (node: TS.Node): boolean => {
    const { pos, end } = ts.getOriginalNode(node);
    return ts.isExpression(node) && split.proceeds.some((range) => range.pos === pos && range.end === end);
  };
  const visit = (node: TS.Node): TS.Node => {
    if (node.kind === ts.SyntaxKind.ThisKeyword) return ts.setTextRange(scope.local("self"), node);
    if (isProceed(node)) return scope.runtime("outcomeOf", scope.local("outcome"), scope.local("threw"));
    return ts.visitEachChild(node, visit, context);
  };
  const visitReturns = (node: TS.Node): TS.Node => {
    if (ts.isExpression(node)) return visit(node);
    if (!ts.isReturnStatement(node)) return ts.visitEachChild(node, visitReturns, context);
    const value = node.expression;
    const run =
      value && isProceed(unwrap(ts, value))
        ? scope.runtime("passing")
        : scope.runtime("answered", ...(value ? [visit(value) as TS.Expression] : []));
    return ts.setTextRange(js.return(run), node);
  };
  return (part === "first" ? visitReturns : visit)(root) as TS.Statement;
}
