// Where the flows of `cflow` and `cflowbelow` start.
import type { Advice } from "../transformer/plan/advice.js";
import { type FlowEntry, withEntries } from "../transformer/plan/flows.js";
import type { Plan } from "../transformer/plan/index.js";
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

/** The advice and matches of a plan, with the start of each flow as one more advice, for a view that draws the nesting. */
export function withFlowStarts({ advice, matches, flowEntries }: Plan): Pick<Plan, "advice" | "matches"> {
  const shown = new Map<string, Advice>();
  const entries = flowEntries.map((entry) => {
    const { flow, application } = entry;
    const { definition } = application.advice;
    const method = { ...definition.method, text: "start" };
    if (!shown.has(flow.key)) shown.set(flow.key, { ...application.advice, definition: { ...definition, method } });
    return { ...entry, application: { ...application, advice: shown.get(flow.key) as Advice } };
  });
  return { advice: [...advice, ...shown.values()], matches: withEntries(matches, entries) };
}

export function flowLine({ flow, condition }: FlowStartJson): Line {
  return [styled("dim", "  starts  "), flow, ...conditionSpans(condition)];
}

export function flowLines(starts: readonly FlowStartJson[] = []): Line[] {
  if (starts.length === 0) return [];
  return ["Where flows start", ...starts.flatMap((start) => [joinPointLine(start.joinPoint), flowLine(start)]), ""];
}
