import type { Place } from "../../transformer/diagnostics/problem.js";
import type { PointcutHolder } from "../../transformer/model/aspects.js";
import type { Analysis } from "../../transformer/weaver.js";

export interface WrittenPointcut {
  readonly place: Place;
  /** The class whose `@Pointcut` members it may name without a qualifier. */
  readonly holder?: PointcutHolder | undefined;
}

/** Every pointcut of the config and the decorators, also those that do not parse. */
export function writtenPointcuts({ config, aspects }: Analysis): WrittenPointcut[] {
  const namedIn = (holder: PointcutHolder): WrittenPointcut[] =>
    [...holder.pointcuts.values()].map(({ written }) => ({ place: written.place, holder }));
  return [
    ...[...config.pointcuts.values()].map(({ written }) => ({ place: written.place })),
    ...config.declarations.map(({ pointcut }) => ({ place: pointcut.written.place })),
    ...aspects.holders.flatMap(namedIn),
    ...aspects.definitions.flatMap(({ advice, holder }) =>
      advice.map(({ pointcut }) => ({ place: pointcut.written.place, holder })),
    ),
  ];
}
