import type { Config } from "../config/config.js";
import { groupBy } from "../group-by.js";
import type { Extent } from "../model/aspects.js";
import type { JoinPoint } from "../model/join-points.js";
import type { ProgramModel, WantedJoinPoints, WantedPlaces } from "../model/program.js";
import { designatorOf } from "../pointcut/designators/index.js";
import { designatorsOf, type Pointcut } from "../pointcut/syntax/tree.js";
import { mayMatchAt } from "../pointcut/where.js";

/**
 * The join points that these pointcuts could select: none in an aspect or an excluded file, and calls, fields,
 * handlers and callbacks only on request. `onlyLikelyCalls` also leaves out the calls and accesses that `within` or
 * `file` rule out.
 */
export function candidatesFor(
  pointcuts: readonly Pointcut[],
  model: Pick<ProgramModel, "files">,
  config: Config,
  extents: readonly Extent[],
  { onlyLikelyCalls = false, allCallbacks = false } = {},
): JoinPoint[] {
  const placesOf = (kind: "call" | "get" | "set"): WantedPlaces => {
    const asking = pointcuts.filter((pointcut) => kindsAskedFor([pointcut])[`${kind}s`]);
    if (asking.length === 0) return false;
    return !onlyLikelyCalls || ((where) => asking.some((pointcut) => mayMatchAt(pointcut, kind, where)));
  };
  const { handlers, callbacks } = kindsAskedFor(pointcuts);
  const wanted = {
    calls: placesOf("call"),
    gets: placesOf("get"),
    sets: placesOf("set"),
    handlers,
    callbacks: callbacks || allCallbacks,
  };
  const extentsByFile = groupBy(extents, ({ file }) => file);
  const isInAspect = ({ file, range }: JoinPoint): boolean =>
    extentsByFile.get(file)?.some((extent) => extent.range.pos <= range.pos && range.end <= extent.range.end) ?? false;
  return model.files
    .filter(({ fileName }) => pointcuts.length > 0 && config.selects(fileName))
    .flatMap((file) => file.joinPoints(wanted))
    .filter((joinPoint) => !isInAspect(joinPoint));
}

export function kindsAskedFor(pointcuts: readonly Pointcut[]): WantedJoinPoints {
  const uses = pointcuts.flatMap(designatorsOf);
  return {
    calls: uses.some((use) => designatorOf(use).selects === "call"),
    gets: uses.some((use) => designatorOf(use).selects === "get"),
    sets: uses.some((use) => designatorOf(use).selects === "set"),
    handlers: uses.some((use) => designatorOf(use).selects === "handler"),
    callbacks: uses.some((use) => designatorOf(use).picks ?? designatorOf(use).namesCallbacks?.(use)),
  };
}
