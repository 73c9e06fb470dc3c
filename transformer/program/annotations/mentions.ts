// What the code does with an annotation at one place, told by the syntax around it.
import type * as TS from "typescript";
import { contains, isMemberAccess, unwrap, userOf, valueParameters } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import type * as Checked from "../compiler-api/checker.js";
import { valueAt } from "./evaluator.js";
import { isNamed, methodOf, speaksOfDecorators } from "./library-calls.js";
import { coreOf } from "./values.js";

/** `jp.annotation(Requires)`, `reflector.get(Roles, handler)`, `Roles.KEY`, `[Requires, Notify]` */
export function isOnlyRead(context: ProgramContext, mention: TS.Expression, isItself: boolean): boolean {
  const { ts } = context;
  const { AmpersandAmpersandToken, BarBarToken, EqualsToken, QuestionQuestionToken } = ts.SyntaxKind;
  const user = userOf(ts, mention);
  if (ts.isTypeOfExpression(user) || (ts.isVariableDeclaration(user) && ts.isObjectBindingPattern(user.name)))
    return true;
  if (ts.isPropertyAccessExpression(user)) return !callOf(context, user);
  if (ts.isBinaryExpression(user))
    return ![AmpersandAmpersandToken, BarBarToken, EqualsToken, QuestionQuestionToken].includes(
      user.operatorToken.kind,
    );
  if (isMemberAccess(ts, user)) return unwrap(ts, user.expression) !== mention;
  if (callOf(context, mention)) return false;

  const isFactory = makesDecorators(context, mention);
  if (ts.isArrayLiteralExpression(user) || ts.isObjectLiteralElement(user)) return isFactory;
  if (!ts.isCallOrNewExpression(user) || callsArgument(context, user, mention)) return false;
  return isFactory || (isItself && !ts.findAncestor(user, ts.isDecorator) && !speaksOfDecorators(ts, user.expression));
}

/** The call of which this is the callee. */
function callOf({ ts }: ProgramContext, callee: TS.Expression): TS.CallExpression | undefined {
  const user = userOf(ts, callee);
  return ts.isCallExpression(user) && unwrap(ts, user.expression) === callee ? user : undefined;
}

function makesDecorators({ ts, checker }: ProgramContext, expression: TS.Expression): boolean {
  const mayBeCalled = (type: Checked.Type): boolean =>
    type.isUnion()
      ? type.types.some(mayBeCalled)
      : type.getCallSignatures().length > 0 || !!(type.flags & ts.TypeFlags.Any);
  const signatures = checker.getTypeAtLocation(expression).getCallSignatures();
  return signatures.some((signature) => mayBeCalled(signature.getReturnType()));
}

function callsArgument(
  context: ProgramContext,
  call: TS.CallExpression | TS.NewExpression,
  argument: TS.Expression,
): boolean {
  const { ts } = context;
  if (ts.isCallExpression(call) && ["map", "flatMap"].includes(methodOf(ts, call)?.name ?? "")) return true;
  const callee = coreOf(valueAt(context, call.expression));
  if (callee?.kind !== "function") return false;
  const index = call.arguments?.findIndex((one) => unwrap(ts, one) === argument) ?? -1;
  const name = valueParameters(ts, callee.node)[index]?.name.getText() ?? "";
  return contains(callee.node, (node) => ts.isCallExpression(node) && isNamed(ts, unwrap(ts, node.expression), name));
}

/** `Requires(rule)(Till.prototype, "refund")` */
export function isAppliedByCall(context: ProgramContext, mention: TS.Expression): boolean {
  const call = callOf(context, mention);
  return call !== undefined && (!makesDecorators(context, mention) || callOf(context, call) !== undefined);
}
