// Follows an expression through constants, properties and the functions of the project. Whatever it cannot be sure of
// is unknown, and carries nothing.
import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import { forEachDescendant, isMemberAccess, unwrap, valueParameters } from "../../syntax.js";
import { constantValue } from "../constants.js";
import { type Context, ownSymbol } from "../context.js";
import { nameText, qualifierOf } from "../names.js";
import { declarationAt, destructuredBy, isReassigned, keyOf } from "./declarations.js";
import { isComposer, keptBy, pushedBefore } from "./library-calls.js";
import { type Core, coreOf, derive, either, gather, type Later, NO_SCOPE, passes } from "./values.js";
import { type Scope, UNKNOWN, type Value, via } from "./values.js";

type FunctionValue = Core & { kind: "function" };

/** These end a factory that calls itself. */
const MAX_DEPTH = 500;
const MAX_STEPS = 20_000;

export class Evaluator {
  private depth = 0;
  private steps = 0;

  constructor(readonly context: Context) {}

  /** The result of `work`, or undefined past the limits. */
  step<T>(work: () => T): T | undefined {
    if (this.depth >= MAX_DEPTH || this.steps++ >= MAX_STEPS) return undefined;
    this.depth++;
    const result = work();
    this.depth--;
    return result;
  }

  evaluate(expression: TS.Expression, scope: Scope): Value {
    return this.step(() => this.unwrapped(unwrap(this.context.ts, expression), scope)) ?? UNKNOWN;
  }

