import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import { lazy } from "../../memo.js";
import type { AnnotationSource, AnnotationUse, EvaluatedAnnotation } from "../../model/annotations.js";
import { decoratorsOf, rangeOf, unwrap } from "../../syntax.js";
import { constantValue } from "../constants.js";
import { type ProgramContext, originalSymbolAt, perChecker, placeOf } from "../context.js";
import { pathOf, runtimeKey } from "../modules/packages.js";
import { holderOf } from "../names.js";
import { carriedBy } from "./carried.js";
import { decoratorName, segmentsOf } from "./declarations.js";
import { inheritedBy } from "./inherited.js";
import { markerKind, type MarkerKind, markersByName } from "./markers.js";
import { isMadeHere } from "./packaged.js";
import { type Tag, tagsOf } from "./tags.js";
import type { Carried } from "./values.js";

export { decoratorName };

/** The annotations of a declaration, nearest first: its own, and then those that it inherits. */
export const annotationsOf = perChecker((context, node: TS.Node): AnnotationUse[] => [
  ...ownAnnotationsOf(context, node),
  ...inheritedBy(context, node),
]);

/** Its decorators and JSDoc tags, those of the variable that holds a class, and then what the decorators carry. */
export const ownAnnotationsOf: (context: ProgramContext, node: TS.Node) => AnnotationUse[] = perChecker(
  (context, node) => {
    const decorators = decoratorsOf(context.ts, node);
    const holder = context.ts.isClassExpression(node) && holderOf(context.ts, node);
    return [
      ...decorators.map((decorator) => describeDecorator(context, decorator)),
      ...tagsOf(context.ts, node).map((tag) => describeTag(context, tag)),
      ...(holder ? ownAnnotationsOf(context, holder) : []),
      ...decorators.flatMap((decorator) => describeCarried(context, decorator)),
    ];
  },
);

/** `Get` and `["/"]`, of `@Get("/")`. A decorator that is not called has no `args`. */
export function splitDecorator(
  { ts }: ProgramContext,
  decorator: TS.Decorator,
): { callee: TS.Expression; args?: readonly TS.Expression[] } {
  const expression = unwrap(ts, decorator.expression);
  return ts.isCallExpression(expression)
    ? { callee: expression.expression, args: expression.arguments }
    : { callee: expression };
}

function describeDecorator(context: ProgramContext, decorator: TS.Decorator): AnnotationUse {
  const { callee, args } = splitDecorator(context, decorator);
  const segments = decoratorName(context, callee);
  const name = segments.at(-1) ?? "";
  const kind = lazy(() => markerKind(context, originalSymbolAt(context, callee)?.valueDeclaration ?? callee));
  const call = unwrap(context.ts, decorator.expression);
  return describeUse(kind, {
    name,
    segments,
    place: () => placeOf(decorator),
    stringArgument: lazy(() => asString(args?.[0] && constantValue(context, args[0]))),
    source: (): AnnotationSource =>
      args
        ? {
            ...keptAt(context, call, `@${name}`),
            kind: "evaluated",
            name,
            isMarker: !!kind(),
            decorator: siteOf(context, decorator),
          }
        : { kind: "constant", name, args: [] },
  });
}

function describeCarried(context: ProgramContext, decorator: TS.Decorator): AnnotationUse[] {
  const own = originalSymbolAt(context, splitDecorator(context, decorator).callee)?.valueDeclaration;
  const others = carriedBy(context, decorator).filter((one) => one.declaration !== own && isMadeHere(context, one));
  return [...groupBy(others, ({ declaration }) => declaration)].map(([declaration, carried]) =>
    describeCarriedUse(context, decorator, declaration, carried),
  );
}

function describeCarriedUse(
  context: ProgramContext,
  decorator: TS.Decorator,
  declaration: TS.Declaration,
  carried: readonly Carried[],
): AnnotationUse {
  const segments = segmentsOf(context, declaration);
  const [name, id] = [segments.at(-1) ?? "", segments.join(".")];
  const kind = lazy(() => markerKind(context, declaration));
  const calls = [...new Set(carried.flatMap((one) => one.calls))];
  const evaluated = (call: TS.CallExpression): EvaluatedAnnotation => ({
    ...keptAt(context, call, `${id}#@${name}`),
    kind: "evaluated",
    name,
    isMarker: !!kind(),
    carriedAs: id,
  });
  const [first] = calls[0]?.arguments ?? [];
  return describeUse(kind, {
    name,
    segments,
    place: () => placeOf(decorator),
    stringArgument: lazy(() => asString(calls.length === 1 && first && constantValue(context, first))),
    source: (): AnnotationSource =>
      calls.length > 0
        ? {
            ...keptAt(context, decorator, "@carried"),
            kind: "carried",
            id,
            calls: calls.map(evaluated),
            decorator: siteOf(context, decorator),
          }
        : { kind: "constant", name, args: [] },
  });
}

function keptAt(
  context: ProgramContext,
  node: TS.Node,
  name: string,
): Pick<EvaluatedAnnotation, "key" | "file" | "range"> {
  const file = node.getSourceFile();
  return { key: runtimeKey(context, file, `${name}:${node.end}`), file: pathOf(context, file), range: rangeOf(node) };
}

function siteOf({ ts }: ProgramContext, decorator: TS.Decorator): NonNullable<EvaluatedAnnotation["decorator"]> {
  return { range: rangeOf(decorator), isInFunction: !!ts.findAncestor(decorator.parent.parent, ts.isFunctionLike) };
}

export function describeTag(context: ProgramContext, { name, args, place }: Tag): AnnotationUse {
  const marker = lazy(() => markersByName(context).get(name));
  return describeUse(() => marker()?.kind, {
    name,
    segments: undefined,
    place: () => place,
    stringArgument: () => asString(args()[0]),
    source: () => ({ kind: "constant", name, args: args(), marker: marker()?.declaration }),
  });
}

function describeUse(
  kind: () => MarkerKind | undefined,
  parts: Omit<AnnotationUse, "isMarker" | "handedDown">,
): AnnotationUse {
  const handedDown: AnnotationUse["handedDown"] = lazy(() =>
    kind() === "inherited" ? { ...use, isFromAbove: true } : undefined,
  );
  const use: AnnotationUse = { ...parts, isMarker: () => kind() !== undefined, handedDown };
  return use;
}

function asString(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}
