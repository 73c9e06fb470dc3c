import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import { hasModifier, isPlainParameter, valueParameters } from "../../syntax.js";
import { asyncArguments } from "./async-arguments.js";
import { repeatsName } from "./parameters.js";
import type { FileScope } from "../file/file-scope.js";

/** The parameters that a woven function gets, and its arguments. */
export interface Capture {
  readonly parameters: readonly TS.ParameterDeclaration[];
  /** As a new array. */
  readonly array: TS.Expression;
  /** To be passed on in a call. */
  readonly raw: readonly TS.Expression[];
}

export function captureArguments(
  scope: FileScope,
  { argumentSource }: SitePlan,
  node: TS.FunctionLikeDeclaration,
  parameters: readonly TS.ParameterDeclaration[],
): Capture {
  const { ts, js } = scope;
  if (argumentSource === "rest") return captureWithRest(scope, parameters);
  if (argumentSource === "object") return copyArguments(scope, node, parameters);
  const declared = valueParameters(ts, { parameters }).map((parameter) =>
    parameter.dotDotDotToken ? js.spread(nameOf(scope, parameter)) : nameOf(scope, parameter),
  );
  return { parameters, array: js.array(declared), raw: declared };
}

/**
 * The usual call gets an array literal, which V8 can optimise away; to spread `arguments` costs a hundred times more.
 *
 *     arguments.length === 2 ? [order, note] : weaver$.list(arguments)
 */
function copyArguments(
  scope: FileScope,
  node: TS.FunctionLikeDeclaration,
  parameters: readonly TS.ParameterDeclaration[],
): Capture {
  const { ts, js } = scope;
  const isAsync = hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
  const given = isAsync && node.body ? asyncArguments(scope, node.body) : js.id("arguments");
  const fixed = valueParameters(ts, { parameters }).filter(({ dotDotDotToken }) => !dotDotDotToken);
  // A default, or a function or a later parameter of the same name, can have changed one before the first statement.
  const declaresFunctions = !!node.body && ts.isBlock(node.body) && node.body.statements.some(ts.isFunctionDeclaration);
  const areAsPassed =
    !declaresFunctions && parameters.every((one) => isPlainParameter(ts, one)) && !repeatsName(ts, parameters);
  const usual = js.array(
    fixed.map((parameter, index) => (areAsPassed ? nameOf(scope, parameter) : js.element(given, index))),
  );
  const isUsual = js.equals(js.member(given, "length"), js.literal(fixed.length));
  return { parameters, array: js.choose(isUsual, usual, scope.runtime("list", given)), raw: [js.spread(given)] };
}

/** `(a, b, ...rest$) => { const args$ = rest$.length === 0 ? [a, b] : [a, b, ...rest$];` */
function captureWithRest(scope: FileScope, parameters: readonly TS.ParameterDeclaration[]): Capture {
  const { ts, js } = scope;
  // Only the parameters before the first default count towards `length`.
  const end = parameters.findIndex((parameter) => !isPlainParameter(ts, parameter) || parameter.dotDotDotToken);
  const counted = end < 0 ? parameters : parameters.slice(0, end);
  const next = parameters[counted.length];
  const rest = next?.dotDotDotToken ? next : js.parameter(scope.local("rest"), true);

  const names = valueParameters(ts, { parameters: counted }).map((parameter) => nameOf(scope, parameter));
  const isUsual = js.equals(js.member(nameOf(scope, rest), "length"), js.literal(0));
  const raw = [...names, js.spread(nameOf(scope, rest))];
  return { parameters: [...counted, rest], array: js.choose(isUsual, js.array(names), js.array(raw)), raw };
}

function nameOf({ js }: FileScope, { name }: TS.ParameterDeclaration): TS.Expression {
  return js.id((name as TS.Identifier).text);
}
