// A flow starts through around advice that the runtime brings. It is woven as any other is.
import { writtenAt } from "../diagnostics/problem.js";
import { groupBy } from "../collections.js";
import { memoize } from "../memo.js";
import type { AdviceMethod, Linked } from "../model/aspects.js";
import { isGenerator, type StaticJoinPoint } from "../model/join-points.js";
import { type ModuleId, type TypeWorld, UNKNOWN } from "../model/types.js";
import type { Flow } from "../pointcut/flows.js";
import { Matcher } from "../pointcut/match.js";
import type { Value } from "../pointcut/test.js";
import type * as runtime from "../../runtime/flows.js";
import type { Advice } from "./advice.js";
import type { Application } from "./apply.js";
import { followingAt } from "./later-results.js";
import type { Match } from "./matching.js";

/** A join point at which a flow starts. */
export interface FlowEntry {
  readonly flow: Flow;
  readonly joinPoint: StaticJoinPoint;
  readonly application: Application;
}

type Method = keyof typeof runtime.flows;

const METHOD: AdviceMethod = {
  place: undefined,
  parameters: [],
  async: "no",
  isGenerator: false,
  resultType: () => UNKNOWN,
  split: () => ({ obstacle: "starts its flow here" }),
  isQuiet: () => false,
};

/** The runtime's `flows`. */
export function flowAspect(module: ModuleId): Linked {
  const names = { name: "Flows", kind: "functions", module, exportName: "flows" } as const;
  const code = { ...names, home: undefined, needsArguments: false, methodNames: () => [], method: () => METHOD };
  return { code, reentrant: true };
}

/** The last of `linked` is the `flowAspect`. */
export function findEntries(
  flows: readonly Flow[],
  joinPoints: readonly StaticJoinPoint[],
  linked: readonly Linked[],
  world: TypeWorld,
): FlowEntry[] {
  return flows.flatMap((flow) => {
    const adviceFor = memoize((method: Method): Advice => {
      const { place } = flow.use;
      const pointcut = { written: writtenAt(flow.text, place), folder: "" };
      const definition = { kind: "around", method: writtenAt(method, place), mode: "inline", once: false } as const;
      return {
        aspect: { ...(linked.at(-1) as Linked), advice: [], holder: undefined, place },
        aspectIndex: linked.length - 1,
        name: flow.text,
        definition: { ...definition, pointcut, place },
        method: METHOD,
        pointcut: flow.entry,
        parameters: [],
      };
    });
    return joinPoints.flatMap((joinPoint) => {
      const { test, bindings } = new Matcher(joinPoint, world).select(flow.entry);
      if (test === false) return [];
      const method = methodAt(joinPoint);
      const advice = adviceFor(method);
      const constants = [flow.key, ...(method === "untilSettled" ? [followingAt(advice, joinPoint.member)] : [])];
      const args: Value[] = [
        { kind: "joinPoint" },
        ...constants.map((value) => ({ kind: "constant", value }) as const),
        ...flow.names.map((name) => bindings.get(name) as Value),
      ];
      return { flow, joinPoint, application: { advice, test, pointcutTest: test, args } };
    });
  });
}

/** The call of a generator function is over before its body starts. */
function methodAt({ kind, member }: StaticJoinPoint): Method {
  const flavor = member?.flavor() ?? "sync";
  if (isGenerator(flavor)) return kind === "execution" ? "untilDone" : "untilReturned";
  return flavor === "sync" ? "untilReturned" : "untilSettled";
}

/**
 * `cflow` starts outside all advice, which is then in the flow, and `cflowbelow` inside it. Among themselves, each goes
 * where the flows that it asks about give the right answer.
 */
export function withEntries(matches: readonly Match[], entries: readonly FlowEntry[]): Match[] {
  const advised = new Map(matches.map(({ joinPoint, applications }) => [joinPoint, applications]));
  for (const [joinPoint, here] of groupBy(entries, (entry) => entry.joinPoint)) {
    const distinct = [...new Map(here.map((entry) => [entry.flow.key, entry])).values()];
    const starting = (kind: string): Application[] =>
      distinct.filter(({ flow }) => flow.use.kind === kind).map(({ application }) => application);
    advised.set(joinPoint, [
      ...starting("cflow"),
      ...(advised.get(joinPoint) ?? []),
      ...starting("cflowbelow").reverse(),
    ]);
  }
  return [...advised].map(([joinPoint, applications]) => ({ joinPoint, applications }));
}