  private unwrapped(node: TS.Expression, scope: Scope): Value {
    const { ts } = this.context;
    const { BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
    const oneOf = (...parts: TS.Expression[]): Value => either(parts.map((part) => this.evaluate(part, scope)));
    if (ts.isIdentifier(node)) return via(node, this.variable(node, scope));
    if (isMemberAccess(ts, node)) return via(node, this.property(node, scope));
    if (ts.isCallExpression(node)) return this.call(node, scope);
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return { kind: "function", node, scope };
    if (ts.isArrayLiteralExpression(node)) return { kind: "list", items: this.items(node.elements, scope) };
    if (ts.isObjectLiteralExpression(node)) return { kind: "object", entries: lazy(() => this.entries(node, scope)) };
    if (ts.isConditionalExpression(node)) return oneOf(node.whenTrue, node.whenFalse);
    const isChoice =
      ts.isBinaryExpression(node) && [BarBarToken, QuestionQuestionToken].includes(node.operatorToken.kind);
    return isChoice ? oneOf(node.left, node.right) : UNKNOWN;
  }

  private variable(name: TS.Identifier, scope: Scope): Value {
    const declaration = declarationAt(this.context, name);
    const value = this.declared(declaration, scope);
    const pushed = declaration ? pushedBefore(this.context.ts, declaration, name) : [];
    return pushed.length > 0 ? { kind: "list", items: [() => value, ...this.items(pushed, scope)] } : value;
  }

  declared(declaration: TS.Declaration | undefined, outer: Scope): Value {
    const { ts } = this.context;
    if (!declaration || ts.isSourceFile(declaration)) return UNKNOWN;
    const scope = ts.findAncestor(declaration.parent, ts.isFunctionLike) ? outer : NO_SCOPE;
    const value = scope.get(declaration)?.() ?? this.content(declaration, scope);
    // `result = decorate(result)` leaves it the target.
    const isKept = coreOf(value)?.kind === "target" || !isReassigned(this.context, declaration);
    const isName = !ts.isParameter(declaration) && qualifierOf(this.context, declaration).origin !== "global";
    return via(declaration, isKept ? value : UNKNOWN, isName ? [{ declaration, calls: [], trail: [] }] : []);
  }

  private content(declaration: TS.Declaration, scope: Scope): Value {
    const { ts } = this.context;
    if (ts.isFunctionLike(declaration)) {
      const overloads = ownSymbol(declaration)?.declarations ?? [];
      const node = [declaration, ...overloads].find(
        (one): one is TS.FunctionLikeDeclaration => "body" in one && !!one.body,
      );
      if (!node) return UNKNOWN;
      return ts.isGetAccessor(node)
        ? this.result({ kind: "function", node, scope }, [])
        : { kind: "function", node, scope };
    }
    if (ts.isBindingElement(declaration)) {
      const whole = this.step(() => this.declared(declaration.parent.parent, scope)) ?? UNKNOWN;
      const byType = (): Value => this.declared(destructuredBy(this.context, declaration), scope);
      return declaration.dotDotDotToken ? UNKNOWN : this.member(whole, keyOf(this.context, declaration), byType);
    }
    if (ts.isShorthandPropertyAssignment(declaration)) return this.evaluate(declaration.name, scope);
    if (ts.isExportAssignment(declaration)) return this.evaluate(declaration.expression, scope);
    const { initializer } = declaration as Partial<TS.HasExpressionInitializer>;
    return initializer && !ts.isParameter(declaration) ? this.evaluate(initializer, scope) : UNKNOWN;
  }

  private property(node: TS.AccessExpression, scope: Scope): Value {
    const { ts } = this.context;
    const owner = this.evaluate(node.expression, scope);
    const name = ts.isElementAccessExpression(node) ? node.argumentExpression : node.name;
    const key = ts.isElementAccessExpression(node) ? constantValue(this.context, name) : node.name.text;
    if (typeof key === "string" || typeof key === "number")
      return this.member(owner, `${key}`, () => this.declared(declarationAt(this.context, name), scope));
    const isInLoop = ts.findAncestor(node, (outer) => ts.isIterationStatement(outer, false));
    return derive(owner, (core) => {
      if (core.kind === "list") return isInLoop ? core : either(core.items.map((item) => item()));
      return core.kind === "object" ? either([...core.entries().values()].map((entry) => entry())) : UNKNOWN;
    });
  }

  private member(owner: Value, key: string, byType: Later): Value {
    return derive(owner, (core) => {
      if (core.kind === "object") return core.entries().get(key)?.() ?? UNKNOWN;
      return core.kind === "list" ? (core.items[Number(key)]?.() ?? UNKNOWN) : (this.step(byType) ?? UNKNOWN);
    });
  }

  private entries(literal: TS.ObjectLiteralExpression, scope: Scope): Map<string, Later> {
    const { ts } = this.context;
    const entriesOf = (property: TS.ObjectLiteralElementLike): [string, Later][] => {
      if (!ts.isSpreadAssignment(property)) {
        const computed =
          ts.isComputedPropertyName(property.name) && constantValue(this.context, property.name.expression);
        const key =
          typeof computed === "string" || typeof computed === "number" ? computed : nameText(ts, property.name);
        return [[`${key}`, () => this.declared(property, scope)]];
      }
      const spread = this.evaluate(property.expression, scope);
      const core = coreOf(spread);
      const entries = core?.kind === "object" ? [...core.entries()] : [];
      return entries.map(([key, entry]) => [key, () => derive(spread, entry)]);
    };
    return new Map(literal.properties.flatMap(entriesOf));
  }

  /** A spread whose length is not known stays one item. That is no matter to a composer. */
  items(expressions: readonly TS.Expression[], scope: Scope): Later[] {
    return expressions.flatMap((expression): Later | Later[] => {
      if (!this.context.ts.isSpreadElement(expression)) return () => this.evaluate(expression, scope);
      const spread = this.evaluate(expression.expression, scope);
      const core = coreOf(spread);
      return core?.kind === "list" ? core.items.map((item) => () => derive(spread, item)) : () => spread;
    });
  }

  private call(call: TS.CallExpression, scope: Scope): Value {
    const { ts } = this.context;
    const args = lazy(() => this.items(call.arguments, scope));
    const [kept, ...added] = keptBy(this.context, call).map((part) => this.evaluate(part, scope));
    if (kept) return added.length > 0 ? { kind: "list", items: [kept, ...added].map((one) => () => one) } : kept;

    const resultOf = (core: Core): Value => {
      if (core.kind === "function") return this.result(core, args());
      return isComposer(this.context, call) ? { kind: "list", items: args() } : UNKNOWN;
    };
    const callee = this.evaluate(call.expression, scope);
    // A factory that comes as an argument may be another at each call, and woven code could not tell them apart.
    const factories = gather(callee, () => []).filter(
      ({ calls, trail }) => !calls.length && !passes(trail, ts.isParameter),
    );
    return via(
      call,
      derive(callee, resultOf),
      factories.map((factory) => ({ ...factory, calls: [call] })),
    );
  }

  result(callee: FunctionValue, args: readonly Later[]): Value {
    const { ts } = this.context;
    const { body, flags } = callee.node;
    const scope = this.enter(callee, args);
    if (!body || !ts.isBlock(body)) return body ? this.evaluate(body, scope) : UNKNOWN;
    const results: Value[] = [];
    forEachDescendant(body, (node) => {
      if (ts.isReturnStatement(node)) results.push(node.expression ? this.evaluate(node.expression, scope) : UNKNOWN);
      return ts.isFunctionLike(node) || ts.isExpression(node) ? "skip" : undefined;
    });
    // The binder does not know that a switch is exhaustive.
    const mayFallOff = flags & ts.NodeFlags.HasImplicitReturn && !body.statements.slice(-1).some(ts.isSwitchStatement);
    return mayFallOff ? UNKNOWN : either(results);
  }

  /** The scope of a function's body. */
  enter({ node, scope }: FunctionValue, args: readonly Later[]): Scope {
    const inner = new Map(scope);
    valueParameters(this.context.ts, node).forEach((parameter, index) => {
      const { dotDotDotToken, initializer } = parameter;
      const rest: Later = () => ({ kind: "list", items: args.slice(index) });
      const byDefault: Later = () => (initializer ? this.evaluate(initializer, inner) : UNKNOWN);
      inner.set(parameter, dotDotDotToken ? rest : (args[index] ?? byDefault));
    });
    return inner;
  }
}
