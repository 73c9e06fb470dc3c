// Decides whether around advice can be split at `proceed`, so that the body stays in its function. Only what is listed
// here is allowed. All other advice is called whole, and the body moves.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { SecondPart, SplitAdvice, Unsplittable } from "../../model/aspects.js";
import {
  boundNames,
  contains,
  decoratorsOf,
  forEachDescendant,
  hasModifier,
  isPlainParameter,
  isWritten,
  rangeOf,
  unwrap,
  userOf,
  valueParameters,
} from "../../syntax.js";
import { splitDecorator } from "../annotations/annotations.js";
import type * as Checked from "../compiler-api/checker.js";
import { type ProgramContext, recordCrossFileRead, symbolAt } from "../context.js";
import { apiNameOf, pathOf } from "../modules/packages.js";
import { isQuiet, runsOwnCodeOnly } from "./quiet.js";

/** A method of a named class, or a function or a constant of a module, that this build compiles. */
interface FunctionSource {
  readonly node: TS.FunctionLikeDeclaration;
  /** The method, or the statement at the top of the module. */
  readonly declaration: TS.Node;
  readonly name: string;
}

export function sourceOf(
  { ts, build }: ProgramContext,
  symbol: Checked.Symbol | undefined,
): FunctionSource | undefined {
  const sourceAt = (declaration: TS.Declaration): FunctionSource | undefined => {
    const { name, parent } = declaration as TS.NamedDeclaration;
    if (!name || !ts.isIdentifier(name) || !build.compiled.has(declaration.getSourceFile())) return undefined;
    if (ts.isMethodDeclaration(declaration) || ts.isFunctionDeclaration(declaration)) {
      const isReachable = ts.isSourceFile(parent) || (ts.isClassDeclaration(parent) && !!parent.name);
      return isReachable && declaration.body ? { name: name.text, node: declaration, declaration } : undefined;
    }
    if (!ts.isVariableDeclaration(declaration) || !ts.isSourceFile(parent.parent.parent)) return undefined;
    const { initializer } = declaration;
    const isConstant = !!initializer && ts.isArrowFunction(initializer) && !!(parent.flags & ts.NodeFlags.Const);
    const isAlone = (parent as TS.VariableDeclarationList).declarations.length === 1;
    return isConstant && isAlone ? { name: name.text, node: initializer, declaration: parent.parent } : undefined;
  };
  return symbol?.declarations?.map(sourceAt).find(Boolean);
}

/** What means the same in another function beside the advice. `await`, `yield` and `jp` are looked at apart. */
const PLAIN_SYNTAX = [
  ...["Block", "ExpressionStatement", "IfStatement", "ReturnStatement", "ThrowStatement", "VariableStatement"],
  ...["TryStatement", "CatchClause", "SwitchStatement", "CaseBlock", "CaseClause", "DefaultClause"],
  ...["ForStatement", "ForOfStatement", "WhileStatement", "BreakStatement", "ContinueStatement"],
  ...["VariableDeclaration", "ObjectBindingPattern", "ArrayBindingPattern", "BindingElement"],
  ...["CallExpression", "NewExpression", "PropertyAccessExpression", "ElementAccessExpression", "SpreadElement"],
  ...["BinaryExpression", "ConditionalExpression", "PrefixUnaryExpression", "PostfixUnaryExpression"],
  ...["TypeOfExpression", "VoidExpression", "TemplateExpression", "TemplateSpan", "ArrowFunction", "Parameter"],
  ...["ArrayLiteralExpression", "ObjectLiteralExpression", "PropertyAssignment", "ShorthandPropertyAssignment"],
  ...["SpreadAssignment", "ComputedPropertyName", "PrivateIdentifier", "InKeyword", "InstanceOfKeyword"],
  ...["TrueKeyword", "FalseKeyword", "NullKeyword"],
];

const READABLE = ["kind", "signature", "target", "args"];
/** These reach variables without naming them. */
const DYNAMIC = ["arguments", "eval"];

export function splitOf(
  context: ProgramContext,
  symbol: Checked.Symbol,
  takesJoinPoint: boolean,
): SplitAdvice | Unsplittable {
  const { ts } = context;
  const source = sourceOf(context, symbol);
  if (!source) {
    const isOwn = symbol.declarations?.some((one) => context.build.compiled.has(one.getSourceFile()));
    return { obstacle: isOwn ? "is no method of a named class, nor a module's function" : "comes from a package" };
  }
  const { node, declaration, name } = source;
  recordCrossFileRead(context, node);
  const isAsync = hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
  if (isAsync && node.asteriskToken) return { obstacle: "is an async generator" };
  if (!node.parameters.every((one) => isPlainParameter(ts, one)))
    return { obstacle: "has a default or a pattern among its parameters" };
  if (mayBeReplaced(context, node)) return { obstacle: "has a decorator that may replace it" };

  const jp = takesJoinPoint ? valueParameters(ts, node)[0]?.name.getText() : undefined;
  const { first, second, returned, resumed } = findProceeds(ts, node, jp);
  const proceeds = [...returned, ...(resumed ? [resumed] : [])];
  const obstacle = obstacleIn(context, node, jp, proceeds);
  if (obstacle !== undefined) return { obstacle };
  // The second part gets copies of the variables, which a closure could tell.
  if (resumed && first.some((statement) => contains(statement, ts.isArrowFunction)))
    return { obstacle: "makes a closure before it proceeds" };

  return {
    file: pathOf(context, node.getSourceFile()),
    range: rangeOf(declaration),
    name,
    style: node.asteriskToken ? "generator" : isAsync ? "async" : "sync",
    proceeds: proceeds.map(rangeOf),
    second: resumed && describeSecondPart(context, node, first, second, resumed),
    isQuiet: isQuiet(context, node),
  };
}

