// Moves a body and its parameters into a function of their own, so that it can be run again with other arguments.
import type * as TS from "typescript";
import { boundNames, hasModifier, isPlainParameter, valueParameters } from "../syntax.js";
import type { FileScope } from "./file-scope.js";
import { LexicalCapture, usesArguments } from "./lexical.js";

export interface MovedBody {
  /** What is left on the woven function: enough for its `length`, its decorators and their metadata. */
  readonly parameters: readonly TS.ParameterDeclaration[];
  readonly declarations: readonly TS.Statement[];
}

/** `const save_body$ = (order, { retries } = {}) => { body };` */
export function moveBody(
  scope: FileScope,
  node: TS.FunctionLikeDeclaration,
  name: TS.Identifier,
  body: TS.Block,
): MovedBody {
  const { ts, js } = scope;
  const isAsync = hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
  const isGenerator = node.asteriskToken !== undefined;
  const own = valueParameters(ts, node).map((parameter) => withoutDecorators(scope, parameter));
  const standIns = node.parameters.map((parameter, index) => standIn(scope, parameter, index));
  // The compiler's notes on the original tell it what an async function needs when it is translated.
  const likeOriginal = (moved: TS.Expression): TS.Expression => ts.setOriginalNode(moved, ts.getOriginalNode(node));

  if (ts.isArrowFunction(node) || !(isGenerator || usesArguments(scope, [...own, body]))) {
    return { parameters: standIns, declarations: [js.const(name, likeOriginal(js.arrow(own, body, isAsync)))] };
  }
  const lexical = new LexicalCapture(scope);
  const bindsAtCall = isGenerator && !own.every((parameter) => isPlainParameter(ts, parameter));
  const moved = bindsAtCall
    ? rebinding(scope, own, lexical.rewrite(body))
    : { parameters: own.map((one) => lexical.rewrite(one)), body: lexical.rewrite(body), before: [] };
  const value = js.boundToThis(likeOriginal(js.functionExpression(moved.parameters, moved.body, isAsync, isGenerator)));
  return {
    parameters: bindsAtCall ? node.parameters : standIns,
    declarations: [...lexical.declarations, ...moved.before, js.const(name, value)],
  };
}

function withoutDecorators({ js }: FileScope, node: TS.ParameterDeclaration): TS.ParameterDeclaration {
  return js.factory.createParameterDeclaration(
    undefined,
    node.dotDotDotToken,
    node.name,
    undefined,
    undefined,
    node.initializer,
  );
}

/** `{ id }` becomes `arg0$`, and `limit = count()` becomes `limit = void 0`. */
function standIn(scope: FileScope, node: TS.ParameterDeclaration, index: number): TS.ParameterDeclaration {
  const { ts, js } = scope;
  const name = ts.isIdentifier(node.name) ? node.name : scope.local(`arg${index}`);
  return js.factory.updateParameterDeclaration(
    node,
    node.modifiers,
    node.dotDotDotToken,
    name,
    node.questionToken,
    node.type,
    node.initializer && js.undefined(),
  );
}

/**
 * A generator binds its parameters when it is called, long before its advice runs. So they stay where they are, and
 * are bound again only for other arguments.
 *
 *     const bind$ = given$ => weaver$.sameArguments(given$, args$) ? [a, b] : (({ a }, b = 1) => [a, b])(...given$);
 *     function* (...given$) { var [a, b] = bind$(given$); body }
 */
function rebinding(
  scope: FileScope,
  parameters: readonly TS.ParameterDeclaration[],
  body: TS.Block,
): { before: TS.Statement[]; parameters: TS.ParameterDeclaration[]; body: TS.Block } {
  const { ts, js } = scope;
  const [given, bind] = [scope.local("given"), scope.local("bind")];
  const names = parameters.flatMap(({ name }) => boundNames(ts, name));
  const values = (): TS.Expression => js.array(names.map((name) => js.id(name)));
  const bindAgain = js.call(js.arrow(parameters, values()), js.spread(given));
  const bound = js.choose(scope.runtime("sameArguments", given, scope.local("args")), values(), bindAgain);
  const pattern = js.factory.createArrayBindingPattern(
    names.map((name) => js.factory.createBindingElement(undefined, undefined, name)),
  );
  return {
    before: [js.const(bind, js.arrow([js.parameter(given)], bound))],
    parameters: [js.parameter(given, true)],
    body: js.block([js.var(pattern, js.call(bind, given)), ...body.statements]),
  };
}
