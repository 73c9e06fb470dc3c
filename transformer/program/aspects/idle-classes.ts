// Classes that were meant to be aspects and are none.
import type * as TS from "typescript";
import type { Problem } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import type { AspectDefinition } from "../../model/aspects.js";
import { hasModifier } from "../../syntax.js";
import { type ProgramContext, placeOf } from "../context.js";
import { className } from "../names.js";
import { scan } from "../scan.js";
import type { DecoratedClasses } from "./decorated-classes.js";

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