/** The parts are registered before an experimental decorator runs, so the runtime sees if one has replaced the advice. */
function mayBeReplaced(context: ProgramContext, node: TS.FunctionLikeDeclaration): boolean {
  const decorated = context.program.options.experimentalDecorators ? [node] : [node.parent, node];
  return decorated
    .flatMap((one) => decoratorsOf(context.ts, one))
    .some((decorator) => !apiNameOf(context, splitDecorator(context, decorator).callee));
}

interface Proceeds {
  readonly first: readonly TS.Statement[];
  readonly second: readonly TS.Statement[];
  /** Those of the first part, whose result is the advice's own. */
  readonly returned: readonly TS.Expression[];
  /** The one with which the second part starts. */
  readonly resumed: TS.Expression | undefined;
}

/** The places at which advice may proceed. In each, nothing is half evaluated while the body runs. */
function findProceeds(ts: Compiler, { body }: TS.FunctionLikeDeclaration, jp: string | undefined): Proceeds {
  /** `jp.proceed()`, perhaps after `await` or `yield` */
  const proceed = (expression: TS.Expression | undefined): TS.Expression[] => {
    const outer = expression && unwrap(ts, expression);
    const call = outer && isWait(ts, outer) ? outer.expression && unwrap(ts, outer.expression) : outer;
    return outer && call && isProceedCall(ts, call, jp) && call.arguments.length === 0 ? [outer] : [];
  };
  /** `return proceed;`, perhaps in `if` statements */
  const returnedIn = (node: TS.Statement | undefined): TS.Expression[] => {
    if (node && ts.isIfStatement(node)) return [node.thenStatement, node.elseStatement].flatMap(returnedIn);
    if (node && ts.isBlock(node)) return node.statements.flatMap(returnedIn);
    return node && ts.isReturnStatement(node) ? proceed(node.expression) : [];
  };
  /** `proceed;`, `name = proceed;` or `const name = proceed;` */
  const keptBy = (node: TS.Statement): TS.Expression[] => {
    if (ts.isVariableStatement(node)) return proceed(node.declarationList.declarations[0]?.initializer);
    if (!ts.isExpressionStatement(node)) return [];
    const { expression } = node;
    const assigns = ts.isBinaryExpression(expression) && expression.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    return proceed(assigns && ts.isIdentifier(expression.left) ? expression.right : expression);
  };
  /** One of those statements, or a `try` that starts with one or with `return proceed;` */
  const startOf = (node: TS.Statement): TS.Expression | undefined => {
    const tried = ts.isTryStatement(node) ? node.tryBlock.statements[0] : undefined;
    return (tried && ts.isReturnStatement(tried) ? proceed(tried.expression) : keptBy(tried ?? node))[0];
  };

  if (!body || !ts.isBlock(body)) return { first: [], second: [], returned: proceed(body), resumed: undefined };
  const index = body.statements.findIndex(startOf);
  const first = index < 0 ? body.statements : body.statements.slice(0, index);
  const second = body.statements.slice(first.length);
  return { first, second, returned: first.flatMap(returnedIn), resumed: second[0] && startOf(second[0]) };
}

function isWait(ts: Compiler, node: TS.Node): node is TS.AwaitExpression | TS.YieldExpression {
  return ts.isAwaitExpression(node) || (ts.isYieldExpression(node) && !node.asteriskToken);
}

function isProceedCall(ts: Compiler, node: TS.Node, jp: string | undefined): node is TS.CallExpression {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  const { expression, name } = node.expression;
  return name.text === "proceed" && ts.isIdentifier(expression) && expression.text === jp;
}

