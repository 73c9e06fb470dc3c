// Proves that an advice runs no code but its own, so that it cannot reach what its aspect advises.
import type * as TS from "typescript";
import { contains, decoratorsOf, isMemberAccess, isPlainParameter, unwrap } from "../../syntax.js";
import { type ProgramContext, originalSymbolAt, symbolAt } from "../context.js";
import { isApi } from "../modules/packages.js";
import type * as Checked from "../compiler-api/checker.js";

/** Globals whose methods call nothing back, given primitives. */
const CALM = ["Math", "Date", "performance", "Number"];

export function isQuiet(context: ProgramContext, advice: TS.FunctionLikeDeclaration): boolean {
  const { ts } = context;
  const isDecorated = (node: TS.Node): boolean => decoratorsOf(ts, node).length > 0;
  const isOurs = ({ expression }: TS.Decorator): boolean =>
    ts.isCallExpression(expression) && isApiMember(context, expression.expression);
  return (
    !!advice.body &&
    decoratorsOf(ts, advice).every(isOurs) &&
    advice.parameters.every((parameter) => isPlainParameter(ts, parameter) && !isDecorated(parameter)) &&
    runsOwnCodeOnly(context, advice.body)
  );
}

export function runsOwnCodeOnly(context: ProgramContext, code: TS.Node): boolean {
  return !contains(code, (node) => !runsNothing(context, node), context.ts.isTypeNode);
}

/** Whether the node does by itself. Its parts are asked in their turn. */
function runsNothing(context: ProgramContext, node: TS.Node): boolean {
  const { ts } = context;
  const kinds = ts.SyntaxKind;
  const primitive = (operand: TS.Expression): boolean => isPrimitive(context, operand);
  if (ts.isCallExpression(node))
    return isProceed(context, node) || (isCalm(context, node) && node.arguments.every(primitive));
  if (ts.isAwaitExpression(node) || ts.isYieldExpression(node))
    return !!node.expression && isProceed(context, unwrap(ts, node.expression));
  if (isMemberAccess(ts, node)) return isPlainData(context, node);
  if (ts.isTemplateSpan(node)) return primitive(node.expression);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return node.operator === kinds.ExclamationToken || primitive(node.operand);
  if (ts.isBinaryExpression(node)) {
    const operator = ts.tokenToString(node.operatorToken.kind) ?? "";
    const convertsNothing = ["=", "===", "!==", "&&", "||", "??", "&&=", "||=", "??=", ","].includes(operator);
    const isPattern = ts.isArrayLiteralExpression(node.left) || ts.isObjectLiteralExpression(node.left);
    return convertsNothing ? !isPattern : primitive(node.left) && primitive(node.right);
  }
  if (ts.isVariableDeclarationList(node)) return /^(?:const|let|var)\b/.test(node.getText());
  return (
    ts.isToken(node) ||
    ts.isTypeNode(node) ||
    unwrap(ts, node as TS.Expression) !== node ||
    [
      ...[kinds.Block, kinds.IfStatement, kinds.ReturnStatement, kinds.ThrowStatement, kinds.ExpressionStatement],
      ...[kinds.TryStatement, kinds.CatchClause, kinds.VariableStatement, kinds.VariableDeclaration],
      ...[kinds.ConditionalExpression, kinds.TemplateExpression, kinds.TypeOfExpression, kinds.VoidExpression],
    ].includes(node.kind)
  );
}

function isApiMember(context: ProgramContext, node: TS.Node): boolean {
  const symbol = symbolAt(context, node);
  return !!symbol && isApi(context, symbol);
}

function isProceed(context: ProgramContext, node: TS.Node): boolean {
  const { ts } = context;
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  return node.expression.name.text === "proceed" && isApiMember(context, node.expression);
}

function isCalm(context: ProgramContext, { expression }: TS.CallExpression): boolean {
  return context.ts.isPropertyAccessExpression(expression) && isCalmGlobal(context, expression.expression);
}

function isCalmGlobal(context: ProgramContext, node: TS.Node): boolean {
  if (!context.ts.isIdentifier(node) || !CALM.includes(node.text)) return false;
  return !!symbolAt(context, node)?.valueDeclaration?.getSourceFile().isDeclarationFile;
}

/** A cast says what the writer hopes, so it is the type under it that counts. */
function isPrimitive({ ts, checker }: ProgramContext, operand: TS.Expression): boolean {
  const { StringLike, NumberLike, BigIntLike, BooleanLike, VoidLike, Null } = ts.TypeFlags;
  const type = checker.getTypeAtLocation(unwrap(ts, operand));
  const isOne = ({ flags }: Checked.Type): boolean =>
    !!(flags & (StringLike | NumberLike | BigIntLike | BooleanLike | VoidLike | Null));
  return type.isUnion() ? type.types.every(isOne) : isOne(type);
}

/** A property of an object that is known to be no proxy, and to have no accessor there. */
function isPlainData(context: ProgramContext, access: TS.AccessExpression): boolean {
  const { ts } = context;
  const owner = unwrap(ts, access.expression);
  const isArguments = ts.isPropertyAccessExpression(owner) && owner.name.text === "args" && isApiMember(context, owner);
  if (ts.isElementAccessExpression(access)) return isArguments && ts.isNumericLiteral(access.argumentExpression);
  if (access.name.text === "length") return isArguments || isPrimitive(context, owner);
  if (isApiMember(context, access) || isCalmGlobal(context, owner)) return true;

  const declaration = symbolAt(context, access)?.valueDeclaration;
  if (!declaration || decoratorsOf(ts, declaration).length > 0) return false;
  if (owner.kind === ts.SyntaxKind.ThisKeyword)
    return ts.isParameter(declaration) || (ts.isPropertyDeclaration(declaration) && !!declaration.initializer);
  const holder = ts.isIdentifier(owner) ? originalSymbolAt(context, owner)?.valueDeclaration : undefined;
  const isConstant = !!holder && ts.isVariableDeclaration(holder) && !!(holder.parent.flags & ts.NodeFlags.Const);
  return isConstant && ts.isPropertyAssignment(declaration) && holder.initializer === declaration.parent;
}
