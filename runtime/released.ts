// What only JavaScript that an earlier release wove still calls. Nothing that is woven today uses this file.
import {
  answered,
  defineSplit,
  type Enter,
  exitAwaited,
  exitYielded,
  type LayerPosition,
  type Observing,
  observingAdvice,
  outcomeOf,
  ownFunction,
  passing,
  replacedAdvice,
  type Run,
  splitAdvice,
  type WholeAdvice,
} from "./around.js";
import { type AspectLink, type Continuation, methodOf } from "./aspect-link.js";
import { proceeding, ProceedingJoinPoint } from "./join-point.js";
import { type Following, replaceMethod } from "./later/following.js";
import { drive } from "./later/generator-advice.js";
import { isPromise } from "./later/promises.js";
import { IMMEDIATE, LATER, type ParameterList, PROMISE, type ResultKind, signaturesOf } from "./signature.js";
import type { Advised, JoinPoint, Signature } from "./types.js";

// Woven by 08a4160.

type Methods = Record<string, (...args: unknown[]) => unknown>;

type Parts = [
  kind: JoinPoint["kind"],
  signature: Signature,
  target: unknown,
  args: readonly unknown[],
  aspect: AspectLink,
  continuation: Continuation,
  ...bound: unknown[],
];

/** Is offered a quicker form of an advice, and does without. */
export function compile(..._offer: unknown[]): void {}

export function compiled(
  _code: object,
  name: string,
  isGenerator: boolean,
): (this: Methods, ...parts: Parts) => unknown {
  return function (kind, signature, target, args, aspect, continuation, ...bound) {
    const jp = new ProceedingJoinPoint(kind, signature, target, args, aspect, continuation);
    const result = (this[name] as Methods[string])(jp, ...bound);
    return isGenerator ? drive(aspect, jp, result as Advised) : result;
  };
}

export function signature(
  name: string,
  declaringType: string,
  parameterNames: readonly string[],
  parameterTypes: readonly string[],
  returnType: string,
  file: string,
  line: number,
): Signature {
  const parameters = parameterNames.flatMap((parameter, index) => [parameter, parameterTypes[index] as string]);
  return signatures(declaringType, file)(name, line, returnType, ...parameters);
}

// Woven by 5939033.

export function signatures(declaringType: string, file: string) {
  return (name: string, line: number, returnType: string, ...parameters: ParameterList): Signature =>
    signaturesOf(declaringType, file)(name, line, returnType, resultKindIn(returnType), ...parameters);
}

/** That output has only the text of a return type. Behind an alias, nothing is known. */
function resultKindIn(returnType: string): ResultKind {
  const rest = /^(?:globalThis\.)?Promise(?:Like)?<(.*)$/s.exec(returnType)?.[1];
  if (rest === undefined) return IMMEDIATE;
  // In `Promise<A> | Builder<B>`, the first bracket closes before the end.
  let depth = 0;
  const brackets = rest.slice(0, -1).match(/<|(?<!=)>/g) ?? [];
  return rest.endsWith(">") && brackets.every((bracket) => (depth += bracket === "<" ? 1 : -1) >= 0) ? PROMISE : LATER;
}

export const divide = defineSplit;

export function halves(
  link: AspectLink,
  code: object | undefined,
  method: string,
  whole: WholeAdvice,
  position: Position,
  form: string,
): Enter {
  return unlessSkipped(splitAdvice(link, code, method, form, replaced(link, whole, position)));
}

export function watching(
  link: AspectLink,
  code: object,
  method: string,
  whole: WholeAdvice,
  position: Position,
  observing: Observing,
): Enter {
  return unlessSkipped(observingAdvice(link, code, method, observing, replaced(link, whole, position)));
}

/** For generator advice in a package. */
export function pausing(link: AspectLink, code: object, method: string, whole: WholeAdvice, position: Position): Enter {
  const advice = methodOf(code, method);
  return unlessSkipped(coroutine(link, advice, replaced(link, whole, position), method, advice as Generating));
}

/** For advice that yields what it proceeds to, in a function that is not async. */
export function settling(enter: Enter, following: Following = 0): Enter {
  return (jp, ...rest) => {
    const run = enter(jp, ...rest);
    const exit: Run["exit"] = (outcome, threw) =>
      threw ? run.exit(outcome, true) : exitYielded(run, outcome, jp, following);
    return run.isOver || run === passing() ? run : { isOver: false, exit };
  };
}

