import type * as TS from "typescript";
import type { Report } from "../../diagnostics/problem.js";
import type { AdviceDefinition, AspectSettings, PointcutHolder } from "../../model/aspects.js";
import type { ProgramContext } from "../context.js";
import { declaredTypeAt } from "../types/declared-types.js";
import { pathOf } from "../modules/packages.js";
import { scan } from "../scan.js";
import { describeProjectClass } from "./code.js";
import { type Decorations, readDecorations } from "./decorators.js";

/** A class with what it has and inherits of `@Pointcut` and advice decorators. */
export interface DecoratedClass {
  /** Set if the class itself has `@Aspect`. What that leaves open, the `@Aspect` of a base says. */
  readonly settings: AspectSettings | undefined;
  readonly holder: PointcutHolder;
  readonly advice: readonly AdviceDefinition[];
}

export interface DecoratedClasses {
  /** The classes that have such decorators themselves, by file path. */
  readonly own: ReadonlyMap<TS.ClassLikeDeclaration, Decorations>;
  describe(node: TS.ClassLikeDeclaration): DecoratedClass;
}

export function findDecoratedClasses(context: ProgramContext, report: Report): DecoratedClasses {
  const files = [...context.build.compiled]
    .filter(({ text }) => text.includes("@"))
    .sort((left, right) => (pathOf(context, left) < pathOf(context, right) ? -1 : 1));
  const own = new Map<TS.ClassLikeDeclaration, Decorations>();
  for (const node of files.flatMap((file) => scan(context, file).classes)) {
    const decorations = readDecorations(context, node, report);
    if (decorations) own.set(node, decorations);
  }
  const byType = new Map([...own].map(([node, decorations]) => [declaredTypeAt(context, node), decorations]));

  const describe = (node: TS.ClassLikeDeclaration): DecoratedClass => {
    const type = declaredTypeAt(context, node);
    const baseFirst = [type, ...type.superclasses()].reverse().flatMap((link) => byType.get(link) ?? []);
    return {
      settings: own.get(node)?.settings && baseFirst.reduce((all, { settings }) => ({ ...all, ...settings }), {}),
      holder: {
        segments: type.segments,
        pointcuts: new Map(baseFirst.flatMap(({ pointcuts }) => [...pointcuts])),
        code: () => describeProjectClass(context, node),
      },
      advice: baseFirst.map(({ advice }) => advice).reduce(overriding, []),
    };
  };
  return { own, describe };
}

/** A method that is decorated anew drops the advice that it inherits. */
function overriding(
  inherited: readonly AdviceDefinition[],
  own: readonly AdviceDefinition[],
): readonly AdviceDefinition[] {
  return [...inherited.filter(({ method }) => !own.some((advice) => advice.method.text === method.text)), ...own];
}
