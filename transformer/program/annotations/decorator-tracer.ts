// Follows a decorator expression through variables, properties and the functions of the project, to the annotations
// that it carries. Whatever it cannot be sure of is unknown, and carries nothing. Values are constants.ts's concern.
import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import { hasOwnThis, isMemberAccess, unwrap, valueParameters } from "../../syntax.js";
import { constantKey, declarationAt } from "../constants.js";
import { type ProgramContext, recordCrossFileRead } from "../context.js";
import { qualifierOf } from "../names.js";
import { assignedTo, destructuredBy, implementationOf, keyOf, returnedBy } from "./declarations.js";
import { isComposer, keptBy, methodOf, pushedBefore } from "./library-calls.js";

export type LazyValue = () => TracedValue;

/** The values of parameters and loop variables, by their declarations. */
export type TracedScope = ReadonlyMap<TS.Node, LazyValue>;

export type TracedValue =
  | Referent
  | { readonly kind: "either"; readonly options: readonly TracedValue[] }
  /** `inner`, reached through `node`. To put it on something is to put these annotations on. */
  | { readonly kind: "via"; readonly node: TS.Node; readonly carried: readonly Carried[]; readonly inner: TracedValue };

export type Referent =
  /** `target`: an argument that a decorator is given. */
  | { readonly kind: "unknown" | "target" }
  | { readonly kind: "function"; readonly node: TS.FunctionLikeDeclaration; readonly scope: TracedScope }
  | { readonly kind: "object"; entries(): ReadonlyMap<string, LazyValue> }
  /** An array, or the decorator that a library composes of its items. */
  | { readonly kind: "list"; readonly items: readonly LazyValue[] };

/** An annotation that a value is sure to put on. */
export interface Carried {
  /** Of `Requires`, in `Requires({ role })`. */
  readonly declaration: TS.Declaration;
  /** One of these gives it its arguments. None, for a decorator that is not called. */
  readonly calls: readonly TS.CallExpression[];
  readonly followed: FollowedNodes;
}

/** The nodes that were followed to find an annotation. Nested, so that it can grow without being copied. */
export type FollowedNodes = TS.Node | readonly FollowedNodes[];

export const UNKNOWN: TracedValue = { kind: "unknown" };
export const TARGET: TracedValue = { kind: "target" };
export const NO_SCOPE: TracedScope = new Map();

export function via(node: TS.Node, inner: TracedValue, carried: readonly Carried[] = []): TracedValue {
  return { kind: "via", node, carried, inner };
}

export function list(items: readonly LazyValue[]): TracedValue {
  return { kind: "list", items };
}

export function either(options: readonly TracedValue[]): TracedValue {
  return options.length > 1 ? { kind: "either", options } : (options[0] ?? UNKNOWN);
}

/** Undefined where it is one of several. */
export function referentOf(value: TracedValue): Referent | undefined {
  if (value.kind === "via") return referentOf(value.inner);
  return value.kind === "either" ? undefined : value;
}

/** A value that is derived from another, such as its property or its result. It carries nothing of the other's. */
export function derive(value: TracedValue, from: (referent: Referent) => TracedValue): TracedValue {
  if (value.kind === "via") return via(value.node, derive(value.inner, from));
  return value.kind === "either" ? either(value.options.map((option) => derive(option, from))) : from(value);
}

/** What was met on the way to the value's referent, and what `inReferent` finds there. */
export function gather(value: TracedValue, inReferent: (referent: Referent) => readonly Carried[]): readonly Carried[] {
  const found: Carried[] = [];
  let [rest, followed]: [TracedValue, FollowedNodes] = [value, []];
  const add = (carried: readonly Carried[]): void => {
    for (const one of carried) found.push({ ...one, followed: [followed, one.followed] });
  };
  for (; rest.kind === "via"; rest = rest.inner) {
    followed = [followed, rest.node];
    add(rest.carried);
  }
  add(rest.kind === "either" ? common(rest.options.map((option) => gather(option, inReferent))) : inReferent(rest));
  return found;
}

/** The annotations that each of the alternatives has. */
export function common(alternatives: readonly (readonly Carried[])[]): readonly Carried[] {
  const declared = alternatives.map((carried) => new Set(carried.map(({ declaration }) => declaration)));
  return [...new Set(alternatives.flat())].filter(({ declaration }) => declared.every((one) => one.has(declaration)));
}

