// Where the flows of `cflow` and `cflowbelow` start.
import type { FlowEntry } from "../transformer/plan/flows.js";
import { conditionOf } from "./conditions.js";
import { describeJoinPoint, distinct, inSourceOrder } from "./describe.js";
import type { FlowStartJson } from "./json-shapes.js";
import { conditionSpans, joinPointLine } from "./lines.js";
import { type Line, styled, type Terminal } from "./terminal.js";

/** Nothing where there are none. */
export function describeFlows(entries: readonly FlowEntry[], terminal: Terminal): { flows?: FlowStartJson[] } {
  const starts = entries
    .toSorted((left, right) => inSourceOrder(left.joinPoint, right.joinPoint))
    .map(({ flow, joinPoint, application }) => ({
      flow: flow.text,
      joinPoint: describeJoinPoint(joinPoint, terminal),
      condition: conditionOf(application.test),
    }));
  return starts.length > 0 ? { flows: distinct(starts) } : {};
}

export function flowLine({ flow, condition }: FlowStartJson): Line {
  return [styled("dim", "  starts  "), flow, ...conditionSpans(condition)];
}

export function flowLines(starts: readonly FlowStartJson[] = []): Line[] {
  if (starts.length === 0) return [];
  return ["Where flows start", ...starts.flatMap((start) => [joinPointLine(start.joinPoint), flowLine(start)]), ""];
}
