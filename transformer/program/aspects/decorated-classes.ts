import type * as TS from "typescript";
import type { Problem, Report } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import type { AdviceDefinition, AspectDefinition, AspectSettings, PointcutHolder } from "../../model/aspects.js";
import { hasModifier } from "../../syntax.js";
import { placeOf, type ProgramContext } from "../context.js";
import { pathOf } from "../modules/packages.js";
import { className } from "../names.js";
import { scan } from "../scan.js";
import { declaredTypeAt } from "../types/declared-types.js";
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

// Classes that were meant to be aspects and are none.

export function findIdleClasses(
  context: ProgramContext,
  classes: DecoratedClasses,
  definitions: readonly AspectDefinition[],
  listed: ReadonlySet<TS.ClassLikeDeclaration | undefined>,
): Problem[] {
  const { ts, build } = context;
  const { unmatched: severity } = build;
  if (severity === "ignore") return [];
  const used = new Set(definitions.flatMap(({ advice }) => advice));
  const isIdle = ({ advice }: Pick<AspectDefinition, "advice">): boolean =>
    advice.length > 0 && !advice.some((definition) => used.has(definition));

  const complaintOf = (node: TS.ClassLikeDeclaration): string | undefined => {
    const name = quote(className(ts, node));
    const decorated = classes.describe(node);
    if (isIdle(decorated) && !decorated.settings)
      return `The advice of ${name} never runs. Mark the class, or a subclass, with @Aspect().`;
    const isEmpty = decorated.advice.length === 0 && !classes.own.get(node)?.hasMemberDecorators && !listed.has(node);
    return decorated.settings && isEmpty
      ? `The aspect ${name} has no advice. Decorate a method with @Before or the like, or list its advice in the config.`
      : undefined;
  };

  // A subclass can inherit advice and have no decorator of its own.
  const suspects = [...classes.own.values()].some(isIdle)
    ? [...build.compiled].flatMap((file) => scan(context, file).classes)
    : [...classes.own.keys()];
  return suspects
    .filter((node) => !hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword))
    .flatMap((node): Problem | [] => {
      const message = complaintOf(node);
      return message === undefined ? [] : { severity, kind: "unmatched", place: placeOf(node.name ?? node), message };
    });
}
