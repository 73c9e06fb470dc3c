// Follows an expression through constants, properties and the functions of the project. Whatever it cannot be sure of
// is unknown, and carries nothing.
import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import { hasOwnThis, isMemberAccess, unwrap, valueParameters } from "../../syntax.js";
import { constantKey, declarationAt } from "../constants.js";
import { recordCrossFileRead, type ProgramContext } from "../context.js";
import { qualifierOf } from "../names.js";
import { assignedTo, destructuredBy } from "./declarations.js";
import { implementationOf, keyOf, returnedBy } from "./declarations.js";
import { isComposer, keptBy, methodOf, pushedBefore } from "./library-calls.js";
import { type Core, coreOf, derive, either, gather, type Later, list, NO_SCOPE, passes } from "./values.js";
import { type Scope, UNKNOWN, type Value, via } from "./values.js";

type FunctionValue = Core & { kind: "function" };

/** These end a factory that calls itself. */
const MAX_DEPTH = 500;
const MAX_STEPS = 20_000;

export function valueAt(context: ProgramContext, expression: TS.Expression): Value {
  return new Evaluator(context).evaluate(expression, NO_SCOPE);
}

export class Evaluator {
  private depth = 0;
  private steps = 0;

  constructor(readonly context: ProgramContext) {}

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
    if (ts.isIdentifier(node)) return via(node, this.variable(node, scope));
    if (isMemberAccess(ts, node)) return via(node, this.property(node, scope));
    if (ts.isCallExpression(node)) return this.call(node, scope);
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return { kind: "function", node, scope };
    if (ts.isArrayLiteralExpression(node)) return list(this.items(node.elements, scope));
    if (ts.isObjectLiteralExpression(node)) return { kind: "object", entries: lazy(() => this.entries(node, scope)) };
    if (ts.isConditionalExpression(node)) return this.oneOf([node.whenTrue, node.whenFalse], scope);
    const isChoice =
      ts.isBinaryExpression(node) && [BarBarToken, QuestionQuestionToken].includes(node.operatorToken.kind);
    return isChoice ? this.oneOf([node.left, node.right], scope) : UNKNOWN;
  }

  private oneOf(options: readonly (TS.Expression | undefined)[], scope: Scope): Value {
    return either(options.map((option) => (option ? this.evaluate(option, scope) : UNKNOWN)));
  }

  private variable(name: TS.Identifier, scope: Scope): Value {
    const { ts } = this.context;
    if (name.text === "arguments")
      return scope.get(ts.findAncestor(name, (outer) => hasOwnThis(ts, outer)) ?? name)?.() ?? UNKNOWN;
    const declaration = declarationAt(this.context, name);
    const value = this.declared(declaration, scope);
    const pushed = declaration ? pushedBefore(this.context, declaration, name) : [];
    return pushed.length > 0 ? list([() => value, ...this.items(pushed, scope)]) : value;
  }

  declared(declaration: TS.Declaration | undefined, outer: Scope): Value {
    const { ts } = this.context;
    if (!declaration || ts.isSourceFile(declaration)) return UNKNOWN;
    // It may be a function that is followed, or a variable that a function assigns to.
    recordCrossFileRead(this.context, declaration);
    const isLocal = ts.findAncestor(declaration.parent, ts.isFunctionLike) !== undefined;
    const scope = isLocal ? outer : NO_SCOPE;
    const isName = !ts.isParameter(declaration) && qualifierOf(this.context, declaration).origin !== "global";
    const found = (value: Value): Value =>
      via(declaration, value, isName ? [{ declaration, calls: [], trail: [] }] : []);

    const first = scope.get(declaration)?.() ?? this.content(declaration, scope);
    const assigned = assignedTo(this.context, declaration);
    // `result = decorate(result)` leaves it the target.
    if (assigned.length === 0 || coreOf(first)?.kind === "target") return found(first);
    // `let guard; if (isStrict) guard = a; else guard = b;`
    const isSetLater =
      isLocal && ts.isVariableDeclaration(declaration) && !declaration.initializer && !scope.has(declaration);
    return found(
      isSetLater
        ? this.oneOf(
            assigned,
            new Map(scope).set(declaration, () => UNKNOWN),
          )
        : UNKNOWN,
    );
  }

  private content(declaration: TS.Declaration, scope: Scope): Value {
    const { ts } = this.context;
    const node = ts.isFunctionLike(declaration) && implementationOf(this.context, declaration);
    if (node) {
      const value: FunctionValue = { kind: "function", node, scope };
      return ts.isGetAccessor(node) ? this.result(value, []) : value;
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
    const key = constantKey(this.context, node);
    if (key !== undefined)
      return this.member(owner, key, () => this.declared(declarationAt(this.context, name), scope));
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
      if (!ts.isSpreadAssignment(property))
        return [
          [constantKey(this.context, property.name) ?? property.name.getText(), () => this.declared(property, scope)],
        ];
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
    if (kept) return added.length > 0 ? list([kept, ...added].map((one) => () => one)) : kept;
    const method = methodOf(ts, call);
    if (method?.name === "reduce" || method?.name === "reduceRight")
      return derive(this.evaluate(method.receiver, scope), (core) => this.reduce(core, args()));

    const resultOf = (core: Core): Value => {
      if (core.kind === "function") return this.result(core, args());
      return isComposer(this.context, call) ? list(args()) : UNKNOWN;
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

  /** `decorators.reduce((left, right) => both(left, right))`. The order is no matter. */
  private reduce(items: Core, [combine, ...start]: readonly Later[]): Value {
    const callee = combine && coreOf(combine());
    const [first, ...rest] = items.kind === "list" ? [...start, ...items.items] : [];
    if (callee?.kind !== "function" || !first) return UNKNOWN;
    return rest.reduce((sum, item) => this.result(callee, [() => sum, item]), first());
  }

  result(callee: FunctionValue, args: readonly Later[]): Value {
    return this.oneOf(returnedBy(this.context, callee.node), this.enter(callee, args));
  }

  /** The scope of a function's body. The function itself stands for its `arguments`. */
  enter({ node, scope }: FunctionValue, args: readonly Later[]): Scope {
    const inner = new Map(scope).set(node, () => list(args));
    valueParameters(this.context.ts, node).forEach((parameter, index) => {
      const { dotDotDotToken, initializer } = parameter;
      const rest: Later = () => list(args.slice(index));
      const byDefault: Later = () => (initializer ? this.evaluate(initializer, inner) : UNKNOWN);
      inner.set(parameter, dotDotDotToken ? rest : (args[index] ?? byDefault));
    });
    return inner;
  }
}
