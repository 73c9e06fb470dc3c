// The annotations that a decorator puts on its target, on every path through the functions that compose it.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { contains, unwrap } from "../../syntax.js";
import { declarationAt } from "../constants.js";
import { perChecker } from "../context.js";
import {
  type Carried,
  common,
  type Referent,
  referentOf,
  derive,
  DecoratorTracer,
  gather,
  type LazyValue,
  NO_SCOPE,
  passes,
  type TracedScope,
  TARGET,
  type TracedValue,
  via,
} from "./decorator-tracer.js";
import { isNamed, methodOf } from "./library-calls.js";

type SurelyCarried = readonly Carried[];

const TARGETS: readonly LazyValue[] = [() => TARGET, () => TARGET, () => TARGET];

export const carriedBy = perChecker((context, decorator: TS.Decorator): SurelyCarried => {
  const applier = new Applier(context);
  return applier.putOn(applier.evaluate(decorator.expression, NO_SCOPE));
});

export class Applier extends DecoratorTracer {
  /** What the value puts on, when it is used as a decorator. */
  putOn(value: TracedValue): SurelyCarried {
    return this.apply(value, TARGETS);
  }

  private apply(value: TracedValue, args: readonly LazyValue[]): SurelyCarried {
    const inReferent = (referent: Referent): SurelyCarried => {
      if (referent.kind === "list") return referent.items.flatMap((item) => this.apply(item(), args));
      if (referent.kind !== "function" || !referent.node.body) return [];
      return this.statement(referent.node.body, this.enter(referent, args), []) ?? [];
    };
    return this.step(() => gather(value, inReferent)) ?? [];
  }

  /** What is put on from this statement on, given what is `after` it. Undefined if it throws: no class comes of that. */
  private statement(
    node: TS.Node | undefined,
    scope: TracedScope,
    after: SurelyCarried | undefined,
  ): SurelyCarried | undefined {
    const { ts } = this.context;
    const first = (sure: SurelyCarried, then: SurelyCarried | undefined): SurelyCarried | undefined =>
      then && [...sure, ...then];
    if (!node) return after;
    if (ts.isThrowStatement(node)) return undefined;
    if (ts.isReturnStatement(node)) return this.effects(node, scope);
    if (ts.isBlock(node))
      return node.statements.reduceRight((rest, statement) => this.statement(statement, scope, rest), after);
    if (ts.isIfStatement(node)) {
      const [then, otherwise] = [node.thenStatement, node.elseStatement].map((one) =>
        this.statement(one, scope, after),
      );
      const sure = then && otherwise ? this.onBoth(node.expression, then, otherwise) : (then ?? otherwise);
      return first(this.effects(node.expression, scope), sure);
    }
    if (ts.isTryStatement(node)) return this.statement(node.tryBlock, scope, after);
    if (ts.isIterationStatement(node, false)) {
      if (contains(node, ts.isReturnStatement, ts.isFunctionLike)) return [];
      return contains(node, ts.isBreakStatement, ts.isFunctionLike) ? after : first(this.loop(node, scope), after);
    }
    if (ts.isExpressionStatement(node) || ts.isVariableStatement(node) || ts.isExpression(node))
      return first(this.effects(node, scope), after);
    const leaves = (inner: TS.Node): boolean => ts.isReturnStatement(inner) || ts.isContinueStatement(inner);
    return contains(node, leaves, ts.isFunctionLike) ? [] : after;
  }

  /** What both branches put on. A composer may ask whether a decorator is there, and one that carries anything is. */
  private onBoth(condition: TS.Expression, then: SurelyCarried, otherwise: SurelyCarried): SurelyCarried {
    const { tested, isNegated } = presenceTest(this.context.ts, condition);
    const variable = declarationAt(this.context, tested);
    const ifThere = (isNegated ? otherwise : then).filter(({ followed }) =>
      passes(followed, (step) => step === variable),
    );
    return [...new Set([...ifThere, ...common([then, otherwise])])];
  }

  /** A loop may not run at all, so only what it takes from a list counts. Its variable stands for the whole list. */
  private loop(node: TS.IterationStatement, scope: TracedScope): SurelyCarried {
    const { ts } = this.context;
    const inner = new Map(scope);
    if (ts.isForOfStatement(node) && ts.isVariableDeclarationList(node.initializer))
      inner.set(node.initializer.declarations[0] as TS.Node, () => via(node, this.evaluate(node.expression, scope)));
    const isItem = (step: TS.Node): boolean =>
      step === node ||
      (ts.isElementAccessExpression(step) && ts.findAncestor(step, (outer) => outer === node) === node);
    return (this.statement(node.statement, inner, []) ?? []).filter(({ followed }) => passes(followed, isItem));
  }

