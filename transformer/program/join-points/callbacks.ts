// A callback is a function literal that no declaration names. It is known by the code that it is written into.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { isMemberAccess, unwrap, userOf } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { isFreezing, nameText } from "../names.js";
import { receiverOf } from "../types/holders.js";
import type { Call } from "./callees.js";
import { declarationOf, functionAround, isOfAnonymousObject, memberName } from "./functions.js";
import { alternativesOf, isAssignment, isWrapping } from "./expressions.js";
import { routeName } from "./routes.js";

/** The way of a function literal to where it ends up. */
interface Course {
  /** The calls that take it, or what the call before gave, as an argument. Innermost first. */
  readonly calls: readonly Call[];
  readonly end: TS.Node;
}

function courseOf(ts: Compiler, literal: TS.Node): Course {
  const calls: Call[] = [];
  for (let value = literal; ;) {
    const user = userOf(ts, value);
    const isValue = (operand: TS.Expression): boolean => unwrap(ts, operand) === value;
    if (ts.isCallOrNewExpression(user) && !isValue(user.expression)) calls.push(user);
    else if (!isCarrier(ts, user) && !alternativesOf(ts, user).some(isValue)) return { calls, end: user };
    value = user;
  }
}

function isCarrier(ts: Compiler, node: TS.Node): boolean {
  return (
    ts.isArrayLiteralExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isAwaitExpression(node) ||
    ts.isJsxExpression(node)
  );
}

/** The variable, property or default export that holds the callback, or what a wrapper made of it. */
export function callbackHolder(ts: Compiler, literal: TS.Node): TS.Declaration | undefined {
  const { end } = courseOf(ts, literal);
  const isHolder =
    ts.isVariableDeclaration(end) ||
    ts.isPropertyDeclaration(end) ||
    ts.isPropertyAssignment(end) ||
    ts.isExportAssignment(end);
  return isHolder ? end : undefined;
}

/** `post /api/orders`, if the callback is given to a route, directly or through wrappers. */
export function nameAsRoute(context: ProgramContext, literal: TS.Node): string | undefined {
  for (const call of courseOf(context.ts, literal).calls) {
    const name = routeName(context, call);
    if (name !== undefined || !isWrapping(context, call)) return name;
  }
  return undefined;
}

/** `post /orders`, else its holder, else the callee, else the function that returns it. */
export function callbackName(context: ProgramContext, literal: TS.Node): string {
  const { ts } = context;
  const { calls, end } = courseOf(ts, literal);
  const labelled = calls.findLast(
    (call, index) => labelOf(ts, call) !== undefined && calls.slice(0, index).every((one) => isWrapping(context, one)),
  );
  if (labelled)
    return [writtenName(ts, labelled.expression) ?? [], labelOf(ts, labelled) || []].flat().join(" ") || "anonymous";
  const maker = ts.isReturnStatement(end) || ts.isArrowFunction(end) ? functionAround(ts, literal) : undefined;
  return (
    nameOfHolder(ts, end) ??
    (calls[0] && writtenName(ts, calls[0].expression)) ??
    (maker && functionName(context, maker)) ??
    "anonymous"
  );
}

/** The string that is the call's first argument. `app.route("/orders").post(...)` has it further up. */
function labelOf(ts: Compiler, call: Call): string | undefined {
  const leading = ({ arguments: args }: Call): string | undefined => {
    const first = args?.[0] && unwrap(ts, args[0]);
    return first && ts.isStringLiteralLike(first) ? first.text : undefined;
  };
  let link: TS.Expression | undefined = call;
  for (; link && ts.isCallOrNewExpression(link); link = receiverOf(ts, link)) {
    const isRoute = link.arguments?.length === 1 && writtenName(ts, link.expression) === "route";
    const label = link === call || isRoute ? leading(link) : undefined;
    if (label !== undefined) return label;
  }
  return undefined;
}

function nameOfHolder(ts: Compiler, node: TS.Node): string | undefined {
  if (ts.isExportAssignment(node)) return "default";
  if (ts.isJsxAttribute(node)) return node.name.getText();
  if (isAssignment(ts, node)) return writtenName(ts, node.left);
  const { name, initializer } = node as Partial<TS.PropertyAssignment | TS.VariableDeclaration>;
  return name && initializer && ts.isPropertyName(name) ? nameText(ts, name) : undefined;
}

/** `c`, of `a.b.c`, `a["c"]` and `c(options)`. */
function writtenName(ts: Compiler, written: TS.Expression): string | undefined {
  const node = unwrap(ts, written);
  if (ts.isCallExpression(node)) return writtenName(ts, node.expression);
  if (node.kind === ts.SyntaxKind.SuperKeyword) return "super";
  if (!isMemberAccess(ts, node)) return ts.isIdentifier(node) ? node.text : undefined;
  if (ts.isPropertyAccessExpression(node)) return nameText(ts, node.name);
  return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : undefined;
}

function functionName(context: ProgramContext, node: TS.FunctionLikeDeclaration): string {
  const declaration = declarationOf(context.ts, node);
  return declaration ? memberName(context.ts, declaration) : callbackName(context, node);
}

/**
 * What else a tag may stand above, for a function that is written into an expression: the arguments and properties
 * around it, up to its variable, field or statement. The tags of an object that no call takes are the object's own.
 */
export function bearersAround(ts: Compiler, declaration: TS.Node): TS.Node[] {
  const isLiteral = ts.isArrowFunction(declaration) || ts.isFunctionExpression(declaration);
  if (!isLiteral && !isOfAnonymousObject(ts, declaration)) return [];
  const bearers: TS.Node[] = [];
  for (let part = declaration.parent; ; part = part.parent) {
    if (ts.isFunctionLike(part) || ts.isClassLike(part) || ts.isDecorator(part)) return bearers;
    if (ts.isObjectLiteralExpression(part) && !isArgument(ts, part)) return bearers;
    if (ts.isStatement(part) || ts.isVariableDeclaration(part) || ts.isPropertyDeclaration(part))
      return [...bearers, part];
    if (ts.isPropertyAssignment(part) || (ts.isCallOrNewExpression(part.parent) && part.parent.expression !== part))
      bearers.push(part);
  }
}

/** Whether a call takes the literal, or the literal that it is a part of. */
function isArgument(ts: Compiler, literal: TS.ObjectLiteralExpression): boolean {
  const { calls, end } = courseOf(ts, literal);
  return calls.some((call) => !isFreezing(ts, call)) || (ts.isPropertyAssignment(end) && isArgument(ts, end.parent));
}
