import type * as TS from "typescript";
import { hasModifier, isPlainParameter, valueParameters } from "../syntax.js";
import { asyncArguments } from "./async-arguments.js";
import type { FileScope } from "./file-scope.js";

/** The parameters that a woven function gets, and the statement that declares its `args$`. */
export interface Capture {
  readonly parameters: readonly TS.ParameterDeclaration[];
  readonly statement: TS.Statement;
}

export function captureArguments(
  scope: FileScope,
  node: TS.FunctionLikeDeclaration,
  parameters: readonly TS.ParameterDeclaration[],
): Capture {
  return scope.ts.isArrowFunction(node)
    ? captureInArrow(scope, parameters)
    : { parameters, statement: copyArguments(scope, node) };
}

/**
 * The usual call gets an array literal, which V8 can optimise away; to spread `arguments` costs a hundred times more.
 *
 *     const args$ = arguments.length === 2 ? [arguments[0], arguments[1]] : weaver$.list(arguments);
 */
function copyArguments(scope: FileScope, node: TS.FunctionLikeDeclaration): TS.Statement {
  const { ts, js } = scope;
  const isAsync = hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
  const given = isAsync && node.body ? asyncArguments(scope, node.body) : js.id("arguments");
  const fixed = valueParameters(ts, node).filter(({ dotDotDotToken }) => !dotDotDotToken);
  const usual = js.array(fixed.map((_, index) => js.element(given, index)));
  const isUsual = js.equals(js.member(given, "length"), js.literal(fixed.length));
  return js.const(scope.local("args"), js.choose(isUsual, usual, scope.runtime("list", given)));
}

/** `(a, b, ...rest$) => { const args$ = rest$.length === 0 ? [a, b] : [a, b, ...rest$];` */
function captureInArrow(scope: FileScope, parameters: readonly TS.ParameterDeclaration[]): Capture {
  const { ts, js } = scope;
  // Only the parameters before the first default count towards `length`.
  const end = parameters.findIndex((parameter) => !isPlainParameter(ts, parameter) || parameter.dotDotDotToken);
  const counted = end < 0 ? parameters : parameters.slice(0, end);
  const next = parameters[counted.length];
  const rest = next?.dotDotDotToken ? next : js.parameter(scope.local("rest"), true);

  const nameOf = ({ name }: TS.ParameterDeclaration): TS.Expression => js.id((name as TS.Identifier).text);
  const isUsual = js.equals(js.member(nameOf(rest), "length"), js.literal(0));
  const args = js.choose(
    isUsual,
    js.array(counted.map(nameOf)),
    js.array([...counted.map(nameOf), js.spread(nameOf(rest))]),
  );
  return { parameters: [...counted, rest], statement: js.const(scope.local("args"), args) };
}
