// The entries of the config and the `@Aspect` classes become the same definitions here.
import type * as TS from "typescript";
import type { AspectEntry } from "../../config/config.js";
import { attempt, refuse, type Report } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import type { AspectDefinition, Aspects } from "../../model/aspects.js";
import { parsePointcut } from "../../pointcut/syntax/parse.js";
import { hasModifier } from "../../syntax.js";
import { placeOf, type ProgramContext } from "../context.js";
import { resolveAspectModule } from "../modules/resolve-module.js";
import { isInsideCode } from "../names.js";
import { type DescribedCode, describeFunctions, describeProjectClass, extentOf, findClass } from "./code.js";
import { type DecoratedClasses, findDecoratedClasses, findIdleClasses } from "./decorated-classes.js";

interface Definition extends AspectDefinition {
  readonly code: DescribedCode;
  readonly isFromDecorators: boolean;
}

export function readAspects(context: ProgramContext, entries: readonly AspectEntry[], report: Report): Aspects {
  const classes = findDecoratedClasses(context, report);
  const listed = entries.flatMap((entry) => {
    const definition = attempt(report, () => fromEntry(context, entry, classes));
    // The mistakes in its pointcuts need not wait for the next run.
    if (!definition)
      for (const { pointcut } of entry.advice ?? []) attempt(report, () => parsePointcut(pointcut.written));
    return definition ?? [];
  });
  const taken = new Set(listed.filter(({ isFromDecorators }) => isFromDecorators).map(({ code }) => code.declaration));
  const found = [...classes.own.keys()]
    .filter((node) => !taken.has(node))
    .flatMap((node) => attempt(report, () => fromClass(context, node, classes)) ?? []);
  const definitions = [...listed, ...found];
  findIdleClasses(context, classes, definitions, new Set(listed.map(({ code }) => code.declaration))).forEach(report);
  return {
    definitions,
    holders: [...classes.own.keys()].map((node) => classes.describe(node).holder),
    extents: [
      ...definitions.flatMap(({ code, advice }) => code.extents(advice.map(({ method }) => method.text))),
      ...[...classes.own.keys()].map((node) => extentOf(context, node)),
    ],
  };
}

/** An entry without `advice` takes the place of the class's `@Aspect`, to give it `options` or another `order`. */
function fromEntry(context: ProgramContext, entry: AspectEntry, classes: DecoratedClasses): Definition {
  const module = resolveAspectModule(context, entry.module);
  const code = entry.className ? findClass(module, entry.className) : describeFunctions(module);
  const decorated = code.declaration && classes.describe(code.declaration);
  const advice = entry.advice ?? decorated?.advice ?? [];
  if (!entry.advice && advice.length === 0) {
    refuse("invalidAspect", entry.place, `The aspect ${quote(code.name)} has no advice. List it under "advice".`);
  }
  const settings = decorated?.settings;
  return {
    code,
    advice,
    holder: decorated?.holder,
    place: entry.place,
    options: entry.options,
    readyMade: entry.readyMade,
    annotation: entry.annotation,
    order: entry.order ?? settings?.order,
    inside: entry.inside ?? settings?.inside,
    adviceOrder: entry.adviceOrder ?? settings?.adviceOrder,
    reentrant: entry.reentrant ?? settings?.reentrant,
    profiles: entry.profiles ?? settings?.profiles,
    isFromDecorators: !entry.advice,
  };
}

function fromClass(
  context: ProgramContext,
  node: TS.ClassLikeDeclaration,
  classes: DecoratedClasses,
): Definition | undefined {
  const { ts } = context;
  const { settings, holder, advice } = classes.describe(node);
  if (!settings || hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword)) return undefined;
  const place = placeOf(node.name ?? node);
  if (isInsideCode(ts, node)) {
    refuse("invalidAspect", place, "An aspect must exist once its module has loaded. Declare it at the top level.");
  }
  return {
    ...settings,
    code: describeProjectClass(context, node),
    advice,
    holder,
    place,
    isFromDecorators: true,
  };
}
