// The expressions that hand a function on.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { type ProgramContext, declaredWith } from "../context.js";
import type * as Checked from "../compiler-api/checker.js";
import type { Call } from "./callees.js";

/** The operands of `a ? b : c`, `a ?? b` and their like, one of which is its value. */
export function alternativesOf(ts: Compiler, node: TS.Node): TS.Expression[] {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) return [];
  const { AmpersandAmpersandToken, BarBarToken, CommaToken, QuestionQuestionToken } = ts.SyntaxKind;
  const { kind } = node.operatorToken;
  if (kind === BarBarToken || kind === QuestionQuestionToken) return [node.left, node.right];
  return kind === AmpersandAmpersandToken || kind === CommaToken ? [node.right] : [];
}

export function isAssignment(ts: Compiler, node: TS.Node): node is TS.BinaryExpression {
  const { FirstAssignment, LastAssignment } = ts.SyntaxKind;
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind >= FirstAssignment &&
    node.operatorToken.kind <= LastAssignment
  );
}

/** `list`, of `list.forEach(...)`, if the node calls a method with one of these names. */
export function receiverOfMethod(ts: Compiler, node: TS.Node, ...names: string[]): TS.Expression | undefined {
  const callee = ts.isCallExpression(node) ? node.expression : undefined;
  return callee && ts.isPropertyAccessExpression(callee) && names.includes(callee.name.text)
    ? callee.expression
    : undefined;
}

/** The declarations of the function that a call runs, overloads and all. */
export function calledBy(context: ProgramContext, call: Call): readonly TS.Node[] {
  const declaration = context.checker.getResolvedSignature(call)?.declaration;
  return declaration ? declaredWith(context, declaration) : [];
}

/** Whether a call may give a function that stands in for those that it takes. `items.map(f)` does not. */
export function isWrapping(context: ProgramContext, call: Call): boolean {
  const { ts, checker } = context;
  const isCallable = (type: Checked.Type): boolean =>
    type.isUnion()
      ? type.types.some(isCallable)
      : !!(type.flags & ts.TypeFlags.Any) || type.getCallSignatures().length > 0;
  const type = checker.getTypeAtLocation(call);
  return !isBuiltIn(context, call) && isCallable(type.getNumberIndexType() ?? type);
}

export function isBuiltIn(context: ProgramContext, call: Call): boolean {
  return calledBy(context, call).some(
    (one) => context.program.file(one.getSourceFile().fileName)?.origin === "standard",
  );
}
