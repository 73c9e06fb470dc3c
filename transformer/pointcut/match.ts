import { memoizeWeakly } from "../memo.js";
import { isOrdinary, type StaticJoinPoint, type Whereabouts } from "../model/join-points.js";
import type { TypeWorld } from "../model/types.js";
import { designatorOf } from "./designators/index.js";
import { type Flow, flowsOf } from "./flows.js";
import { designatorsOf, type DesignatorUse, isDesignatorUse, operandsOf, type Pointcut } from "./syntax/tree.js";
import { allOf, and, anyOf, type MatchResult, NO, not, or, resultOf, type Test } from "./test.js";

const cheapestFirst = memoizeWeakly((operands: readonly Pointcut[]) =>
  [...operands].sort((left, right) => costOf(left) - costOf(right)),
);

const costOf: (pointcut: Pointcut) => number = memoizeWeakly((pointcut) =>
  isDesignatorUse(pointcut) ? designatorOf(pointcut).cost : Math.max(0, ...operandsOf(pointcut).map(costOf)),
);

const pickersIn = memoizeWeakly((pointcut: Pointcut) =>
  designatorsOf(pointcut).filter((use) => designatorOf(use).picks),
);

/** If not, it selects ordinary join points alone. */
const namesKind = memoizeWeakly((pointcut: Pointcut) =>
  designatorsOf(pointcut).some((use) => designatorOf(use).selects ?? designatorOf(use).picks),
);

/** Matches resolved pointcuts against one join point. */
export class Matcher {
  // Each named pointcut is matched once, however many ways lead to it.
  private named: Map<Pointcut, MatchResult> | undefined;
  private asked: Map<Pointcut, Test> | undefined;
  private asPicked: Matcher | undefined;
  private readonly isOrdinary: boolean;

  constructor(
    readonly joinPoint: StaticJoinPoint,
    readonly world: TypeWorld,
    /** It takes the function as asked for by a designator that `picks`, so signatures need not name its kind. */
    readonly isPicked = false,
  ) {
    this.isOrdinary = isOrdinary(joinPoint);
  }

  /** Whether advice on this pointcut runs here. */
  select(pointcut: Pointcut): MatchResult {
    if (this.isOrdinary) return this.match(pointcut);
    if (!namesKind(pointcut)) return NO;
    const picking = this.picking(pointcut);
    return anyOf(picking ? [this, picking] : [this], (matcher) => {
      const asked = matcher.asksFor(pointcut);
      if (asked === false) return NO;
      const { test, bindings } = matcher.match(pointcut);
      return { test: and(test, asked), bindings };
    });
  }

  /** The matcher that takes this function as picked, if a designator of the pointcut picks it. */
  picking(pointcut: Pointcut): Matcher | undefined {
    if (this.joinPoint.kind !== "execution" || !pickersIn(pointcut).some((use) => this.match(use).test !== false))
      return undefined;
    return (this.asPicked ??= new Matcher(this.joinPoint, this.world, true));
  }

  /** Like `select`, without the rule that some kinds of join point must be asked for. */
  match(pointcut: Pointcut): MatchResult {
    switch (pointcut.kind) {
      case "and":
        return allOf(cheapestFirst(pointcut.operands), (operand) => this.match(operand));
      case "or":
        return anyOf(pointcut.operands, (operand) => this.match(operand));
      case "not":
        return resultOf(not(this.match(pointcut.operand).test));
      case "named":
        return pointcut.target ? once((this.named ??= new Map()), pointcut.target, (target) => this.match(target)) : NO;
      default:
        return designatorOf(pointcut).match(pointcut, this);
    }
  }

  flowOf(use: DesignatorUse): Flow {
    return flowsOf(this.world)(use);
  }

  /** Whether a branch of the pointcut matches through a designator that names this kind of join point. */
  private asksFor(pointcut: Pointcut): Test {
    switch (pointcut.kind) {
      case "and":
        return or(...pointcut.operands.map((operand) => this.asksFor(operand)));
      case "or":
        return or(
          ...pointcut.operands.map((operand) => {
            const asked = this.asksFor(operand);
            return asked !== false && and(asked, this.match(operand).test);
          }),
        );
      case "not":
        return pointcut.operand.kind === "not" && this.asksFor(pointcut.operand.operand);
      case "named":
        return !!pointcut.target && once((this.asked ??= new Map()), pointcut.target, (target) => this.asksFor(target));
      default: {
        const { picks, selects } = designatorOf(pointcut);
        return !!(this.isPicked ? picks : selects && !picks) && this.match(pointcut).test !== false;
      }
    }
  }
}

function once<T>(results: Map<Pointcut, T>, pointcut: Pointcut, compute: (pointcut: Pointcut) => T): T {
  if (!results.has(pointcut)) results.set(pointcut, compute(pointcut));
  return results.get(pointcut) as T;
}

type Answer = boolean | "maybe";

/**
 * False if the pointcut selects no join point of this kind that is written there, whatever member it names. The place is
 * cheap to know, and what a call calls is not.
 */
export function mayMatchAt(root: Pointcut, kind: StaticJoinPoint["kind"], where: Whereabouts): boolean {
  const ofNamed = new Map<Pointcut, Answer>();
  const ask = (pointcut: Pointcut): Answer => {
    switch (pointcut.kind) {
      case "and":
      case "or":
        return combineAnswers(pointcut.operands.map(ask), pointcut.kind === "or");
      case "not": {
        const answer = ask(pointcut.operand);
        return answer === "maybe" ? answer : !answer;
      }
      case "named": {
        const { target } = pointcut;
        if (target && !ofNamed.has(target)) ofNamed.set(target, ask(target));
        return (target && ofNamed.get(target)) ?? false;
      }
      default: {
        const { selects = kind, holdsAt } = designatorOf(pointcut);
        return selects === kind && (holdsAt?.(pointcut, where) ?? "maybe");
      }
    }
  };
  return ask(root) !== false;
}

function combineAnswers(answers: readonly Answer[], decisive: boolean): Answer {
  if (answers.includes(decisive)) return decisive;
  return answers.includes("maybe") ? "maybe" : !decisive;
}
