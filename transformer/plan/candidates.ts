import type { Config } from "../config/config.js";
import { groupBy } from "../group-by.js";
import type { Extent } from "../model/aspects.js";
import type { JoinPoint } from "../model/join-points.js";
import type { ProgramModel } from "../model/program.js";
import { designatorsOf, type Pointcut } from "../pointcut/tree.js";

/**
 * The join points that these pointcuts could select: none in an aspect or an excluded file, and calls and handlers
 * only if a pointcut names them.
 */
export function candidatesFor(
  pointcuts: readonly Pointcut[],
  model: ProgramModel,
  config: Config,
  extents: readonly Extent[],
): JoinPoint[] {
  const kinds = new Set(pointcuts.flatMap(designatorsOf).map(({ kind }) => kind));
  const wanted = { calls: kinds.has("call"), handlers: kinds.has("handler") };
  const extentsByFile = groupBy(extents, ({ file }) => file);
  const isInAspect = ({ file, range }: JoinPoint): boolean =>
    extentsByFile.get(file)?.some((extent) => extent.range.pos <= range.pos && range.end <= extent.range.end) ?? false;
  return model.files
    .filter(({ fileName }) => pointcuts.length > 0 && config.selects(fileName))
    .flatMap((file) => file.joinPoints(wanted))
    .filter((joinPoint) => !isInAspect(joinPoint));
}