  /** What is put on while an expression is evaluated. */
  private effects(node: TS.Node, scope: TracedScope): SurelyCarried {
    const { ts } = this.context;
    const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
    const of = (part: TS.Node | undefined): SurelyCarried => (part && this.step(() => this.effects(part, scope))) ?? [];
    const branching = (condition: TS.Expression, then: TS.Node, otherwise?: TS.Node): SurelyCarried => [
      ...of(condition),
      ...this.onBoth(condition, of(then), of(otherwise)),
    ];
    if (ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isTypeNode(node)) return [];
    if (ts.isConditionalExpression(node)) return branching(node.condition, node.whenTrue, node.whenFalse);
    if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      if (kind === AmpersandAmpersandToken) return branching(node.left, node.right);
      if (kind === BarBarToken || kind === QuestionQuestionToken) return of(node.left);
    }
    const sure: Carried[] = [];
    node.forEachChild((child) => void (ts.isToken(child) || sure.push(...of(child))));
    return ts.isCallExpression(node) ? [...sure, ...this.called(node, scope)] : sure;
  }

  private called(call: TS.CallExpression, scope: TracedScope): SurelyCarried {
    const { ts } = this.context;
    const args = this.items(call.arguments, scope);
    const { receiver = call, name = "" } = methodOf(ts, call) ?? {};
    const owner: LazyValue = () => this.evaluate(receiver, scope);
    const [first, ...rest] = args;
    const spread = (list: LazyValue | undefined): readonly LazyValue[] => {
      const referent = list && referentOf(list());
      return referent?.kind === "list" ? referent.items : [];
    };
    if (first && isNamed(ts, receiver, "Reflect") && ["apply", "decorate"].includes(name))
      return this.invoke(first(), name === "apply" ? spread(rest[1]) : rest);
    if (name === "call" || name === "apply") return this.invoke(owner(), name === "call" ? rest : spread(rest[0]));
    if (!first || !["forEach", "map", "reduce", "reduceRight"].includes(name))
      return this.invoke(this.evaluate(call.expression, scope), args);

    // Like a loop. What is reduced begins as the second argument.
    const item: LazyValue = () => via(call, owner());
    const sure = this.apply(first(), name.startsWith("reduce") ? [...rest, item] : [item]);
    return sure.filter(({ followed }) => passes(followed, (step) => step === call));
  }

  /** `decorate(target, key)` puts `decorate` on. Any other function may pass the target on, or have it in its scope. */
  private invoke(callee: TracedValue, args: readonly LazyValue[]): SurelyCarried {
    const isTarget = (arg: LazyValue | undefined): boolean => !!arg && referentOf(arg())?.kind === "target";
    if (isTarget(args[1] ?? args[0]) && referentOf(args[0]?.() ?? TARGET)?.kind !== "list")
      return this.apply(callee, args);
    const referent = referentOf(callee);
    const isHelper = referent?.kind === "function" && (referent.scope.size > 0 || args.some(isTarget));
    return isHelper
      ? this.apply(
          derive(callee, () => referent),
          args,
        )
      : [];
  }
}

/** `x`, of `x`, `!x`, `x !== undefined`, `x == null` and `typeof x === "function"`. */
function presenceTest(ts: Compiler, condition: TS.Expression): { tested: TS.Expression; isNegated: boolean } {
  const { EqualsEqualsToken, EqualsEqualsEqualsToken, ExclamationToken, NullKeyword } = ts.SyntaxKind;
  const node = unwrap(ts, condition);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ExclamationToken) {
    const { tested, isNegated } = presenceTest(ts, node.operand);
    return { tested, isNegated: !isNegated };
  }
  if (ts.isBinaryExpression(node)) {
    const { left, right } = node;
    const isEqual = [EqualsEqualsToken, EqualsEqualsEqualsToken].includes(node.operatorToken.kind);
    if (ts.isTypeOfExpression(left) && ts.isStringLiteral(right) && right.text === "function")
      return { tested: left.expression, isNegated: !isEqual };
    if (right.kind === NullKeyword || isNamed(ts, right, "undefined")) return { tested: left, isNegated: isEqual };
  }
  return { tested: node, isNegated: false };
}