/** What stands in the advice beside its `proceeds`, and is not allowed. A use of `proceed` is named first. */
function obstacleIn(
  context: ProgramContext,
  advice: TS.FunctionLikeDeclaration,
  jp: string | undefined,
  proceeds: readonly TS.Node[],
): string | undefined {
  const { ts } = context;
  const others: TS.Node[] = [];
  const isAllowed = (node: TS.Node): boolean => {
    if (node.kind === ts.SyntaxKind.ThisKeyword) return !ts.isArrowFunction(advice);
    if (!ts.isIdentifier(node)) return isPlain(ts, node) && !isProceedCall(ts, node, jp);
    return node.text === jp ? isOnlyRead(context, node) : !DYNAMIC.includes(node.text);
  };
  const visit = (node: TS.Node): "skip" | undefined => {
    if (proceeds.includes(node) || (ts.isTypeNode(node) && !ts.isExpression(node))) return "skip";
    if (!isAllowed(node)) others.push(node);
    return undefined;
  };
  if (advice.body && !visit(advice.body)) forEachDescendant(advice.body, visit);

  const call = others.find((node) => isProceedCall(ts, node, jp));
  if (call?.arguments.length) return "proceeds with arguments of its own";
  if (call) {
    const isAnother = proceeds.some((one) => one.end <= call.pos && !ts.isReturnStatement(userOf(ts, one)));
    return isAnother ? "may proceed more than once" : "proceeds inside an expression, a block or a closure";
  }
  const [other] = others.sort((left, right) => left.pos - right.pos);
  if (!other) return undefined;
  if (other.getText() === jp) return "changes its join point, or hands it to code that may proceed";
  if (isWait(ts, other)) return "waits for something other than the body";
  const { line } = other.getSourceFile().getLineAndCharacterOfPosition(other.getStart());
  return `has syntax in line ${line + 1} that is not split`;
}

function isPlain(ts: Compiler, node: TS.Node): boolean {
  const { kind, flags } = node;
  const { SyntaxKind, NodeFlags } = ts;
  if (ts.isVariableDeclarationList(node))
    return [NodeFlags.Let, NodeFlags.Const].includes(flags & NodeFlags.BlockScoped);
  return (
    (kind >= SyntaxKind.FirstPunctuation && kind <= SyntaxKind.LastPunctuation) ||
    ts.isLiteralExpression(node) ||
    ts.isTemplateLiteralToken(node) ||
    unwrap(ts, node as TS.Expression) !== node ||
    PLAIN_SYNTAX.some((name) => kind === SyntaxKind[name as keyof typeof SyntaxKind])
  );
}

/**
 * `jp.args` and its like, `const { args } = jp`, `jp.annotation(...)`, or `helper(jp)` where the helper does no more.
 * None lets other code reach `proceed`.
 */
function isOnlyRead(context: ProgramContext, jp: TS.Identifier, seen = new Set<TS.Node>()): boolean {
  const { ts } = context;
  const { parent } = jp;
  if (ts.isCallExpression(parent)) return helperOnlyReads(context, parent, parent.arguments.indexOf(jp), seen);
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name)) {
    return parent.name.elements.every(
      ({ dotDotDotToken, propertyName, name }) =>
        !dotDotDotToken && READABLE.includes((propertyName ?? name).getText()),
    );
  }
  if (!ts.isPropertyAccessExpression(parent) || parent.expression !== jp) return false;
  const user = userOf(ts, parent);
  const isCalled = ts.isCallExpression(user) && unwrap(ts, user.expression) === parent;
  return isCalled ? parent.name.text === "annotation" : READABLE.includes(parent.name.text) && !isWritten(ts, parent);
}

/** The callee must be a function of this build that nothing can override. */
function helperOnlyReads(context: ProgramContext, call: TS.CallExpression, index: number, seen: Set<TS.Node>): boolean {
  const { ts } = context;
  if (!ts.isIdentifier(call.expression) || call.arguments.some(ts.isSpreadElement)) return false;
  const helper = sourceOf(context, symbolAt(context, call.expression))?.node;
  const parameter = helper && valueParameters(ts, helper)[index];
  if (!helper?.body || !parameter || parameter.dotDotDotToken) return false;
  if (seen.has(parameter)) return true;
  seen.add(parameter);
  recordCrossFileRead(context, helper);
  const { name } = parameter;
  if (!ts.isIdentifier(name)) return false;
  const mayProceed = (node: TS.Node): boolean =>
    ts.isIdentifier(node) &&
    node !== name &&
    (node.text === name.text ? !isOnlyRead(context, node, seen) : DYNAMIC.includes(node.text));
  return !contains(helper, mayProceed, ts.isTypeNode);
}

function describeSecondPart(
  context: ProgramContext,
  advice: TS.FunctionLikeDeclaration,
  first: readonly TS.Statement[],
  second: readonly TS.Statement[],
  resumed: TS.Expression,
): SecondPart {
  const { ts } = context;
  const has = (test: (node: TS.Node) => boolean): boolean =>
    second.some((statement) =>
      contains(
        statement,
        (node) => node !== resumed && test(node),
        (node) => node === resumed,
      ),
    );
  const mentioned = (declarations: readonly { readonly name: TS.BindingName }[]): string[] =>
    declarations
      .flatMap(({ name }) => boundNames(ts, name))
      .filter((name) => has((node) => ts.isIdentifier(node) && node.text === name));
  const variables = first.filter(ts.isVariableStatement).flatMap(({ declarationList }) => declarationList.declarations);
  return {
    start: first.length,
    waits: isWait(ts, resumed),
    parameters: mentioned(valueParameters(ts, advice)),
    variables: mentioned(variables),
    hasCalls: has(ts.isCallOrNewExpression),
    isQuiet: second.every((statement) => runsOwnCodeOnly(context, statement)),
  };
}
