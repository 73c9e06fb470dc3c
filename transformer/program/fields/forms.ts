// How an access is written, and what keeps it from being woven.
import type * as TS from "typescript";
import { type Compiler, internals } from "../../compiler.js";
import type { AccessForm, AccessObstacle, FieldAccess, PatternSource } from "../../model/join-points.js";
import {
  boundNames,
  contains,
  decoratorsOf,
  directivesOf,
  isMemberAccess,
  isPlainParameter,
  isStatic,
  isUseStrict,
  isWritten,
  keyOf,
  rangeOf,
  unwrap,
  userOf,
} from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { isAssignment } from "../join-points/expressions.js";
import { shapeOf } from "../join-points/function-shape.js";
import { patternName, type PropertyUse } from "./uses.js";

const inVariable = (obstacle: string): AccessObstacle => ({ obstacle, fix: "Read it into a variable first" });
const inBody = (obstacle: string): AccessObstacle => ({ obstacle, fix: "Destructure the parameter in the body" });

export function accessOf(context: ProgramContext, { node, name, key }: PropertyUse): FieldAccess | AccessObstacle {
  const { ts } = context;
  const form = formOf(context, node);
  if ("obstacle" in form) return form;
  const isSuper = isMemberAccess(ts, node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
  const isStrict = !!ts.findAncestor(node, (outer) => ts.isClassLike(outer) || saysStrict(ts, outer));
  return { ...form, key, isLexical: isSuper || ts.isPrivateIdentifier(name), isStrict };
}

function saysStrict(ts: Compiler, node: TS.Node): boolean {
  return ts.isBlock(node) && ts.isFunctionLike(node.parent) && directivesOf(ts, node.statements).some(isUseStrict);
}

function formOf(context: ProgramContext, node: PropertyUse["node"]): AccessForm | AccessObstacle {
  const { ts } = context;
  if (isMemberAccess(ts, node)) return memberForm(ts, node);
  if (ts.isPropertyDeclaration(node)) return { form: "initializer", namesValue: namesValue(context, node) };
  if (ts.isParameter(node)) return { form: "parameter", precedes: rangeOf(nextAfter(context, node)) };
  return patternForm(context, node);
}

function memberForm(ts: Compiler, node: TS.AccessExpression): AccessForm | AccessObstacle {
  const named = namedBy(ts, node);
  if (ts.isJsxOpeningLikeElement(named)) return inVariable("it is in the name of a JSX tag");
  if (ts.isDecorator(named)) return inVariable("it is in the name of a decorator");

  const inner = userOf(ts, node);
  const user = ts.isExpressionWithTypeArguments(inner) ? userOf(ts, inner) : inner;
  if (isCalled(ts, node, user)) return { form: "callee" };
  if (!isWritten(ts, node)) return { form: "read" };
  const isPlain = isAssignment(ts, user) && user.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  return isPlain && !isWritten(ts, user)
    ? { form: "assignment", assignment: rangeOf(user), isValueUsed: !ts.isExpressionStatement(userOf(ts, user)) }
    : { form: "reference" };
}

/** What takes the `a.b.c` or `a.b.c()` that starts with the node. */
function namedBy(ts: Compiler, node: TS.Node): TS.Node {
  let [part, user] = [node, userOf(ts, node)];
  while (ts.isPropertyAccessExpression(user)) [part, user] = [user, userOf(ts, user)];
  return isCalled(ts, part, user) ? userOf(ts, user) : user;
}

function isCalled(ts: Compiler, node: TS.Node, user: TS.Node): boolean {
  return ts.isTaggedTemplateExpression(user) || (ts.isCallExpression(user) && node.end <= user.expression.end);
}

/** Walks out from an element to what gives the outermost pattern its value. */
function patternForm(context: ProgramContext, element: TS.Node): AccessForm | AccessObstacle {
  const { ts } = context;
  const sources: PatternSource[] = [];
  const add = (kind: PatternSource["kind"], node: TS.Node): AccessForm => {
    sources.push({ kind, range: rangeOf(node) });
    return { form: "pattern", sources };
  };
  for (let node = element.parent; ; node = node.parent) {
    const { initializer, dotDotDotToken } = node as Partial<TS.BindingElement>;
    const name = patternName(ts, node);
    if (name && keyOf(ts, name) === undefined) return inVariable("a pattern stands under a computed key");
    if (dotDotDotToken || ts.isSpreadElement(node)) return inVariable("a pattern stands after '...'");
    if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return add("loop", node);
    if (ts.isCatchClause(node)) return inVariable("a pattern destructures a caught error");
    if (ts.isBinaryExpression(node) || (initializer && !ts.isPropertyAssignment(node))) {
      const form = add("value", node);
      if (ts.isVariableDeclaration(node) || (ts.isBinaryExpression(node) && !isWritten(ts, node))) return form;
    }
    if (!ts.isParameter(node)) continue;
    const place = bindingPlace(context, node.parent as TS.FunctionLikeDeclaration);
    return typeof place === "string" ? add(place, node.parent) : place;
  }
}

/** Where a function can bind its parameters once they have been given other names. */
function bindingPlace(
  context: ProgramContext,
  node: TS.FunctionLikeDeclaration,
): "body" | "parameters" | AccessObstacle {
  const { ts } = context;
  const moved = node.parameters.slice(node.parameters.findIndex((one) => !isPlainParameter(ts, one)));
  if (moved.some((one) => ts.isParameterPropertyDeclaration(one, node)))
    return inBody("a parameter property follows a pattern or a default");
  const { parameters, canNest } = shapeOf(context, node);
  if (parameters === "separable" && canNest && !hidesFromParameters(ts, node)) return "body";
  const isDecorated = [node, node.parent, ...node.parameters].some((one) => decoratorsOf(ts, one).length > 0);
  const canGainRest = !isDecorated && !ts.isSetAccessor(node) && !moved.at(-1)?.dotDotDotToken;
  return canGainRest
    ? "parameters"
    : inBody("a parameter's pattern cannot be moved into the body or to an added parameter");
}

/** The body of a constructor cannot go into a block, so its names would hide those that a default refers to. */
function hidesFromParameters(ts: Compiler, node: TS.FunctionLikeDeclaration): boolean {
  const names = (ts.isConstructorDeclaration(node) ? (node.body?.statements ?? []) : []).flatMap((statement) => {
    if (ts.isClassDeclaration(statement)) return statement.name?.text ?? [];
    const variables = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
    return variables.flatMap(({ name }) => boundNames(ts, name));
  });
  return node.parameters.some((one) => contains(one, (inner) => ts.isIdentifier(inner) && names.includes(inner.text)));
}

/** The code that is sure to run after a parameter property has been stored, and as soon after as can be. */
function nextAfter(context: ProgramContext, parameter: TS.ParameterDeclaration): TS.Node {
  const { body, parent } = parameter.parent as TS.ConstructorDeclaration;
  return firstAssigned(context, parent) ?? (body as TS.Block);
}

/** A field that the compiler turns into an assignment gives no name, unless to a class whose statics it lowers too. */
function namesValue(context: ProgramContext, field: TS.PropertyDeclaration): boolean {
  const { ts, program } = context;
  if (definesFields(context)) return true;
  const { target = ts.ScriptTarget.Latest } = program.options;
  if (target >= ts.ScriptTarget.ES2022)
    return ts.isPrivateIdentifier(field.name) && !firstAssigned(context, field.parent);
  const value = unwrap(ts, field.initializer as TS.Expression);
  return ts.isClassExpression(value) && value.members.some((one) => ts.isPropertyDeclaration(one) && isStatic(ts, one));
}

/** Without `useDefineForClassFields`, public fields are assigned in the constructor, after the parameter properties. */
function firstAssigned(
  context: ProgramContext,
  { members }: TS.ClassLikeDeclaration,
): TS.PropertyDeclaration | undefined {
  const { ts } = context;
  if (definesFields(context)) return undefined;
  return members
    .filter(ts.isPropertyDeclaration)
    .find((field) => field.initializer && !isStatic(ts, field) && !ts.isPrivateIdentifier(field.name));
}

function definesFields({ ts, program }: ProgramContext): boolean {
  return internals(ts).getUseDefineForClassFields(program.options);
}
