import type { AnnotationUse } from "../model/annotations.js";
import type { AspectDefinition } from "../model/aspects.js";
import type { StaticJoinPoint } from "../model/join-points.js";
import { type Type, type TypeWorld, VOID } from "../model/types.js";
import { testType } from "../pointcut/match-value.js";
import { and, type MatchResult, type Test, type Value } from "../pointcut/test.js";
import type { Advice } from "./advice.js";
import { testError } from "./error-filters.js";
import { resultTypeAt } from "./later-results.js";

/** One advice at one join point. */
export interface Application {
  readonly advice: Advice;
  /** Of the pointcut and the filters together. Never `false`. */
  readonly test: Test;
  /** Of the pointcut alone. */
  readonly pointcutTest: Test;
  readonly args: readonly Value[];
  /** Set where the aspect's annotation asks for it. */
  readonly annotated?: Annotated;
}

export interface Annotated {
  /** That of the class, then that of the method. */
  readonly uses: readonly AnnotationUse[];
  /** The entry that switches the annotation on. The advice may be that of another, whose pointcut matches too. */
  readonly entry: AspectDefinition;
}

/** Undefined where the type of the `returning` or `throwing` parameter rules out what the pointcut selects. */
export function apply(
  advice: Advice,
  joinPoint: StaticJoinPoint,
  selected: MatchResult,
  world: TypeWorld,
): Application | undefined {
  const filters = advice.parameters.map((parameter) => {
    if (parameter.source === "error") return testError(parameter.type(), world);
    if (parameter.source !== "result" || isAnything(parameter.type())) return true;
    return testType(parameter.type(), {
      value: { kind: "result" },
      type: joinPoint.member ? resultTypeAt(advice, joinPoint.member) : VOID,
      world,
    });
  });
  const test = and(selected.test, ...filters);
  if (test === false) return undefined;
  const args = advice.parameters.map(({ name, source }) =>
    source === "pointcut" ? (selected.bindings.get(name) as Value) : { kind: source },
  );
  return { advice, test, pointcutTest: selected.test, args };
}

/** `any`, `unknown`, or a type parameter that could be either. */
export function isAnything(type: Type): boolean {
  return type.kind === "open" && !type.constraint;
}
