// Moves a body and its parameters into a function of their own, so that it can be run again with other arguments.
import type * as TS from "typescript";
import {
  boundNames,
  contains,
  directivesOf,
  hasModifier,
  hasOwnThis,
  isMemberAccess,
  isPlainParameter,
  isWritten,
  unwrap,
  valueParameters,
} from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { patternByIndex, repeatsName, standInsFor } from "./parameters.js";

export interface MovedBody {
  readonly parameters: readonly TS.ParameterDeclaration[];
  readonly declarations: readonly TS.Statement[];
}

/** Declares `name` as a function that takes an array of arguments. */
export function moveBody(
  scope: FileScope,
  node: TS.FunctionLikeDeclaration,
  name: TS.Identifier,
  body: TS.Block,
  self: () => TS.Expression,
): MovedBody {
  const { ts, js } = scope;
  const own = valueParameters(ts, node).map((parameter) => withoutDecorators(scope, parameter));
  const standIns = standInsFor(scope, node);
  const isGenerator = node.asteriskToken !== undefined;
  if (ts.isArrowFunction(node) || (!isGenerator && fitsArrow(scope, own, body))) {
    return { parameters: standIns, declarations: [js.const(name, asArrow(scope, node, own, body))] };
  }

  const lexical = new LexicalCapture(scope);
  const bindsAtCall = isGenerator && !own.every((parameter) => isPlainParameter(ts, parameter));
  const rewritten = lexical.keepCallee(lexical.rewrite(body));
  const moved = bindsAtCall
    ? rebinding(scope, own, rewritten)
    : { parameters: own.map((one) => lexical.rewrite(one)), body: rewritten, before: [] };
  return {
    parameters: bindsAtCall ? node.parameters : standIns,
    declarations: [
      ...lexical.declarations,
      ...moved.before,
      js.const(name, asFunction(scope, node, moved.parameters, moved.body, self())),
    ],
  };
}

function fitsArrow(scope: FileScope, parameters: readonly TS.ParameterDeclaration[], body: TS.Block): boolean {
  const { ts } = scope;
  // V8 can take such a variable for the keyword, where it stands among the parameters of an arrow.
  const isKeyword = (node: TS.Node): boolean => ts.isIdentifier(node) && ["yield", "await"].includes(node.text);
  return !(
    usesArguments(scope, [...parameters, body]) ||
    repeatsName(ts, parameters) ||
    parameters.some((parameter) => contains(parameter, isKeyword))
  );
}

/**
 *     ({ 0: order, 1: retries = 3 }) => { body }
 *     given$ => ((first, ...others) => { body })(...given$)
 */
function asArrow(
  scope: FileScope,
  node: TS.Node,
  parameters: readonly TS.ParameterDeclaration[],
  body: TS.Block,
): TS.Expression {
  const { ts, js } = scope;
  const arrow = (own: readonly TS.ParameterDeclaration[]): TS.Expression =>
    likeOriginal(scope, js.arrow(own, body, hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword)), node);
  if (parameters.some(({ dotDotDotToken }) => dotDotDotToken) || directivesOf(ts, body.statements).length > 0) {
    const given = scope.local("given");
    return js.arrow([js.parameter(given)], js.call(arrow(parameters), js.spread(given)));
  }
  return arrow(parameters.length > 0 ? [js.parameter(patternByIndex(scope, parameters))] : []);
}

/** `given$ => function* (from, to) { body }.apply(this, given$)` */
function asFunction(
  scope: FileScope,
  node: TS.FunctionLikeDeclaration,
  parameters: readonly TS.ParameterDeclaration[],
  body: TS.Block,
  self: TS.Expression,
): TS.Expression {
  const { ts, js } = scope;
  const given = scope.local("given");
  const moved = js.functionExpression(
    parameters,
    body,
    hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword),
    !!node.asteriskToken,
  );
  return js.arrow([js.parameter(given)], js.method(likeOriginal(scope, moved, node), "apply", self, given));
}

/** The compiler's notes on the original tell it what an async function needs when it is translated. */
function likeOriginal({ ts }: FileScope, moved: TS.Expression, original: TS.Node): TS.Expression {
  return ts.setOriginalNode(moved, ts.getOriginalNode(original));
}

function withoutDecorators({ js }: FileScope, node: TS.ParameterDeclaration): TS.ParameterDeclaration {
  return js.factory.createParameterDeclaration(
    undefined,
    node.dotDotDotToken,
    node.name,
    undefined,
    undefined,
    node.initializer,
  );
}

/**
 * A generator binds its parameters when it is called, long before its advice runs. So they stay where they are, and
 * are bound again only for other arguments.
 *
 *     const bind$ = given$ => weaver$.sameArguments(given$, args$) ? [a, b] : (({ a }, b = 1) => [a, b])(...given$);
 *     function* (...given$) { var [a, b] = bind$(given$); body }
 */
