// The flows that a pointcut asks about.
import { createHash } from "node:crypto";
import { memoizeWeakly } from "../memo.js";
import type { TypeWorld } from "../model/types.js";
import { bindingsOf } from "./bindings.js";
import type { IfCondition } from "./designators/if.js";
import { designatorOf, printPointcut } from "./designators/index.js";
import type { MatchResult } from "./test.js";
import { printType } from "./syntax/print.js";
import {
  designatorsOf,
  type DesignatorUse,
  isDesignatorUse,
  operandsOf,
  type Pointcut,
  type TypePattern,
} from "./syntax/tree.js";

/** One `cflow(...)` or `cflowbelow(...)`. */
export interface Flow {
  readonly use: DesignatorUse;
  /** Selects the join points at which it starts. */
  readonly entry: Pointcut;
  /** Names it in the runtime. Equal for flows that mean the same, also in two projects that share a config. */
  readonly key: string;
  readonly text: string;
  /** The names that it binds, in the order in which the runtime keeps their values. */
  readonly names: readonly string[];
  /** What it says of any join point. */
  readonly outcome: MatchResult;
}

export const flowsOf = memoizeWeakly((world: TypeWorld) => {
  const digestOf = digester(world);
  return memoizeWeakly((use: DesignatorUse): Flow => {
    const entry = use.inner as Pointcut;
    const [key, text, names] = [digestOf(use), printPointcut(use), [...bindingsOf(entry).keys()]];
    const bindings = new Map(names.map((name, index) => [name, { kind: "boundInFlow", key, index } as const]));
    return { use, entry, key, text, names, outcome: { test: { kind: "inFlow", key, text }, bindings } };
  });
});

/** Each after those that its own pointcut asks about. */
export function flowsIn(pointcuts: readonly Pointcut[], world: TypeWorld): Flow[] {
  const [seen, flows] = [new Set<Pointcut>(), [] as Flow[]];
  const visit = (use: DesignatorUse): void => {
    if (!use.inner || seen.has(use)) return;
    seen.add(use);
    designatorsOf(use.inner).forEach(visit);
    if (designatorOf(use).isFlow) flows.push(flowsOf(world)(use));
  };
  pointcuts.flatMap(designatorsOf).forEach(visit);
  return flows;
}

/** Sums up a pointcut with its names written out, and with what its text leaves out: filters, and whom `if()` asks. */
function digester(world: TypeWorld): (pointcut: Pointcut) => string {
  const filtersOf = (pattern: TypePattern | undefined): unknown =>
    pattern?.kind === "bound"
      ? [world.display(pattern.filter), filtersOf(pattern.also)]
      : pattern && printType(pattern);
  const partsOf = (pointcut: Pointcut): unknown => {
    if (!isDesignatorUse(pointcut)) return operandsOf(pointcut).map(digestOf);
    const { inner, decider } = pointcut as IfCondition;
    const filters = designatorOf(pointcut).bindable?.(pointcut).map(filtersOf);
    return [inner ? digestOf(inner) : printPointcut(pointcut), filters, decider];
  };
  const digestOf: (pointcut: Pointcut) => string = memoizeWeakly((pointcut) =>
    createHash("sha256")
      .update(JSON.stringify([pointcut.kind, partsOf(pointcut)]))
      .digest("hex")
      .slice(0, 12),
  );
  return digestOf;
}
