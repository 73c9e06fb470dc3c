// How a function can call itself, past any decorator, spy or assignment that has replaced it.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { memoizeWeakly } from "../../memo.js";
import type { Holder, SelfReference } from "../../model/function-shape.js";
import { contains, decoratorsOf, forEachDescendant, hasModifier, isWritten, rangeOf, userOf } from "../../syntax.js";
import { splitDecorator } from "../annotations/annotations.js";
import { aspectOfAnnotation, markerKind } from "../annotations/markers.js";
import type { ProgramContext } from "../context.js";

export function selfReferenceOf(context: ProgramContext, node: TS.FunctionLikeDeclaration): SelfReference | undefined {
  const { ts } = context;
  if (usesNewTarget(ts, node)) return undefined;
  if (ts.isMethodDeclaration(node) || ts.isAccessor(node)) return memberReference(context, node);
  const name = variableOf(ts, node);
  if (name !== undefined && !declares(ts, node, name)) return { kind: "variable", name };
  const inferred = ts.isFunctionDeclaration(node) ? undefined : (name ?? inferredName(context, node));
  return inferred === undefined ? undefined : { kind: "literal", name: inferred };
}

function usesNewTarget(ts: Compiler, node: TS.Node): boolean {
  return contains(node, (inner) => ts.isMetaProperty(inner) && inner.keywordToken === ts.SyntaxKind.NewKeyword);
}

/** A variable that holds the function for good. */
function variableOf(ts: Compiler, node: TS.FunctionLikeDeclaration): string | undefined {
  const own = (node.name as TS.Identifier | undefined)?.text;
  if (ts.isFunctionDeclaration(node)) return own && !assignedIn(ts)(node.getSourceFile()).has(own) ? own : undefined;
  return own ?? constantOf(ts, node)?.name;
}

/** The compiler turns what a namespace exports into a property. */
function constantOf(ts: Compiler, { parent }: TS.Node): { name: string; statement: TS.Statement } | undefined {
  if (!ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name)) return undefined;
  const statement = parent.parent.parent;
  const isConstant = ts.isVariableStatement(statement) && !!(parent.parent.flags & ts.NodeFlags.Const);
  return isConstant && !ts.isModuleBlock(statement.parent) ? { name: parent.name.text, statement } : undefined;
}

const assignedIn = memoizeWeakly((ts: Compiler) =>
  memoizeWeakly((file: TS.SourceFile) => {
    const names = new Set<string>();
    const isVar = (node: TS.Node): boolean =>
      ts.isVariableDeclaration(node) && !(node.parent.flags & ts.NodeFlags.BlockScoped);
    forEachDescendant(file, (node) => {
      if (ts.isIdentifier(node) && (isWritten(ts, node) || isVar(node.parent))) names.add(node.text);
    });
    return names;
  }),
);

function declares(ts: Compiler, node: TS.FunctionLikeDeclaration, name: string): boolean {
  const isDeclaration = (inner: TS.Node): boolean =>
    ts.isParameter(inner) ||
    ts.isVariableDeclaration(inner) ||
    ts.isBindingElement(inner) ||
    ts.isFunctionDeclaration(inner) ||
    ts.isClassDeclaration(inner) ||
    ts.isEnumDeclaration(inner);
  const isNamed = (inner: TS.Node): boolean => ((inner as TS.NamedDeclaration).name as TS.Identifier)?.text === name;
  return contains(node, (inner) => inner !== node && isDeclaration(inner) && isNamed(inner));
}

/** The `name` that JavaScript gives a function literal. Undefined where the syntax does not tell. */
function inferredName({ ts, program }: ProgramContext, node: TS.Node): string | undefined {
  const user = userOf(ts, node);
  const { target = ts.ScriptTarget.ESNext, useDefineForClassFields = true } = program.options;
  const keepsFields = useDefineForClassFields && target >= ts.ScriptTarget.ES2022;
  if (ts.isPropertyDeclaration(user) && !keepsFields) return ""; // It becomes an assignment.
  if (ts.isPropertyAssignment(user) || ts.isPropertyDeclaration(user) || ts.isVariableDeclaration(user)) {
    const isFixed = ts.isMemberName(user.name) || ts.isStringLiteral(user.name);
    return isFixed && user.name.text !== "__proto__" ? user.name.text : undefined;
  }
  if (ts.isBinaryExpression(user)) return ts.isPropertyAccessExpression(user.left) ? "" : undefined;
  const isNameless = [ts.isCallOrNewExpression, ts.isReturnStatement, ts.isArrayLiteralExpression, ts.isArrowFunction];
  return isNameless.some((test) => test(user)) ? "" : undefined;
}