function rebinding(
  scope: FileScope,
  parameters: readonly TS.ParameterDeclaration[],
  body: TS.Block,
): { before: TS.Statement[]; parameters: TS.ParameterDeclaration[]; body: TS.Block } {
  const { ts, js } = scope;
  const [given, bind] = [scope.local("given"), scope.local("bind")];
  const names = parameters.flatMap(({ name }) => boundNames(ts, name));
  const values = (): TS.Expression => js.array(names.map((name) => js.id(name)));
  const bindAgain = js.call(js.arrow(parameters, values()), js.spread(given));
  const bound = js.choose(scope.runtime("sameArguments", given, scope.local("args")), values(), bindAgain);
  const pattern = js.factory.createArrayBindingPattern(
    names.map((name) => js.factory.createBindingElement(undefined, undefined, name)),
  );
  return {
    before: [js.const(bind, js.arrow([js.parameter(given)], bound))],
    parameters: [js.parameter(given, true)],
    body: js.block([js.var(pattern, js.call(bind, given)), ...body.statements]),
  };
}

// A body that moves into an arrow keeps its `super` and `new.target`. One that must move into a `function` does not.

/** By name, or in the text for an `eval`. */
function usesArguments({ ts }: FileScope, parts: readonly TS.Node[]): boolean {
  const has = (test: (node: TS.Node) => boolean): boolean =>
    parts.some((part) => contains(part, test, (node) => hasOwnThis(ts, node)));
  const hasName = (name: string): boolean => has((node) => ts.isIdentifier(node) && node.text === name);
  const isText = (node: TS.Node): boolean =>
    (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) && /\barguments\b/.test(node.text);
  return hasName("arguments") || (hasName("eval") && has(isText));
}

/** Rewrites `super.x` and `new.target` into variables, and collects the declarations that stay behind for them. */
class LexicalCapture {
  private readonly captured = new Map<string, TS.Statement>();

  constructor(private readonly scope: FileScope) {}

  get declarations(): TS.Statement[] {
    return [...this.captured.values()];
  }

  rewrite<T extends TS.Node>(root: T): T {
    const { ts } = this.scope;
    const isLexical = (node: TS.Node): boolean => node.kind === ts.SyntaxKind.SuperKeyword || ts.isMetaProperty(node);
    return contains(root, isLexical, (node) => hasOwnThis(ts, node)) ? (this.visit(root) as T) : root;
  }

  /** `weaver$.keepCallee(arguments, outer$);`, so that `arguments.callee` is still the function that was called. */
  keepCallee(body: TS.Block): TS.Block {
    const { ts, js } = this.scope;
    const isCallee = (node: TS.Node): boolean =>
      (ts.isIdentifier(node) || ts.isStringLiteral(node)) && node.text === "callee";
    if (!contains(body, isCallee) || !usesArguments(this.scope, [body])) return body;
    const keep = this.scope.runtime("keepCallee", js.id("arguments"), this.capture("outer", js.id("arguments")));
    return js.block(body.statements.toSpliced(directivesOf(ts, body.statements).length, 0, js.do(keep)));
  }

  private readonly visit = (node: TS.Node): TS.Node => {
    const { scope } = this;
    const { ts, js, context } = scope;
    if (hasOwnThis(ts, node)) return node;
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.NewKeyword)
      return this.capture("newTarget", node);
    if (this.isSuperProperty(node)) return this.superProperty(node);

    const callee = ts.isCallExpression(node)
      ? node.expression
      : ts.isTaggedTemplateExpression(node)
        ? node.tag
        : undefined;
    const method = callee && unwrap(ts, callee);
    if (!method || !this.isSuperProperty(method)) return ts.visitEachChild(node, this.visit, context);
    const bound = scope.runtime("bound", js.this(), this.superProperty(method));
    return ts.visitEachChild(node, (child) => (child === callee ? bound : this.visit(child)), context);
  };

  private isSuperProperty(node: TS.Node): node is TS.AccessExpression {
    return isMemberAccess(this.scope.ts, node) && node.expression.kind === this.scope.ts.SyntaxKind.SuperKeyword;
  }

  /**
   *     const super_x$ = () => weaver$.superProperty(() => super.x, value$ => super.x = value$);
   *     super_x$().value
   */
  private superProperty(node: TS.AccessExpression): TS.Expression {
    const { scope } = this;
    const { ts, js } = scope;
    const key = scope.local("key");
    const value = scope.local("value");
    const isNamed = ts.isPropertyAccessExpression(node);
    const access = (): TS.Expression =>
      isNamed ? js.member(js.factory.createSuper(), node.name.text) : js.element(js.factory.createSuper(), key);
    // Below ES2017 the compiler can translate a write to `super` only in a method that had one.
    const writes = isWritten(ts, ts.getOriginalNode(node));
    const setter = writes ? [js.arrow([js.parameter(value)], js.factory.createAssignment(access(), value))] : [];
    const property = js.arrow(
      isNamed ? [] : [js.parameter(key)],
      scope.runtime("superProperty", js.arrow([], access()), ...setter),
    );
    const name = this.capture(`super${writes ? "Set" : ""}${isNamed ? `_${node.name.text}` : "At"}`, property);
    return js.member(
      js.call(name, ...(isNamed ? [] : [this.visit(node.argumentExpression) as TS.Expression])),
      "value",
    );
  }

  private capture(hint: string, value: TS.Expression): TS.Identifier {
    const name = this.scope.local(hint);
    this.captured.set(hint, this.scope.js.const(name, value));
    return name;
  }
}
