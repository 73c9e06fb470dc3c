// A pattern stays as it is written, and is handed a view of its value that reads the advised properties.
import type * as TS from "typescript";
import { memoize } from "../../memo.js";
import type { PatternSource } from "../../model/join-points.js";
import type { Range } from "../../model/types.js";
import { directivesOf, isPlainParameter, isWritten, keyOf, userOf } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { patternByIndex, standInsFor, statementsOf, updateFunction } from "../sites/parameters.js";
import { fieldFunction, type FieldSite, ofObject, selfAt } from "./accesses.js";

type View = (value: TS.Expression) => TS.Expression;

export const rangeKey = ({ pos, end }: Range): string => `${pos} ${end}`;

export class Patterns {
  private readonly sites: ReadonlyMap<string, FieldSite>;
  /** A pattern with a default has two sources. */
  private readonly functionOf = memoize((site: FieldSite) => fieldFunction(this.scope, site));

  constructor(
    private readonly scope: FileScope,
    sites: readonly FieldSite[],
  ) {
    this.sites = new Map(sites.map((site) => [rangeKey(site.range), site]));
  }

  fits(kind: PatternSource["kind"], node: TS.Node): boolean {
    const { ts } = this.scope;
    if (kind === "loop") return ts.isForOfStatement(node) || ts.isForInStatement(node);
    if (kind !== "value") return ts.isFunctionLike(node);
    return [ts.isVariableDeclaration, ts.isParameter, ts.isBindingElement, ts.isBinaryExpression].some((is) =>
      is(node),
    );
  }

  weave(kind: PatternSource["kind"], node: TS.Node): TS.Node {
    if (kind === "value") return this.value(node);
    if (kind === "loop") return this.loop(node as TS.ForInOrOfStatement);
    return this.parameters(node as TS.FunctionLikeDeclaration, kind);
  }

  /** `{ total } = weaver$.objectView(order, ["total", it$ => total_get$(void 0, it$)])` */
  private value(node: TS.Node): TS.Node {
    const { ts, context } = this.scope;
    const value = ts.isBinaryExpression(node) ? node.right : (node as TS.BindingElement).initializer;
    const view = (child: TS.Node): TS.Node => (child === value ? this.viewed(this.targetOf(node), value) : child);
    const woven = ts.visitEachChild(node, view, context);
    const original = ts.getOriginalNode(node);
    const isValueUsed =
      ts.isBinaryExpression(node) && !isWritten(ts, original) && !ts.isExpressionStatement(userOf(ts, original));
    return isValueUsed ? this.scope.runtime("viewed", woven as TS.Expression) : woven;
  }

  /** `for (const item$ of orders) { const { total } = view; body }` */
  private loop(node: TS.ForInOrOfStatement): TS.Node {
    const { ts, js } = this.scope;
    const { factory } = js;
    const { initializer: head, expression } = node;
    const item = this.scope.local("item");
    const list = (name: TS.BindingName, flags: TS.NodeFlags, value?: TS.Expression): TS.VariableDeclarationList =>
      factory.createVariableDeclarationList(
        [factory.createVariableDeclaration(name, undefined, undefined, value)],
        flags,
      );
    const declare = ({ declarations, flags }: TS.VariableDeclarationList): TS.Statement => {
      const { name } = declarations[0] as TS.VariableDeclaration;
      return factory.createVariableStatement(undefined, list(name, flags, this.viewed(name, item)));
    };
    const binding = ts.isVariableDeclarationList(head) ? declare(head) : js.assign(head, this.viewed(head, item));
    const [each, body] = [list(item, ts.NodeFlags.Const), js.block([binding, node.statement])];
    return ts.isForOfStatement(node)
      ? factory.updateForOfStatement(node, node.awaitModifier, each, expression, body)
      : factory.updateForInStatement(node, each, expression, body);
  }

