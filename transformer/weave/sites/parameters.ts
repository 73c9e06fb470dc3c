// Takes the work of binding out of a parameter list, so that advice runs before it and sees the arguments as passed.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { boundNames, valueParameters } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";

/** What is left on the woven function: enough for its `length`, its decorators and their metadata. */
export function standInsFor(scope: FileScope, node: TS.FunctionLikeDeclaration): TS.ParameterDeclaration[] {
  return node.parameters.map((parameter, index) => standIn(scope, parameter, index));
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

/** `{ 0: order, 1: retries = 3 }`. V8 inlines neither a spread call nor an array pattern. */
export function patternByIndex({ js }: FileScope, parameters: readonly TS.ParameterDeclaration[]): TS.BindingName {
  const { factory } = js;
  return factory.createObjectBindingPattern(
    parameters.map(({ name, initializer }, index) =>
      factory.createBindingElement(undefined, factory.createNumericLiteral(index), name, initializer),
    ),
  );
}

/** `let { 0: { id }, 1: limit = count() } = args$; let more = args$.slice(2);` */
export function bindingOf(scope: FileScope, node: TS.FunctionLikeDeclaration): TS.Statement[] {
  const { ts, js } = scope;
  const parameters = valueParameters(ts, node);
  const fixed = parameters.filter(({ dotDotDotToken }) => !dotDotDotToken);
  const rest = parameters[fixed.length];
  return [
    ...(fixed.length > 0 ? [js.let(patternByIndex(scope, fixed), scope.local("args"))] : []),
    ...(rest ? [js.let(rest.name, js.method(scope.local("args"), "slice", js.literal(fixed.length)))] : []),
  ];
}

/** As sloppy code may. */
export function repeatsName(ts: Compiler, parameters: readonly TS.ParameterDeclaration[]): boolean {
  const names = parameters.flatMap(({ name }) => boundNames(ts, name));
  return new Set(names).size < names.length;
}
