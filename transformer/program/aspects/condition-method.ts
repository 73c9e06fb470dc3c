// A `@Pointcut` method, as `if()` sees it.
import type * as TS from "typescript";
import type { ConditionMethod } from "../../model/aspects.js";
import type { Type } from "../../model/types.js";
import { hasModifier } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { declaredFlavor, flavorOfType } from "../join-points/members.js";
import { isInsideCode, nameText } from "../names.js";
import { describeSignature } from "../types/signatures.js";
import type * as Checked from "../compiler-api/checker.js";

export function describeCondition(
  context: ProgramContext,
  node: TS.MethodDeclaration,
  signature: Checked.Signature,
  takesJoinPoint: boolean,
): ConditionMethod {
  const { ts } = context;
  return {
    name: nameText(ts, node.name),
    isStatic: hasModifier(ts, node, ts.SyntaxKind.StaticKeyword),
    takesJoinPoint,
    obstacle: obstacleOf(context, node, describeSignature(context, signature).returnType()),
  };
}

function obstacleOf(context: ProgramContext, node: TS.MethodDeclaration, returned: Type): string | undefined {
  const { ts } = context;
  if (ts.isPrivateIdentifier(node.name) || ts.isComputedPropertyName(node.name))
    return "its name is #private or computed. Give it a plain one";
  if (isInsideCode(ts, node.parent)) return "its class is declared in a function. Move that to the top level";
  if (node.asteriskToken || declaredFlavor(context, node) === "async" || flavorOfType(returned) === "promise")
    return "it does not answer at once. Return a boolean, and do what must wait in the advice";
  const isVoid = returned.kind === "primitive" && ["void", "undefined"].includes(returned.name);
  return isVoid ? "it returns nothing. Return a boolean" : undefined;
}
