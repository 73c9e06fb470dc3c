// Proves that around advice means the same with its join point taken apart into variables.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { CompilableAdvice } from "../../model/aspects.js";
import { contains, decoratorsOf, isPlainParameter, isWritten, rangeOf, userOf } from "../../syntax.js";
import { splitDecorator } from "../annotations/annotations.js";
import type { Context } from "../context.js";
import { apiNameOf, pathOf } from "../modules/packages.js";

type Candidate = (TS.MethodDeclaration | TS.FunctionDeclaration) & { name: TS.Identifier; body: TS.Block };

const FIELDS = ["kind", "signature", "target", "args"];

export function asCompilable(context: Context, node: TS.Node | undefined): CompilableAdvice | undefined {
  if (!node || !isCandidate(context, node)) return undefined;
  const { ts } = context;
  const [jp] = node.parameters.map(({ name }) => (name as TS.Identifier).text);
  if (jp === undefined || jp === "this") return undefined;

  const isOtherUse = (inner: TS.Node): boolean =>
    inner.kind === ts.SyntaxKind.SuperKeyword ||
    (ts.isYieldExpression(inner) && (!!inner.asteriskToken || !isProceedCall(ts, inner.expression, jp))) ||
    (ts.isFunctionLike(inner) && "asteriskToken" in inner && !!inner.asteriskToken) ||
    (ts.isIdentifier(inner) &&
      (inner.text === jp ? !isPlainUse(ts, inner) : ["arguments", "eval"].includes(inner.text)));
  if (contains(node.body, isOtherUse)) return undefined;

  const className = ts.isClassDeclaration(node.parent) ? node.parent.name?.text : undefined;
  return { file: pathOf(context, node.getSourceFile()), range: rangeOf(node), name: node.name.text, className };
}

/** A function of a module, or a method of a named class, that no decorator can have replaced. */
function isCandidate(context: Context, node: TS.Node): node is Candidate {
  const { ts, build } = context;
  if (!(ts.isMethodDeclaration(node) || ts.isFunctionDeclaration(node))) return false;
  const { parent, name, body, parameters } = node;
  const isOurs = (decorator: TS.Decorator): boolean => !!apiNameOf(context, splitDecorator(context, decorator).callee);
  return (
    build.compiled.has(node.getSourceFile()) &&
    !!body &&
    !!name &&
    ts.isIdentifier(name) &&
    (ts.isSourceFile(parent) || (ts.isClassDeclaration(parent) && !!parent.name)) &&
    parameters.every((parameter) => isPlainParameter(ts, parameter) && !parameter.dotDotDotToken) &&
    [parent, node, ...parameters].flatMap((decorated) => decoratorsOf(ts, decorated)).every(isOurs)
  );
}

/** `jp.proceed(...)`, or a read of one of its fields. */
function isPlainUse(ts: Compiler, jp: TS.Identifier): boolean {
  const access = jp.parent;
  if (ts.isQualifiedName(access)) return true; // in a type
  if (!ts.isPropertyAccessExpression(access) || access.expression !== jp || access.questionDotToken) return false;
  if (access.name.text === "proceed") return isProceedCall(ts, access.parent, jp.text) && isCallee(ts, access);
  const isChanged = isWritten(ts, access) || ts.isDeleteExpression(userOf(ts, access));
  return FIELDS.includes(access.name.text) && !isChanged && !isCallee(ts, access);
}

function isCallee(ts: Compiler, expression: TS.Expression): boolean {
  const user = userOf(ts, expression);
  const callee = ts.isCallExpression(user) ? user.expression : ts.isTaggedTemplateExpression(user) && user.tag;
  return !!callee && callee.pos <= expression.pos && expression.end <= callee.end;
}

function isProceedCall(ts: Compiler, node: TS.Node | undefined, jp: string): boolean {
  if (!node || !ts.isCallExpression(node) || node.questionDotToken) return false;
  const callee = node.expression;
  if (!ts.isPropertyAccessExpression(callee) || !ts.isIdentifier(callee.expression)) return false;
  return callee.expression.text === jp && callee.name.text === "proceed";
}
