import type { Config } from "../config/config.js";
import { groupBy } from "../group-by.js";
import type { Extent } from "../model/aspects.js";
import type { JoinPoint, Whereabouts } from "../model/join-points.js";
import type { ProgramModel } from "../model/program.js";
import { designatorsOf, type Pointcut } from "../pointcut/syntax/tree.js";
import { mayMatchCallAt } from "../pointcut/where.js";

/**
 * The join points that these pointcuts could select: none in an aspect or an excluded file, and calls and handlers
 * only if a pointcut names them. `onlyLikelyCalls` also leaves out the calls that `within` or `file` rule out.
 */
export function candidatesFor(
  pointcuts: readonly Pointcut[],
  model: ProgramModel,
  config: Config,
  extents: readonly Extent[],
  { onlyLikelyCalls = false } = {},
): JoinPoint[] {
  const naming = (kind: Pointcut["kind"]): Pointcut[] =>
    pointcuts.filter((pointcut) => designatorsOf(pointcut).some((designator) => designator.kind === kind));
  const forCalls = naming("call");
  const isWanted = (where: Whereabouts): boolean =>
    !onlyLikelyCalls || forCalls.some((pointcut) => mayMatchCallAt(pointcut, where));
  const wanted = { calls: forCalls.length > 0 && isWanted, handlers: naming("handler").length > 0 };
  const extentsByFile = groupBy(extents, ({ file }) => file);
  const isInAspect = ({ file, range }: JoinPoint): boolean =>
    extentsByFile.get(file)?.some((extent) => extent.range.pos <= range.pos && range.end <= extent.range.end) ?? false;
  return model.files
    .filter(({ fileName }) => pointcuts.length > 0 && config.selects(fileName))
    .flatMap((file) => file.joinPoints(wanted))
    .filter((joinPoint) => !isInAspect(joinPoint));
}
