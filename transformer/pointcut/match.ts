import { memoizeWeakly } from "../memo.js";
import type { AnnotationUse } from "../model/annotations.js";
import { isOrdinary, type JoinPoint } from "../model/join-points.js";
import { type Type, type TypeWorld, UNKNOWN } from "../model/types.js";
import { matchArguments } from "./args.js";
import { isBean, matchExactClass } from "./exact-class.js";
import { globOf } from "./file.js";
import { signatureMismatch } from "./match-signature.js";
import { matchesAnnotation, matchesDeclaredType } from "./match-type.js";
import { type Subject, testPattern } from "./match-value.js";
import { allOf, anyOf, NO, type Outcome, outcomeOf } from "./outcome.js";
import { and, not, or, type Test } from "./test.js";
import { boundName, isAnyType, type Pointcut, type TypePattern } from "./syntax/tree.js";

/** Designators that need no types go first in a conjunction, so that the others are often never asked. */
const cheapestFirst = memoizeWeakly((operands: readonly Pointcut[]) =>
  [...operands].sort((left, right) => costOf(left) - costOf(right)),
);

const costOf: (pointcut: Pointcut) => number = memoizeWeakly((pointcut) => {
  switch (pointcut.kind) {
    case "and":
    case "or":
      return Math.max(...pointcut.operands.map(costOf));
    case "not":
      return costOf(pointcut.operand);
    case "named":
      return pointcut.target ? costOf(pointcut.target) : 0;
    case "file":
    case "within":
      return 0;
    case "execution":
    case "call":
    case "withincode":
      return 1;
    default:
      return 2;
  }
});

/** Matches resolved pointcuts against one join point. */
export class Matcher {
  // Each named pointcut is matched once, however many ways lead to it.
  private named: Map<Pointcut, Outcome> | undefined;
  private asked: Map<Pointcut, Test> | undefined;
  private readonly isOrdinary: boolean;

  constructor(
    private readonly joinPoint: JoinPoint,
    private readonly world: TypeWorld,
  ) {
    this.isOrdinary = isOrdinary(joinPoint);
  }

  /** Whether advice on this pointcut runs here. */
  select(pointcut: Pointcut): Outcome {
    if (this.isOrdinary) return this.match(pointcut);
    const asked = this.asksFor(pointcut);
    if (asked === false) return NO;
    const { test, bindings } = this.match(pointcut);
    return { test: and(test, asked), bindings };
  }

  /** Like `select`, without the rule that some kinds of join point must be asked for. */
  match(pointcut: Pointcut): Outcome {
    const { joinPoint, world } = this;
    switch (pointcut.kind) {
      case "and":
        return allOf(cheapestFirst(pointcut.operands), (operand) => this.match(operand));
      case "or":
        return anyOf(pointcut.operands, (operand) => this.match(operand));
      case "not":
        return outcomeOf(not(this.match(pointcut.operand).test));
      case "named":
        return pointcut.target ? once((this.named ??= new Map()), pointcut.target, (target) => this.match(target)) : NO;
      case "execution":
      case "call":
        return outcomeOf(joinPoint.kind === pointcut.kind && !signatureMismatch(pointcut.signature, joinPoint.member));
      case "handler":
        return joinPoint.kind === "handler"
          ? matchValue(pointcut.type, { value: FIRST_ARGUMENT, type: UNKNOWN, world })
          : NO;
      case "within":
        return outcomeOf(joinPoint.within().some((type) => matchesDeclaredType(pointcut.type, type)));
      case "withincode":
        return outcomeOf(joinPoint.withinCode().some((member) => !signatureMismatch(pointcut.signature, member)));
      case "file":
        return outcomeOf(globOf(pointcut)(joinPoint.file));
      case "this":
        return this.about("this", joinPoint.thisType(), (self) => matchValue(pointcut.type, self));
      case "target":
        return this.aboutTarget((target) => matchValue(pointcut.type, target));
      case "args":
        return matchArguments(pointcut.items, joinPoint, world, matchValue);
      case "@annotation":
        return matchAnnotation(pointcut.type, joinPoint.member?.annotations() ?? [], joinPoint.kind === "call");
      case "@within":
        return matchAnnotation(pointcut.type, joinPoint.within()[0]?.annotations() ?? [], joinPoint.kind === "call");
      case "@target":
        return this.aboutTarget((target) => matchClassAnnotation(pointcut.type, target));
      case "@args":
        return matchArguments(pointcut.items, joinPoint, world, (item, argument) =>
          isAnyType(item) ? outcomeOf(true) : matchClassAnnotation(item, argument),
        );
      case "bean":
        return this.aboutTarget((target) => matchExactClass(target, (type) => outcomeOf(isBean(pointcut.name, type))));
    }
  }

  /** Whether a branch of the pointcut matches through a designator that names this kind of join point. */
  private asksFor(pointcut: Pointcut): Test {
    switch (pointcut.kind) {
      case "execution":
      case "call":
      case "handler":
        return this.match(pointcut).test !== false;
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
      default:
        return false;
    }
  }

  private aboutTarget(match: (target: Subject) => Outcome): Outcome {
    return this.about("target", this.joinPoint.targetType(), match);
  }

  private about(kind: "this" | "target", type: Type | undefined, match: (subject: Subject) => Outcome): Outcome {
    return type ? match({ value: { kind }, type, world: this.world }) : NO;
  }
}

const FIRST_ARGUMENT = { kind: "argument", index: 0 } as const;

function once<T>(results: Map<Pointcut, T>, pointcut: Pointcut, compute: (pointcut: Pointcut) => T): T {
  if (!results.has(pointcut)) results.set(pointcut, compute(pointcut));
  return results.get(pointcut) as T;
}

function matchValue(pattern: TypePattern, subject: Subject): Outcome {
  return outcomeOf(testPattern(pattern, subject), boundName(pattern), subject.value);
}

function matchAnnotation(pattern: TypePattern, uses: readonly AnnotationUse[], isRemote: boolean): Outcome {
  const use = uses.find((candidate) => matchesAnnotation(pattern, candidate));
  if (!use) return NO;
  const name = boundName(pattern);
  return name === undefined
    ? outcomeOf(true)
    : outcomeOf(true, name, { kind: "annotation", source: use.source(), isRemote });
}

function matchClassAnnotation(pattern: TypePattern, subject: Subject): Outcome {
  return matchExactClass(subject, (type) => matchAnnotation(pattern, type.annotations(), true));
}