  /**
   *     function bill(arg0$) { let { 0: { total } } = [view]; { body } }
   *     function* bill(arg0$, ...{ none$: { 0: { total } } = [view] }) { body }
   */
  private parameters(node: TS.FunctionLikeDeclaration, place: "body" | "parameters"): TS.Node {
    const { scope } = this;
    const { ts, js } = scope;
    const standIns = standInsFor(scope, node);
    const first = node.parameters.findIndex((one) => !isPlainParameter(ts, one));
    const moved = node.parameters.slice(first);
    const pattern = patternByIndex(scope, moved);
    const values = js.array(
      moved.map(({ name }, index) => this.viewed(name, js.id((standIns[first + index]?.name as TS.Identifier).text))),
    );
    const statements = statementsOf(scope, node);
    if (place === "parameters") {
      const element = js.factory.createBindingElement(undefined, scope.local("none"), pattern, values);
      const rest = js.parameter(js.factory.createObjectBindingPattern([element]), true);
      return updateFunction(ts, js.factory, node, [...standIns, rest], js.block(statements));
    }
    const directives = directivesOf(ts, statements);
    const rest = statements.slice(directives.length);
    // `super(...)` must stay at the top level.
    const body = [
      ...directives,
      js.let(pattern, values),
      ...(ts.isConstructorDeclaration(node) ? rest : [js.block(rest)]),
    ];
    return updateFunction(ts, js.factory, node, standIns, js.block(body));
  }

  private viewed(pattern: TS.Node, value: TS.Expression): TS.Expression {
    return this.viewOf(pattern)?.(value) ?? value;
  }

  /** Undefined if nothing in it is advised, or it is no pattern. */
  private viewOf(pattern: TS.Node): View | undefined {
    const { scope } = this;
    const { ts, js } = scope;
    if (ts.isObjectBindingPattern(pattern)) return this.objectView(pattern.elements);
    if (ts.isObjectLiteralExpression(pattern)) return this.objectView(pattern.properties);
    if (!ts.isArrayBindingPattern(pattern) && !ts.isArrayLiteralExpression(pattern)) return undefined;
    const views = [...pattern.elements].map((element) => this.viewOf(this.targetOf(element)));
    const each = (): TS.Expression[] => views.map((view) => (view ? ofObject(scope, view) : js.undefined()));
    return views.some(Boolean) ? (value) => scope.runtime("arrayView", value, ...each()) : undefined;
  }

  private objectView(elements: readonly (TS.BindingElement | TS.ObjectLiteralElementLike)[]): View | undefined {
    const { scope } = this;
    const { ts, js } = scope;
    const parts = elements.flatMap((element) => {
      const original = ts.getOriginalNode(element) as Partial<TS.BindingElement> & TS.Node;
      const name = original.dotDotDotToken ? undefined : (original.propertyName ?? original.name);
      const key = name && keyOf(ts, name);
      const site = this.sites.get(rangeKey(original));
      return key === undefined ? [] : { key, site, inner: this.viewOf(this.targetOf(element)) };
    });
    const keys = new Set(parts.filter(({ site, inner }) => site ?? inner).map(({ key }) => key));
    const entry = ({ key, site, inner = (value) => value }: (typeof parts)[number]): TS.Expression => {
      const read: View = (it) => (site ? js.call(this.functionOf(site), selfAt(scope, site), it) : js.member(it, key));
      return js.array([js.literal(key), ofObject(scope, (it) => inner(read(it)))]);
    };
    const entries = parts.filter(({ key }) => keys.has(key));
    return entries.length > 0 ? (value) => scope.runtime("objectView", value, ...entries.map(entry)) : undefined;
  }

  /** What an element, a declaration or an assignment binds its value to. */
  private targetOf(node: TS.Node): TS.Node {
    const { ts } = this.scope;
    if (ts.isPropertyAssignment(node)) return this.targetOf(node.initializer);
    if (ts.isBinaryExpression(node)) return node.left;
    return ts.isBindingElement(node) || ts.isVariableDeclaration(node) || ts.isParameter(node) ? node.name : node;
  }
}