export function passes(followed: FollowedNodes, test: (node: TS.Node) => boolean): boolean {
  return "kind" in followed ? test(followed) : followed.some((part) => passes(part, test));
}

type FunctionValue = Referent & { kind: "function" };

/** These end a factory that calls itself. */
const MAX_DEPTH = 500;
const MAX_STEPS = 20_000;

export function valueAt(context: ProgramContext, expression: TS.Expression): TracedValue {
  return new DecoratorTracer(context).evaluate(expression, NO_SCOPE);
}

export class DecoratorTracer {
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

  evaluate(expression: TS.Expression, scope: TracedScope): TracedValue {
    return this.step(() => this.unwrapped(unwrap(this.context.ts, expression), scope)) ?? UNKNOWN;
  }

  private unwrapped(node: TS.Expression, scope: TracedScope): TracedValue {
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

  private oneOf(options: readonly (TS.Expression | undefined)[], scope: TracedScope): TracedValue {
    return either(options.map((option) => (option ? this.evaluate(option, scope) : UNKNOWN)));
  }

  private variable(name: TS.Identifier, scope: TracedScope): TracedValue {
    const { ts } = this.context;
    if (name.text === "arguments")
      return scope.get(ts.findAncestor(name, (outer) => hasOwnThis(ts, outer)) ?? name)?.() ?? UNKNOWN;
    const declaration = declarationAt(this.context, name);
    const value = this.declared(declaration, scope);
    const pushed = declaration ? pushedBefore(this.context, declaration, name) : [];
    return pushed.length > 0 ? list([() => value, ...this.items(pushed, scope)]) : value;
  }

  declared(declaration: TS.Declaration | undefined, outer: TracedScope): TracedValue {
    const { ts } = this.context;
    if (!declaration || ts.isSourceFile(declaration)) return UNKNOWN;
    // It may be a function that is followed, or a variable that a function assigns to.
    recordCrossFileRead(this.context, declaration);
    const isLocal = ts.findAncestor(declaration.parent, ts.isFunctionLike) !== undefined;
    const scope = isLocal ? outer : NO_SCOPE;
    const isName = !ts.isParameter(declaration) && qualifierOf(this.context, declaration).origin !== "global";
    const found = (value: TracedValue): TracedValue =>
      via(declaration, value, isName ? [{ declaration, calls: [], followed: [] }] : []);

    const first = scope.get(declaration)?.() ?? this.content(declaration, scope);
    const assigned = assignedTo(this.context, declaration);
    // `result = decorate(result)` leaves it the target.
    if (assigned.length === 0 || referentOf(first)?.kind === "target") return found(first);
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

  private content(declaration: TS.Declaration, scope: TracedScope): TracedValue {
    const { ts } = this.context;
    const node = ts.isFunctionLike(declaration) && implementationOf(this.context, declaration);
    if (node) {
      const value: FunctionValue = { kind: "function", node, scope };
      return ts.isGetAccessor(node) ? this.result(value, []) : value;
    }
    if (ts.isBindingElement(declaration)) {
      const whole = this.step(() => this.declared(declaration.parent.parent, scope)) ?? UNKNOWN;
      const byType = (): TracedValue => this.declared(destructuredBy(this.context, declaration), scope);
      return declaration.dotDotDotToken ? UNKNOWN : this.member(whole, keyOf(this.context, declaration), byType);
    }
    if (ts.isShorthandPropertyAssignment(declaration)) return this.evaluate(declaration.name, scope);
    if (ts.isExportAssignment(declaration)) return this.evaluate(declaration.expression, scope);
    const { initializer } = declaration as Partial<TS.HasExpressionInitializer>;
    return initializer && !ts.isParameter(declaration) ? this.evaluate(initializer, scope) : UNKNOWN;
  }

  private property(node: TS.AccessExpression, scope: TracedScope): TracedValue {
    const { ts } = this.context;
    const owner = this.evaluate(node.expression, scope);
    const name = ts.isElementAccessExpression(node) ? node.argumentExpression : node.name;
    const key = constantKey(this.context, node);
    if (key !== undefined)
      return this.member(owner, key, () => this.declared(declarationAt(this.context, name), scope));
    const isInLoop = ts.findAncestor(node, (outer) => ts.isIterationStatement(outer, false));
    return derive(owner, (referent) => {
      if (referent.kind === "list") return isInLoop ? referent : either(referent.items.map((item) => item()));
      return referent.kind === "object" ? either([...referent.entries().values()].map((entry) => entry())) : UNKNOWN;
    });
  }

  private member(owner: TracedValue, key: string, byType: LazyValue): TracedValue {
    return derive(owner, (referent) => {
      if (referent.kind === "object") return referent.entries().get(key)?.() ?? UNKNOWN;
      return referent.kind === "list" ? (referent.items[Number(key)]?.() ?? UNKNOWN) : (this.step(byType) ?? UNKNOWN);
    });
  }

  private entries(literal: TS.ObjectLiteralExpression, scope: TracedScope): Map<string, LazyValue> {
    const { ts } = this.context;
    const entriesOf = (property: TS.ObjectLiteralElementLike): [string, LazyValue][] => {
      if (!ts.isSpreadAssignment(property))
        return [
          [constantKey(this.context, property.name) ?? property.name.getText(), () => this.declared(property, scope)],
        ];
      const spread = this.evaluate(property.expression, scope);
      const referent = referentOf(spread);
      const entries = referent?.kind === "object" ? [...referent.entries()] : [];
      return entries.map(([key, entry]) => [key, () => derive(spread, entry)]);
    };
    return new Map(literal.properties.flatMap(entriesOf));
  }

  /** A spread whose length is not known stays one item. That is no matter to a composer. */
  items(expressions: readonly TS.Expression[], scope: TracedScope): LazyValue[] {
    return expressions.flatMap((expression): LazyValue | LazyValue[] => {
      if (!this.context.ts.isSpreadElement(expression)) return () => this.evaluate(expression, scope);
      const spread = this.evaluate(expression.expression, scope);
      const referent = referentOf(spread);
      return referent?.kind === "list" ? referent.items.map((item) => () => derive(spread, item)) : () => spread;
    });
  }

  private call(call: TS.CallExpression, scope: TracedScope): TracedValue {
    const { ts } = this.context;
    const args = lazy(() => this.items(call.arguments, scope));
    const [kept, ...added] = keptBy(this.context, call).map((part) => this.evaluate(part, scope));
    if (kept) return added.length > 0 ? list([kept, ...added].map((one) => () => one)) : kept;
    const method = methodOf(ts, call);
    if (method?.name === "reduce" || method?.name === "reduceRight")
      return derive(this.evaluate(method.receiver, scope), (referent) => this.reduce(referent, args()));

    const resultOf = (referent: Referent): TracedValue => {
      if (referent.kind === "function") return this.result(referent, args());
      return isComposer(this.context, call) ? list(args()) : UNKNOWN;
    };
    const callee = this.evaluate(call.expression, scope);
    // A factory that comes as an argument may be another at each call, and woven code could not tell them apart.
    const factories = gather(callee, () => []).filter(
      ({ calls, followed }) => !calls.length && !passes(followed, ts.isParameter),
    );
    return via(
      call,
      derive(callee, resultOf),
      factories.map((factory) => ({ ...factory, calls: [call] })),
    );
  }

  /** `decorators.reduce((left, right) => both(left, right))`. The order is no matter. */
  private reduce(items: Referent, [combine, ...start]: readonly LazyValue[]): TracedValue {
    const callee = combine && referentOf(combine());
    const [first, ...rest] = items.kind === "list" ? [...start, ...items.items] : [];
    if (callee?.kind !== "function" || !first) return UNKNOWN;
    return rest.reduce((sum, item) => this.result(callee, [() => sum, item]), first());
  }

  result(callee: FunctionValue, args: readonly LazyValue[]): TracedValue {
    return this.oneOf(returnedBy(this.context, callee.node), this.enter(callee, args));
  }

  /** The scope of a function's body. The function itself stands for its `arguments`. */
  enter({ node, scope }: FunctionValue, args: readonly LazyValue[]): TracedScope {
    const inner = new Map(scope).set(node, () => list(args));
    valueParameters(this.context.ts, node).forEach((parameter, index) => {
      const { dotDotDotToken, initializer } = parameter;
      const rest: LazyValue = () => list(args.slice(index));
      const byDefault: LazyValue = () => (initializer ? this.evaluate(initializer, inner) : UNKNOWN);
      inner.set(parameter, dotDotDotToken ? rest : (args[index] ?? byDefault));
    });
    return inner;
  }
}
