import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { FileScope } from "../file/file-scope.js";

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
  if (ts.isFunctionDeclaration(node)) {
    return factory.updateFunctionDeclaration(
      node,
      node.modifiers,
      node.asteriskToken,
      node.name,
      node.typeParameters,
      parameters,
      node.type,
      body,
    );
  }
  if (ts.isFunctionExpression(node)) {
    return factory.updateFunctionExpression(
      node,
      node.modifiers,
      node.asteriskToken,
      node.name,
      node.typeParameters,
      parameters,
      node.type,
      body,
    );
  }
  if (ts.isArrowFunction(node)) {
    return factory.updateArrowFunction(
      node,
      node.modifiers,
      node.typeParameters,
      parameters,
      node.type,
      node.equalsGreaterThanToken,
      body,
    );
  }
  if (ts.isMethodDeclaration(node)) {
    return factory.updateMethodDeclaration(
      node,
      node.modifiers,
      node.asteriskToken,
      node.name,
      node.questionToken,
      node.typeParameters,
      parameters,
      node.type,
      body,
    );
  }
  if (ts.isGetAccessor(node))
    return factory.updateGetAccessorDeclaration(node, node.modifiers, node.name, parameters, node.type, body);
  if (ts.isSetAccessor(node))
    return factory.updateSetAccessorDeclaration(node, node.modifiers, node.name, parameters, body);
  return factory.updateConstructorDeclaration(node, node.modifiers, parameters, body);
}

export function statementsOf({ ts, js }: FileScope, node: TS.FunctionLikeDeclaration): readonly TS.Statement[] {
  const body = node.body as TS.ConciseBody;
  // With the expression's range, a comment in front of it is printed before `return`, where it does no harm.
  return ts.isBlock(body) ? body.statements : [ts.setTextRange(js.return(body), body)];
}
