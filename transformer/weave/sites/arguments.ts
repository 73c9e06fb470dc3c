// How a woven function gets at the arguments that it was called with.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { memoizeWeakly } from "../../memo.js";
import type { SitePlan } from "../../plan/plan.js";
import { directivesOf, hasModifier, isPlainParameter, valueParameters } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { repeatsName, updateFunction } from "./parameters.js";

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

// Below ES2017 the compiler moves an async body into a generator. It passes `arguments` on only if the source used it,
// so woven code would find it empty. The weaver fixes that in print, when the compiler's own work is done:
//
//     function save(order) { var arguments$ = arguments; return __awaiter(..., function* () { arguments$[0] }); }

interface Use {
  readonly written: TS.Identifier;
  readonly alias: TS.Identifier;
}

/** By where the body starts, which is all that every translation of a function keeps. */
const usesIn = memoizeWeakly((_: TS.TransformationContext) => new Map<number, Use>());

/** `arguments`, for use in the body of this async function. */
function asyncArguments(scope: FileScope, body: TS.Node): TS.Identifier {
  const use = { written: scope.js.id("arguments"), alias: scope.local("arguments") };
  usesIn(scope.context).set(body.pos, use);
  return use.written;
}

/** The compiler takes such a hook only while its transformers are being set up. */
export function forwardAsyncArguments(ts: Compiler, context: TS.TransformationContext): void {
  const { factory } = context;
  if ((context.getCompilerOptions().target ?? ts.ScriptTarget.ES5) >= ts.ScriptTarget.ES2017) return;
  const { Identifier, FunctionDeclaration, FunctionExpression, MethodDeclaration } = ts.SyntaxKind;
  for (const kind of [Identifier, FunctionDeclaration, FunctionExpression, MethodDeclaration])
    context.enableSubstitution(kind);

  const aliases = new Map<TS.Node, TS.Identifier>();
  const declareAlias = (node: TS.FunctionLikeDeclaration, body: TS.Block): TS.Node => {
    const use = usesIn(context).get(body.pos);
    if (!use) return node;
    // The outer function is printed first. The generator inside it has the same body range.
    usesIn(context).delete(body.pos);
    aliases.set(use.written, use.alias);
    const variable = factory.createVariableDeclaration(
      use.alias,
      undefined,
      undefined,
      factory.createIdentifier("arguments"),
    );
    const statements = [...body.statements];
    statements.splice(directivesOf(ts, statements).length, 0, factory.createVariableStatement(undefined, [variable]));
    return updateFunction(ts, factory, node, node.parameters, factory.updateBlock(body, statements));
  };

  const substitute = context.onSubstituteNode.bind(context);
  context.onSubstituteNode = (hint, given): TS.Node => {
    const node = substitute(hint, given);
    if (!ts.isFunctionDeclaration(node) && !ts.isFunctionExpression(node) && !ts.isMethodDeclaration(node))
      return aliases.get(node) ?? node;
    return node.body ? declareAlias(node, node.body) : node;
  };
}
