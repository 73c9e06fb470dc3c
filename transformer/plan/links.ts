// All that woven code may hold a link to. A plan names each by its place in one list.
import type { Aspects, Linked, PointcutHolder } from "../model/aspects.js";
import type { ModuleId } from "../model/types.js";
import { flowAspect } from "./flows.js";

export class Links {
  /** The aspects, then what `if()` may call, then the runtime's flows. */
  readonly all: readonly Linked[];

  constructor(
    private readonly aspects: Aspects,
    runtime: ModuleId,
  ) {
    const classes = new Set([
      ...aspects.holders.map(({ code }) => code()),
      ...aspects.definitions.map(({ code }) => code),
    ]);
    const forConditions = [...classes].flatMap((code) => [{ code }, { code, isStatic: true }]);
    this.all = [...aspects.definitions, ...forConditions, flowAspect(runtime)];
  }

  /** `if()` asks the instance of the aspect that uses it. For `Other.name()` that is the first of that class. */
  numberOf(holder: PointcutHolder, isStatic: boolean): number {
    const own = this.aspects.definitions.findIndex((aspect) => aspect.holder === holder);
    const code = this.aspects.definitions[own]?.code ?? holder.code();
    if (own >= 0 && !isStatic) return own;
    return this.all.findIndex((linked) => linked.code === code && !!linked.isStatic === isStatic);
  }
}
