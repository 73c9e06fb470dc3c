// A body that moves into an arrow keeps its `super` and `new.target`. One that must move into a `function` does not.
import type * as TS from "typescript";
import { contains, directivesOf, hasOwnThis, isMemberAccess, isWritten, unwrap } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";

/** By name, or in the text for an `eval`. */
export function usesArguments({ ts }: FileScope, parts: readonly TS.Node[]): boolean {
  const has = (test: (node: TS.Node) => boolean): boolean =>
    parts.some((part) => contains(part, test, (node) => hasOwnThis(ts, node)));
  const hasName = (name: string): boolean => has((node) => ts.isIdentifier(node) && node.text === name);
  const isText = (node: TS.Node): boolean =>
    (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) && /\barguments\b/.test(node.text);
  return hasName("arguments") || (hasName("eval") && has(isText));
}

/** Rewrites `super.x` and `new.target` into variables, and collects the declarations that stay behind for them. */
export class LexicalCapture {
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
