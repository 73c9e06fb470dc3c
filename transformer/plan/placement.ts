// Whether the body of a function stays in it, between the halves of its around advice, or moves into one of its own.
import { refuse } from "../diagnostics/problem.js";
import type { FunctionShape } from "../model/function-shape.js";
import type { Divisible } from "../model/halves.js";
import { canAwait, type Flavor, isGenerator, type StaticJoinPoint, labelOf } from "../model/join-points.js";
import type { Advice } from "./advice.js";
import type { Halves, Layer, SitePlan } from "./plan.js";

/** How an around advice runs in a function of this flavor, or why it must be called whole. */
export function halvesOf({ definition, method, parameters }: Advice, flavor: Flavor): Halves | { obstacle: string } {
  const { watch, surrounds = false, follow } = definition;
  if (watch !== undefined) return { kind: "watch", by: watch, surrounds };
  if (follow && (flavor === "open" || flavor === "promise")) return { obstacle: "follows results that end later" };
  const division = method.division(parameters[0]?.source === "joinPoint");
  if (division.obstacle !== undefined) return division;
  if (division.twin && division.twin.name !== definition.method.text)
    return { obstacle: "is exported under another name" };
  const obstacle = misfitOf(division, flavor);
  return obstacle === undefined ? { kind: "divided", ...division } : { obstacle };
}

function misfitOf({ result, waitsFirst }: Divisible, flavor: Flavor): string | undefined {
  if (waitsFirst && !canAwait(flavor)) return "may wait before it proceeds, and the function is not async";
  if (isGenerator(flavor)) return result === "returned" ? undefined : "takes the generator's iterator";
  return flavor === "async" && result === "used" ? "takes the function's promise without waiting for it" : undefined;
}

/** Why this advice needs the layers inside it as a function. Goes on from "the body moves because ...". */
export function whyAdviceMoves(advice: Advice, flavor: Flavor): string | undefined {
  const { name, definition, method } = advice;
  if (definition.kind === "before" && flavor === "promise" && method.async !== "no" && definition.mode !== "detached")
    return `${name} is waited for, and the function is not async`;
  if (definition.kind !== "around") return undefined;
  const halves = halvesOf(advice, flavor);
  if ("kind" in halves) return halves.kind === "watch" && halves.surrounds ? `${name} surrounds it` : undefined;
  return `${name} ${halves.obstacle}`;
}

/** What the advice at a site asks of its function. */
interface Demands {
  readonly layers: readonly Layer[];
  readonly adviceMoves: string | undefined;
  readonly readsArguments: boolean;
  readonly isMarked: boolean;
}

type Placement = Pick<SitePlan, "movesBecause" | "self" | "isCompact" | "bindsInBody" | "readsArguments" | "layers">;

/** `shape` is undefined at a call and in a catch block, which have no body to move. */
export function placementOf(joinPoint: StaticJoinPoint, shape: FunctionShape | undefined, demands: Demands): Placement {
  const { layers, readsArguments } = demands;
  const hasHalves = layers.some(({ kind }) => kind === "around");
  const self = hasHalves && !demands.adviceMoves ? shape?.selfReference() : undefined;
  const movesBecause = shape && (demands.adviceMoves ?? whyShapeMoves(shape, demands, hasHalves, !!self));
  const moves = movesBecause !== undefined;
  if (shape) refuseLimits(joinPoint, shape, moves, readsArguments);
  if (!shape || moves) {
    const whole = { self: undefined, isCompact: false, bindsInBody: false, layers: layers.map(withoutPause) };
    return { ...whole, movesBecause, readsArguments: readsArguments || moves };
  }

  const only = layers.length === 1 ? layers[0]?.calls[0] : undefined;
  const isCompact = only?.halves?.kind === "watch" && only.test === true && !demands.isMarked;
  const needsArgumentsFirst = hasHalves || (readsArguments && shape.argumentSource !== "object");
  const bindsInBody = needsArgumentsFirst && shape.parameters === "separable";
  return { movesBecause, self, isCompact, bindsInBody, readsArguments, layers };
}

function refuseLimits(joinPoint: StaticJoinPoint, shape: FunctionShape, moves: boolean, readsArguments: boolean): void {
  const limits = moves || readsArguments ? shape.limits() : {};
  const limit = (moves && limits.moving) || limits.arguments;
  if (!limit) return;
  refuse("unweavable", joinPoint.place(), `${labelOf(joinPoint)} cannot take this advice, because ${limit}.`);
}

function whyShapeMoves(
  shape: FunctionShape,
  demands: Demands,
  hasHalves: boolean,
  hasSelf: boolean,
): string | undefined {
  const lacksArguments = demands.readsArguments && !shape.canReadArguments;
  if (!shape.canNest && (lacksArguments || demands.layers.some(({ kind }) => kind !== "before")))
    return "it declares a function and a variable of one name";
  if (lacksArguments || (hasHalves && shape.parameters === "entangled"))
    return "its parameters must be bound in a function of their own";
  return hasHalves && !hasSelf
    ? "the function has no sure way to call itself, should the advice be replaced"
    : undefined;
}

/** Where the inner layers are a function anyway, advice is quicker called whole than paused. */
function withoutPause(layer: Layer): Layer {
  const [call] = layer.calls;
  const pauses = call.halves?.kind === "divided" && call.halves.twin?.cut === undefined;
  return pauses ? { ...layer, calls: [{ ...call, halves: undefined }] } : layer;
}
