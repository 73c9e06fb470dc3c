// Advice that cannot be cut in two by its syntax runs as a generator, which pauses where it yields `jp.proceed()`.
import { type AspectLink, methodOf } from "../aspect-link.js";
import { drive } from "../later/generator-advice.js";
import { proceeding, type ProceedingJoinPoint } from "../join-point.js";
import { isPromise } from "../later/promises.js";
import type { Advised, JoinPoint } from "../types.js";
import { type Position, unsplit, type Whole } from "./reentry.js";
import { type Enter, outcomeOf, type Run } from "./run.js";

const PAUSE = /* @__PURE__ */ Symbol();

type Step = IteratorResult<unknown>;
type Generating = (...args: never[]) => Advised;
type Outcome = readonly [outcome: unknown, threw: boolean];

class Coroutine implements Run {
  isOver = false;
  /** What the first half waits for. The function awaits it, so that the advice goes on in the body's async context. */
  pending: Promise<Outcome> | undefined;
  private step!: Step;
  private proceeded: unknown = PAUSE;
  private readonly jp: ProceedingJoinPoint;
  private readonly advice: Advised;

  /** With `awaits`, each `yield` stands for an `await`. */
  constructor(
    private readonly link: AspectLink,
    plain: JoinPoint,
    generator: Generating,
    given: unknown[],
    private readonly awaits: boolean,
  ) {
    this.jp = proceeding(plain, link, () => this.proceeded);
    if (given[0] === plain) given[0] = this.jp;
    this.advice = Reflect.apply(generator, link.instance, given) as Advised;
    this.runFirstHalf(undefined, false);
  }

  resume([outcome, threw]: Outcome): void {
    this.runFirstHalf(outcome, threw);
  }

  private runFirstHalf(outcome: unknown, threw: boolean): void {
    const { done, value } = (this.step = this.advance(outcome, threw));
    const waits = !done && value !== PAUSE;
    if (waits && !this.awaits && !isPromise(value)) return this.runFirstHalf(value, false);
    this.pending = waits ? outcomeLater(value) : undefined;
    this.isOver = !!done && value !== PAUSE;
  }

  exit(outcome?: unknown, threw?: boolean): unknown {
    if (this.step.done) return this.isOver ? this.step.value : outcomeOf(outcome, threw);
    const step = this.advance(outcome, threw);
    if (step.done) return step.value;
    return this.awaits ? this.finish(step) : this.driveOn(step, outcome);
  }

  private driveOn(step: Step, outcome: unknown): unknown {
    const { link, jp, advice } = this;
    // So that the join point knows the result for what its `proceed` gave.
    this.proceeded = outcome;
    jp.proceed();
    const steps = [step];
    const rest = {
      next: (value) => steps.pop() ?? advice.next(value),
      throw: (error) => advice.throw(error),
      return: (value) => advice.return(value),
    } as Advised;
    return link.run(() => drive(link, jp, rest));
  }

  private advance(outcome: unknown, threw: boolean | undefined): Step {
    const idle = this.link.enter();
    try {
      return threw ? this.advice.throw(outcome) : this.advice.next(outcome);
    } finally {
      this.link.idle = idle;
    }
  }

  private async finish(first: Step): Promise<unknown> {
    let step = first;
    while (!step.done) step = this.advance(...(await outcomeLater(step.value)));
    return step.value;
  }
}

function outcomeLater(promise: unknown): Promise<Outcome> {
  return Promise.resolve(promise).then(
    (value) => [value, false],
    (error) => [error, true],
  );
}

/** The first half of `advice`, which `generator` stands for. */
export function coroutine(
  link: AspectLink,
  advice: unknown,
  replaced: Enter,
  method: string,
  generator: Generating,
  awaits = false,
): Enter {
  return (jp, receiver, callee, ...given) => {
    if ((link.instance as Record<string, unknown>)[method] !== advice) return replaced(jp, receiver, callee, ...given);
    return new Coroutine(link, jp, generator, given, awaits);
  };
}

/** For generator advice in a package, which needs no twin. */
export function pausing(link: AspectLink, code: object, method: string, whole: Whole, position: Position): Enter {
  const advice = methodOf(code, method);
  return coroutine(link, advice, unsplit(link, whole, position), method, advice as Generating);
}
