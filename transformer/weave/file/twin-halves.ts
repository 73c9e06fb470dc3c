// The statements of an around advice, cut in two where it proceeds. V8 inlines both halves into the advised function,
// and then allocates neither the join point nor what they share.
import type * as TS from "typescript";
import type { Twin } from "../../model/halves.js";
import { isProceedCall, isProceeding } from "../../proceed-syntax.js";
import { boundNames, contains, hasOwnThis, unwrap } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";

/** The parts of an advice. `jp` names its join point, if it takes one. */
export interface AdviceSyntax {
  readonly jp: string | undefined;
  readonly parameters: readonly TS.ParameterDeclaration[];
  readonly statements: readonly TS.Statement[];
}

/**
 *     function exit$(outcome$, threw$) { let { $self$: self$, $start: start } = this; second half }
 *     return (jp$, receiver$, callee$, jp) => {
 *       const self$ = link$.instance;
 *       if (self$.time !== advice$) return replaced$(jp$, receiver$, callee$, jp);
 *       first half
 *       return { isOver: false, exit: exit$, $self$: self$, $start: start };
 *     };
 */
export function inTwo(scope: FileScope, twin: Twin, advice: AdviceSyntax, cut: number): TS.Block {
  const { js } = scope;
  const [self, exit] = [scope.local("self"), scope.local("exit")];
  const first = advice.statements.slice(0, cut).map((one) => rewritten(scope, one, advice.jp, "first"));
  const second = advice.statements.slice(cut).map((one) => rewritten(scope, one, advice.jp, "second"));
  if (second.length === 0) {
    const statements = [...flagged(scope, twin, first), js.return(scope.runtime("answered"))];
    return js.block([js.return(firstHalf(scope, twin, advice, statements))]);
  }

  // The run is made outside the `try`, or V8 would allocate it. So what it keeps is carried out of there.
  const { parameters, locals } = sharedNames(scope, advice, cut);
  const carrier = (name: string): TS.Identifier => scope.local(`${name}_kept`);
  const kept = [
    ...[self.text, ...parameters].map((name) => [name, js.id(name)] as const),
    ...locals.map((name) => [name, carrier(name)] as const),
  ];
  const run = js.object([
    ["isOver", js.literal(false)],
    ["exit", exit],
    ...kept.map(([name, value]) => [`$${name}`, value] as const),
  ]);
  const enter = firstHalf(scope, twin, advice, [
    ...locals.map((name) => js.let(carrier(name))),
    ...flagged(scope, twin, [...first, ...locals.map((name) => js.assign(carrier(name), js.id(name)))]),
    js.return(run),
  ]);
  const pattern = js.factory.createObjectBindingPattern(
    kept.map(([name]) => js.factory.createBindingElement(undefined, `$${name}`, name)),
  );
  const rest = [js.let(pattern, js.this()), ...flagged(scope, twin, second)];
  return js.block([js.function(exit, [scope.local("outcome"), scope.local("threw")], rest), js.return(enter)]);
}

/** What the first half declares, and the second mentions. */
function sharedNames(
  { ts }: FileScope,
  { jp, parameters, statements }: AdviceSyntax,
  cut: number,
): Record<"parameters" | "locals", string[]> {
  const isMentioned = (name: string): boolean =>
    statements.slice(cut).some((statement) =>
      contains(
        statement,
        (node) => ts.isIdentifier(node) && node.text === name,
        (node) => isProceedCall(ts, node, jp),
      ),
    );
  const namesOf = (declarations: readonly { readonly name: TS.BindingName }[]): string[] =>
    declarations.flatMap(({ name }) => boundNames(ts, name)).filter(isMentioned);
  const variables = statements.slice(0, cut).filter(ts.isVariableStatement);
  return {
    parameters: namesOf(parameters),
    locals: variables.flatMap(({ declarationList }) => namesOf(declarationList.declarations)),
  };
}

function firstHalf(
  scope: FileScope,
  { name }: Twin,
  { parameters }: AdviceSyntax,
  statements: readonly TS.Statement[],
): TS.Expression {
  const { js } = scope;
  const self = scope.local("self");
  const leading = ["jp", "receiver", "callee"].map((hint) => scope.local(hint));
  const given = parameters.map((parameter) => {
    const value = js.id((parameter.name as TS.Identifier).text);
    return parameter.dotDotDotToken ? js.spread(value) : value;
  });
  const isReplaced = js.factory.createStrictInequality(js.member(self, name), scope.local("advice"));
  return js.arrow(
    [...leading.map((one) => js.parameter(one)), ...parameters],
    js.block([
      js.const(self, js.member(scope.local("link"), "instance")),
      js.if(isReplaced, [js.return(js.call(scope.local("replaced"), ...leading, ...given))]),
      ...statements,
    ]),
  );
}

/**
 * The comparison tells V8 that it stores a boolean, which the garbage collector need not hear of.
 *
 *     const idle$ = link$.enter(); try { statements } finally { link$.idle = idle$ === true; }
 */
function flagged(scope: FileScope, { isQuiet }: Twin, statements: TS.Statement[]): TS.Statement[] {
  const { js } = scope;
  const [link, idle] = [scope.local("link"), scope.local("idle")];
  if (isQuiet || statements.length === 0) return statements;
  const restore = js.line(js.assign(js.member(link, "idle"), js.equals(idle, js.literal(true))));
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