function memberReference(
  context: ProgramContext,
  node: TS.MethodDeclaration | TS.AccessorDeclaration,
): SelfReference | undefined {
  const { ts } = context;
  const { name, parent } = node;
  if (mayBeWrappedFirst(context, node) || mayBeWrappedFirst(context, parent)) return undefined;
  if (ts.isPrivateIdentifier(name))
    return ts.isMethodDeclaration(node) && isOnlyCalled(ts, name) ? { kind: "private", name: name.text } : undefined;
  const holder = ts.isClassLike(parent) ? classHolder(ts, parent) : objectHolder(ts, parent);
  if (!holder || !ts.isIdentifier(name)) return undefined;
  const isOwn = hasModifier(ts, node, ts.SyntaxKind.StaticKeyword) || !ts.isClassLike(parent);
  const part = ts.isGetAccessor(node) ? "get " : ts.isSetAccessor(node) ? "set " : "";
  return { kind: "member", holder, prefix: (isOwn ? "own " : "") + part };
}

/** A standard decorator does its work before any code of the class can see what was written. An annotation does none. */
function mayBeWrappedFirst(context: ProgramContext, node: TS.Node): boolean {
  const { ts, program } = context;
  const isAnnotation = (decorator: TS.Decorator): boolean => {
    const { callee } = splitDecorator(context, decorator);
    return (markerKind(context, callee) ?? aspectOfAnnotation(context, callee)) !== undefined;
  };
  return !program.options.experimentalDecorators && !decoratorsOf(ts, node).every(isAnnotation);
}

/** If so, its `this` always has the method. */
function isOnlyCalled(ts: Compiler, name: TS.PrivateIdentifier): boolean {
  const isTaken = (node: TS.Node): boolean =>
    ts.isPropertyAccessExpression(node) &&
    node.name.text === name.text &&
    !(ts.isCallExpression(node.parent) && node.parent.expression === node);
  return !contains(name.parent.parent, isTaken);
}

const classHolder = (ts: Compiler, node: TS.ClassLikeDeclaration): Holder | undefined => holdersOf(ts)(node).holder;

const holdersOf = memoizeWeakly((ts: Compiler) =>
  memoizeWeakly((node: TS.ClassLikeDeclaration): { holder?: Holder } => {
    const name = node.name?.text;
    const isDecorated = contains(node, ts.isDecorator, ts.isBlock);
    const runsCode = (member: TS.Node): boolean =>
      ts.isClassStaticBlockDeclaration(member) ||
      (ts.isPropertyDeclaration(member) && hasModifier(ts, member, ts.SyntaxKind.StaticKeyword) && calls(ts, member));
    const isEager = isDecorated || name === undefined || ts.isClassExpression(node) || node.members.some(runsCode);
    if (isEager && (isRepeated(ts, node) || (isDecorated && name === undefined))) return {};
    return { holder: { range: rangeOf(node), name, isEager } };
  }),
);

function objectHolder(ts: Compiler, node: TS.Node): Holder | undefined {
  const constant = constantOf(ts, node);
  if (!constant || (node.parent.parent as TS.VariableDeclarationList).declarations.length > 1) return undefined;
  return { range: rangeOf(constant.statement), name: constant.name, isEager: false };
}

function calls(ts: Compiler, node: TS.Node): boolean {
  const isRunning = (inner: TS.Node): boolean =>
    ts.isCallLikeExpression(inner) || ts.isPropertyAccessExpression(inner) || ts.isElementAccessExpression(inner);
  return contains(node, isRunning, ts.isFunctionLike);
}

/** Whether one run of the function around it, which has one variable for it, can evaluate it twice. */
function isRepeated(ts: Compiler, node: TS.Node): boolean {
  const repeats = (outer: TS.Node): boolean =>
    ts.isIterationStatement(outer, false) || ts.isPropertyDeclaration(outer) || ts.isParameter(outer);
  return !!ts.findAncestor(node, (outer) => (ts.isFunctionLike(outer) ? "quit" : repeats(outer)));
}
