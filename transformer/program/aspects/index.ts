// The entries of the config and the `@Aspect` classes become the same definitions here.
import type * as TS from "typescript";
import type { AspectEntry } from "../../config/config.js";
import { attempt, refuse, type Report, warning } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import type { AspectDefinition, Aspects } from "../../model/aspects.js";
import { hasModifier } from "../../syntax.js";
import { type Context, placeOf } from "../context.js";
import { className } from "../names.js";
import { resolveAspectModule } from "../resolve-module.js";
import { type DescribedCode, describeFunctions, describeProjectClass, extentOf, findClass } from "./code.js";
import { type DecoratedClasses, findDecoratedClasses } from "./decorated-classes.js";

interface Definition extends AspectDefinition {
  readonly code: DescribedCode;
  readonly isFromDecorators: boolean;
}

export function readAspects(context: Context, entries: readonly AspectEntry[], report: Report): Aspects {
  const classes = findDecoratedClasses(context, report);
  const listed = entries.flatMap((entry) => attempt(report, () => fromEntry(context, entry, classes)) ?? []);
  const taken = new Set(listed.filter(({ isFromDecorators }) => isFromDecorators).map(({ code }) => code.declaration));
  const found = [...classes.own.keys()]
    .filter((node) => !taken.has(node))
    .flatMap((node) => fromClass(context, node, classes) ?? []);
  const definitions = [...listed, ...found];
  warnOfUnusedAdvice(context, classes, definitions, report);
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
function fromEntry(context: Context, entry: AspectEntry, classes: DecoratedClasses): Definition {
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
    order: entry.order ?? settings?.order,
    adviceOrder: entry.adviceOrder ?? settings?.adviceOrder,
    reentrant: entry.reentrant ?? settings?.reentrant,
    isFromDecorators: !entry.advice,
  };
}

function fromClass(context: Context, node: TS.ClassLikeDeclaration, classes: DecoratedClasses): Definition | undefined {
  const { ts } = context;
  const { settings, holder, advice } = classes.describe(node);
  if (!settings || hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword)) return undefined;
  return {
    ...settings,
    code: describeProjectClass(context, node),
    advice,
    holder,
    place: placeOf(node.name ?? node),
    isFromDecorators: true,
  };
}

function warnOfUnusedAdvice(
  context: Context,
  classes: DecoratedClasses,
  definitions: readonly Definition[],
  report: Report,
): void {
  const { ts } = context;
  const used = new Set(definitions.flatMap(({ advice }) => advice));
  for (const [node, { advice }] of classes.own) {
    const [first] = advice;
    if (
      !first ||
      advice.some((definition) => used.has(definition)) ||
      hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword)
    )
      continue;
    report(
      warning(
        "unmatched",
        first.place,
        `The advice of ${quote(className(ts, node))} never runs. Mark the class, or a subclass, with @Aspect().`,
      ),
    );
  }
}