/** For async advice, which gives a promise whatever happens. With `awaits`, it awaits what it proceeds to. */
export function awaiting(enter: Enter, awaits: boolean): Enter {
  const rejecting: Run = { isOver: false, exit: (outcome, threw) => (threw ? Promise.reject(outcome) : outcome) };
  return (...args) => {
    try {
      const run = enter(...args);
      const exitNow: Run["exit"] = async (outcome, threw) => run.exit(outcome, threw);
      const exit: Run["exit"] = (outcome, threw) =>
        threw || !awaits || run.isOver ? exitNow(outcome, threw) : exitAwaited(run, outcome);
      return run === passing() ? rejecting : { isOver: run.isOver, exit };
    } catch (error) {
      return answered(Promise.reject(error));
    }
  };
}

interface Position extends LayerPosition {
  /** The function is a generator. */
  readonly iterates?: boolean;
}

/** Set while replaced advice calls its function anew, until that function's first statements have asked for it. */
let layersToSkip = 0;

export function skipped(): number {
  const count = layersToSkip;
  layersToSkip = 0;
  return count;
}

/** A function whose only around advice is its first layer does not ask, so that advice does, replaced or not. */
function unlessSkipped(enter: Enter): Enter {
  return (...args) => (skipped() ? passing() : enter(...args));
}

function replaced(link: AspectLink, whole: WholeAdvice, position: Position): Enter {
  const enter = replacedAdvice(link, whole, { isMoved: true });
  if (position.isMoved) return enter;
  const layers = (position.depth ?? 0) + 1;
  return (jp, receiver, callee, ...given) => {
    const anew: Continuation = (args) => {
      const call = (): unknown => Reflect.apply(ownFunction(callee, jp, position), receiver, args);
      return position.iterates ? skippingAtStart(link, layers, call() as Generator) : skipping(link, layers, call);
    };
    return enter(jp, receiver, anew, ...given);
  };
}

/** The call keeps its advice, if the aspect has been switched off meanwhile. */
function skipping(link: AspectLink, layers: number, start: () => unknown): unknown {
  const { admits } = link;
  const once = (): boolean => ((link.admits = admits), true);
  if (Object.hasOwn(link, "admits")) link.admits = once;
  layersToSkip = layers;
  try {
    return start();
  } finally {
    layersToSkip = 0;
    if (link.admits === once) link.admits = admits;
  }
}

/** A generator runs none of its code before the first `next`. */
function skippingAtStart(link: AspectLink, layers: number, generator: Generator): Generator {
  const next = generator.next.bind(generator);
  let hasStarted = false;
  replaceMethod(generator, "next", (sent: unknown) => {
    if (hasStarted) return next(sent);
    hasStarted = true;
    return link.proceed(() => skipping(link, layers, next), []);
  });
  return generator;
}

export function coroutine(
  link: AspectLink,
  advice: unknown,
  otherwise: Enter,
  method: string,
  generator: Generating,
  awaits = false,
): Enter {
  return (jp, receiver, callee, ...given) =>
    (link.instance as Record<string, unknown>)[method] === advice
      ? new Coroutine(link, jp, generator, given, awaits)
      : otherwise(jp, receiver, callee, ...given);
}

const PAUSE = /* @__PURE__ */ Symbol();

type Step = IteratorResult<unknown>;
type Generating = (...args: never[]) => Advised;
type Settled = readonly [outcome: unknown, threw: boolean];

/** Advice as a generator, which pauses where it yields `jp.proceed()`. */
class Coroutine implements Run {
  isOver = false;
  /** What it waits for before it proceeds. The function awaits it, so that the advice goes on in the body's async context. */
  pending: Promise<Settled> | undefined;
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
    this.runToProceed(undefined, false);
  }

  resume([outcome, threw]: Settled): void {
    this.runToProceed(outcome, threw);
  }

  private runToProceed(outcome: unknown, threw: boolean): void {
    const { done, value } = (this.step = this.advance(outcome, threw));
    const waits = !done && value !== PAUSE;
    if (waits && !this.awaits && !isPromise(value)) return this.runToProceed(value, false);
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

function outcomeLater(promise: unknown): Promise<Settled> {
  return Promise.resolve(promise).then(
    (value) => [value, false],
    (error) => [error, true],
  );
}
