// Whether the body of a function stays in it, inside its around advice, or moves into a function of its own.
import { EXPRESS_NEXT } from "../../runtime/signature.js";
import { refuse } from "../diagnostics/problem.js";
import type { SplitAdvice, Unsplittable } from "../model/aspects.js";
import type { FunctionShape } from "../model/function-shape.js";
import { canAwait, type Flavor, isGenerator, labelOf, type StaticJoinPoint } from "../model/join-points.js";
import type { Advice } from "./advice.js";
import { type InPlace, type Layer, MAX_NESTING, type SitePlan } from "./plan.js";

/** How an around advice runs with the body in place in a function of this flavor, or why it must be called whole. */
export function inPlaceOf(
  { definition, method, parameters }: Advice,
  joinPoint: StaticJoinPoint,
  flavor: Flavor,
): InPlace | Unsplittable {
  const { watch, surrounds = false, follow } = definition;
  if (watch !== undefined && joinPoint.signatureText().parameterTypes.includes(EXPRESS_NEXT))
    return { obstacle: "gives the body a 'next' of its own, to see the errors that are passed to it" };
  if (watch !== undefined) return { kind: "observer", by: watch, surrounds };
  if (follow && (flavor === "open" || flavor === "promise")) return { obstacle: "follows results that end later" };
  const split = method.split(parameters[0]?.source === "joinPoint");
  if ("obstacle" in split) return split;
  if (split.name !== definition.method.text) return { obstacle: "is exported under another name" };
  if (method.isGenerator && split.style !== "generator") return { obstacle: "hands out another generator" };
  const obstacle = whyFlavorMoves(split, flavor);
  return obstacle === undefined ? { kind: "split", split } : { obstacle };
}

function whyFlavorMoves({ style, second }: SplitAdvice, flavor: Flavor): string | undefined {
  if (style === "async" && !canAwait(flavor)) return "is async, and the function is not";
  if (second && isGenerator(flavor)) return "takes the generator's iterator";
  return second && flavor === "async" && !second.waits
    ? "takes the function's promise without waiting for it"
    : undefined;
}

/** Why an advice needs the layers inside it as a function. Goes on from "the body moves because ...". */
export function whyAdviceMoves(
  advice: readonly Advice[],
  joinPoint: StaticJoinPoint,
  flavor: Flavor,
  shape: FunctionShape | undefined,
): string | undefined {
  const reasons = advice.map((one, index) => {
    const { definition, method } = one;
    if (definition.kind === "before" && flavor === "promise" && method.async !== "no" && definition.mode !== "detached")
      return "is waited for, and the function is not async";
    if (definition.kind !== "around") return undefined;
    const inPlace = inPlaceOf(one, joinPoint, flavor);
    if ("obstacle" in inPlace) return inPlace.obstacle;
    if (inPlace.kind === "observer") return inPlace.surrounds ? "surrounds it" : undefined;
    // The second part runs where the body ends: in its async context, and without the turn that `await` would take.
    // Quiet code cannot tell. Code without calls cannot either, if nothing inside it has waited.
    const { second } = inPlace.split;
    if (!second || flavor !== "async" || second.isQuiet) return undefined;
    const isInnermost = index === advice.length - 1;
    return isInnermost && !second.hasCalls && !shape?.awaits()
      ? undefined
      : "may run other code after it has waited, which needs an async context of its own";
  });
  const index = reasons.findIndex(Boolean);
  return index < 0 ? undefined : `${advice[index]?.name} ${reasons[index]}`;
}

/** What the advice at a site asks of its function. */
interface Demands {
  readonly layers: readonly Layer[];
  readonly flavor: Flavor;
  readonly adviceMoves: string | undefined;
  readonly readsArguments: boolean;
  readonly isMarked: boolean;
}

type Placement = Pick<SitePlan, "movesBecause" | "inPlace" | "isDeep" | "bindsInBody" | "readsArguments" | "layers">;

/** `shape` is undefined at a call and in a catch block, which have no body to move. */
export function placementOf(joinPoint: StaticJoinPoint, shape: FunctionShape | undefined, demands: Demands): Placement {
  const { layers, readsArguments } = demands;
  const hasAround = layers.some(({ kind }) => kind === "around");
  // The body of a constructor or a catch block cannot move.
  const canMove = joinPoint.kind !== "handler" && !(shape && joinPoint.member?.isConstructor);
  const isDeep = canMove && layers.filter(({ kind }) => kind !== "before").length > MAX_NESTING;
  const mustMove = demands.adviceMoves ?? (isDeep ? `more than ${MAX_NESTING} advice enclose it` : undefined);
  const self = hasAround && !mustMove ? shape?.selfReference() : undefined;
  const movesBecause = shape && (mustMove ?? whyShapeMoves(shape, demands, hasAround, !!self));
  const moves = movesBecause !== undefined;
  if (shape) refuseLimits(joinPoint, shape, moves, readsArguments);
  if (!shape || moves) {
    const whole = { inPlace: undefined, bindsInBody: false, layers: layers.map(withoutSplit) };
    return { ...whole, movesBecause, isDeep, readsArguments: readsArguments || moves || isDeep };
  }

  const needsArgumentsFirst = hasAround || (readsArguments && shape.argumentSource !== "object");
  const bindsInBody = needsArgumentsFirst && shape.parameters === "separable";
  if (!self) return { movesBecause, inPlace: undefined, isDeep, bindsInBody, readsArguments, layers };
  // Split advice may change `jp.args`, and a rest parameter would take in what marks a call that is made anew.
  const rereadsArguments = layers.some(isSplit) || shape.hasRest;
  const usesArguments = shape.usesArguments();
  const isAlone = layers.length === 1 && layers[0]?.calls[0].test === true && !demands.isMarked;
  const isCompact = isAlone && !rereadsArguments && !usesArguments;
  const inPlace = { self, rereadsArguments, usesArguments, isCompact };
  return { movesBecause, inPlace, isDeep, bindsInBody, readsArguments, layers };
}

function refuseLimits(joinPoint: StaticJoinPoint, shape: FunctionShape, moves: boolean, readsArguments: boolean): void {
  const limits = moves || readsArguments ? shape.limits() : {};
  const limit = (moves && limits.moving) || limits.arguments;
  if (!limit) return;
  refuse("unweavable", joinPoint.place(), `${labelOf(joinPoint)} cannot take this advice, because ${limit}.`);
}

function whyShapeMoves(
  shape: FunctionShape,
  { layers, flavor, readsArguments }: Demands,
  hasAround: boolean,
  hasSelf: boolean,
): string | undefined {
  const lacksArguments = readsArguments && !shape.canReadArguments;
  if (!shape.canNest && (lacksArguments || layers.some(({ kind }) => kind !== "before")))
    return "it declares a function and a variable of one name";
  if (lacksArguments || (hasAround && shape.parameters === "entangled"))
    return "its parameters must be bound in a function of their own";
  if (!hasAround) return undefined;
  if (!hasSelf) return "the function has no sure way to call itself, should the advice be replaced";
  // The compiler may give an async body an `arguments` of its own.
  const canKeepArguments = shape.argumentSource === "object" && !canAwait(flavor) && !layers.some(isSplit);
  return shape.usesArguments() && !canKeepArguments ? "it uses 'arguments' or 'eval'" : undefined;
}

function isSplit({ calls: [call] }: Layer): boolean {
  return call.inPlace?.kind === "split";
}

function withoutSplit(layer: Layer): Layer {
  return isSplit(layer) ? { ...layer, calls: [{ ...layer.calls[0], inPlace: undefined }] } : layer;
}
