// Takes the work of binding out of a parameter list, so that advice runs before it and sees the arguments as passed.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { SitePlan } from "../../plan/plan.js";
import { boundNames, isPlainParameter, valueParameters } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";

/**
 * What is left on the woven function: enough for its `length`, its decorators and their metadata. From the first that
 * runs code on, `{ id }` becomes `arg0$`, and `limit = count()` becomes `arg1$ = void 0`.
 */
export function standInsFor(scope: FileScope, node: TS.FunctionLikeDeclaration): TS.ParameterDeclaration[] {
  const { ts, js } = scope;
  const kept = plainCount(ts, node.parameters);
  return node.parameters.map((parameter, index) =>
    js.factory.updateParameterDeclaration(
      parameter,
      parameter.modifiers,
      parameter.dotDotDotToken,
      index < kept ? parameter.name : scope.local(`arg${index}`),
      parameter.questionToken,
      parameter.type,
      parameter.initializer && js.undefined(),
    ),
  );
}

function plainCount(ts: Compiler, parameters: readonly TS.ParameterDeclaration[]): number {
  const index = parameters.findIndex((parameter) => !isPlainParameter(ts, parameter));
  return index < 0 ? parameters.length : index;
}

/** `{ 0: order, 1: retries = 3 }`. V8 inlines neither a spread call nor an array pattern. */
export function patternByIndex(
  { js }: FileScope,
  parameters: readonly TS.ParameterDeclaration[],
  start = 0,
): TS.BindingName {
  const { factory } = js;
  return factory.createObjectBindingPattern(
    parameters.map(({ name, initializer }, index) =>
      factory.createBindingElement(undefined, factory.createNumericLiteral(start + index), name, initializer),
    ),
  );
}

/**
 * The statements of a body, after what binds its parameters to `args$`. Where advice may have changed that array,
 * the parameters that stay in the list are read again too.
 *
 *     { order = args$[0]; let { 1: { id }, 2: limit = count() } = args$; let more = args$.slice(3); { body } }
 */
export function withParameters(
  scope: FileScope,
  { bindsInBody: binds, inPlace }: SitePlan,
  node: TS.FunctionLikeDeclaration,
  statements: readonly TS.Statement[],
): TS.Statement[] {
  const { ts, js } = scope;
  const parameters = valueParameters(ts, node);
  const kept = binds ? plainCount(ts, parameters) : parameters.length;
  const reread = inPlace?.rereadsArguments ? parameters.slice(0, kept) : [];
  const refreshed = reread.map((one, index) => refresh(scope, one, index));
  if (!binds) return [...refreshed, ...statements];

  const args = scope.local("args");
  const fixed = parameters.slice(kept).filter(({ dotDotDotToken }) => !dotDotDotToken);
  const rest = parameters[kept + fixed.length];
  const bound = [
    ...(fixed.length > 0 ? [js.let(patternByIndex(scope, fixed, kept), args)] : []),
    ...(rest ? [js.let(rest.name, js.method(args, "slice", js.literal(kept + fixed.length)))] : []),
  ];
  return [js.block([...refreshed, ...bound, js.scoped(statements)])];
}

function refresh(
  scope: FileScope,
  { name, dotDotDotToken, initializer }: TS.ParameterDeclaration,
  index: number,
): TS.Statement {
  const { js } = scope;
  const args = scope.local("args");
  const given = dotDotDotToken ? js.method(args, "slice", js.literal(index)) : js.element(args, index);
  const value = initializer ? js.choose(js.equals(given, js.undefined()), initializer, given) : given;
  return js.assign(js.id((name as TS.Identifier).text), value);
}

/** As sloppy code may. */
export function repeatsName(ts: Compiler, parameters: readonly TS.ParameterDeclaration[]): boolean {
  const names = parameters.flatMap(({ name }) => boundNames(ts, name));
  return new Set(names).size < names.length;
}

/** Any kind of function, with other parameters and another body. */
export function updateFunction(
  ts: Compiler,
  factory: TS.NodeFactory,
  node: TS.FunctionLikeDeclaration,
  given: readonly TS.ParameterDeclaration[],
  body: TS.Block,
): TS.Node {
  const parameters =
    given.length === node.parameters.length && given.every((one, index) => one === node.parameters[index])
      ? node.parameters
      : given;
  const { asteriskToken: star, typeParameters, type } = node;
  const rest = [typeParameters, parameters, type, body] as const;
  if (ts.isFunctionDeclaration(node))
    return factory.updateFunctionDeclaration(node, node.modifiers, star, node.name, ...rest);
  if (ts.isFunctionExpression(node))
    return factory.updateFunctionExpression(node, node.modifiers, star, node.name, ...rest);
  if (ts.isMethodDeclaration(node))
    return factory.updateMethodDeclaration(node, node.modifiers, star, node.name, node.questionToken, ...rest);
  if (ts.isArrowFunction(node)) {
    const arrow = node.equalsGreaterThanToken;
    return factory.updateArrowFunction(node, node.modifiers, typeParameters, parameters, type, arrow, body);
  }
  if (ts.isGetAccessor(node))
    return factory.updateGetAccessorDeclaration(node, node.modifiers, node.name, parameters, type, body);
  if (ts.isSetAccessor(node))
    return factory.updateSetAccessorDeclaration(node, node.modifiers, node.name, parameters, body);
  return factory.updateConstructorDeclaration(node, node.modifiers, parameters, body);
}

export function statementsOf({ ts, js }: FileScope, node: TS.FunctionLikeDeclaration): readonly TS.Statement[] {
  const body = node.body as TS.ConciseBody;
  // With the expression's range, a comment in front of it is printed before `return`, where it does no harm.
  return ts.isBlock(body) ? body.statements : [ts.setTextRange(js.return(body), body)];
}
