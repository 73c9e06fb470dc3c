// What an advice does with its join point, beside calling `proceed` on it.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { isProceedCall } from "../../../proceed-syntax.js";
import { forEachDescendant, isWritten, userOf } from "../../../syntax.js";
import type { ProgramContext } from "../../context.js";
import type { AdviceCode } from "./advice-code.js";

interface Uses {
  /** Goes on from "the advice ...". */
  readonly obstacle?: string | undefined;
  readonly sharesArguments: boolean;
}

const HARMLESS: Uses = { sharesArguments: false };
const SHARES: Uses = { sharesArguments: true };
const refused = (obstacle: string): Uses => ({ obstacle, sharesArguments: true });
const HANDS_ON = refused("hands its join point to code that may proceed");

export function usesOfJoinPoint(context: ProgramContext, code: AdviceCode, jp: string | undefined): Uses {
  const { ts } = context;
  const uses: Uses[] = [];
  forEachDescendant(code.node, (node) => {
    if (ts.isIdentifier(node) && node.text === jp && node !== code.node.parameters[0]?.name)
      uses.push(useOf(context, code, node));
    return ts.isTypeNode(node) ? "skip" : undefined;
  });
  return uses.find(({ obstacle }) => obstacle) ?? uses.find(({ sharesArguments }) => sharesArguments) ?? HARMLESS;
}

function useOf(context: ProgramContext, code: AdviceCode, jp: TS.Identifier): Uses {
  const { ts } = context;
  const { parent } = jp;
  if (ts.isPropertyAccessExpression(parent)) return parent.name === jp ? HARMLESS : memberUse(ts, code, parent, jp);
  const isTakenApart =
    ts.isVariableDeclaration(parent) &&
    ts.isObjectBindingPattern(parent.name) &&
    parent.name.elements.every(
      ({ dotDotDotToken, propertyName, name }) =>
        !dotDotDotToken && ["kind", "signature", "target", "args"].includes((propertyName ?? name).getText()),
    );
  return isTakenApart || (code.isOwn && isOnlyRead(context, jp)) ? SHARES : HANDS_ON;
}

function memberUse(ts: Compiler, { node }: AdviceCode, access: TS.PropertyAccessExpression, jp: TS.Identifier): Uses {
  const user = userOf(ts, access);
  if (isWritten(ts, access) || ts.isDeleteExpression(user)) return refused("changes its join point");
  if (access.name.text === "args") return isLookedInto(ts, user) ? HARMLESS : SHARES;
  if (access.name.text !== "proceed") return HARMLESS;
  if (!isProceedCall(ts, user, jp.text) || user.expression !== access) return HANDS_ON;
  if (user.arguments.length > 0) return refused("proceeds with arguments of its own");
  const owner = ts.findAncestor(user, (outer) => ts.isFunctionLike(outer) || ts.isClassLike(outer));
  return owner === node ? HARMLESS : refused("proceeds from a closure");
}

/** `args[0]`, `args.length`, `...args` and `${args}` */
function isLookedInto(ts: Compiler, user: TS.Node): boolean {
  if (ts.isSpreadElement(user) || ts.isTemplateSpan(user)) return true;
  const isRead =
    ts.isElementAccessExpression(user) || (ts.isPropertyAccessExpression(user) && user.name.text === "length");
  return isRead && !isWritten(ts, user) && !ts.isDeleteExpression(userOf(ts, user));
}

/** It is the argument for a parameter that is typed as a join point without `proceed`, and is not cast back. */
function isOnlyRead({ ts, checker }: ProgramContext, jp: TS.Identifier): boolean {
  if (!ts.isCallOrNewExpression(jp.parent) || jp.parent.expression === jp) return false;
  const type = checker.getContextualType(jp);
  const callee = checker.getResolvedSignature(jp.parent)?.declaration;
  const isPlain = !!type && !type.isUnion() && !!type.getProperty("signature") && !type.getProperty("proceed");
  return isPlain && !!callee && !/proceed/i.test(callee.getText());
}
