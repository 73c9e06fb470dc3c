import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import type { AnnotationSource, AnnotationUse } from "../../model/annotations.js";
import { decoratorsOf, rangeOf, unwrap } from "../../syntax.js";
import { constantValue } from "../constants.js";
import { type Context, originalSymbolAt, perChecker } from "../context.js";
import { typesAround } from "../types/declared-types.js";
import { isMember } from "../join-points/functions.js";
import { isMarkerType, markersByName } from "./markers.js";
import { nameText, qualifierOf } from "../names.js";
import { pathOf, runtimeKey } from "../modules/packages.js";
import { type Tag, tagsOf } from "./tags.js";

/** The decorators and JSDoc tags of a declaration. */
export const annotationsOf = perChecker((context, node: TS.Node): AnnotationUse[] => [
  ...decoratorsOf(context.ts, node).map((decorator) => describeDecorator(context, decorator)),
  ...tagsOf(context.ts, node).map((tag) => describeTag(context, tag)),
]);

/** `Get` and `["/"]`, of `@Get("/")`. A decorator that is not called has no `args`. */
export function splitDecorator(
  { ts }: Context,
  decorator: TS.Decorator,
): { callee: TS.Expression; args?: readonly TS.Expression[] } {
  const expression = unwrap(ts, decorator.expression);
  return ts.isCallExpression(expression)
    ? { callee: expression.expression, args: expression.arguments }
    : { callee: expression };
}

/** The qualified name of the decorator that an expression or a name stands for. */
export function decoratorName(context: Context, callee: TS.Node): readonly string[] {
  const { ts } = context;
  const symbol = originalSymbolAt(context, callee);
  const declaration = symbol?.valueDeclaration;
  if (!declaration) return [callee.getText().split(".").at(-1) ?? ""];
  const name = ts.getNameOfDeclaration(declaration);
  const owner = isMember(ts, declaration) ? typesAround(context, declaration)[0] : undefined;
  const { segments } = owner && owner.kind !== "module" ? owner : qualifierOf(context, declaration);
  return [...segments, name && ts.isPropertyName(name) ? nameText(ts, name) : symbol.name];
}

function describeDecorator(context: Context, decorator: TS.Decorator): AnnotationUse {
  const { callee, args } = splitDecorator(context, decorator);
  const segments = decoratorName(context, callee);
  const name = segments.at(-1) ?? "";
  const isMarker = lazy(() => isMarkerType(context, context.checker.getTypeAtLocation(callee)));
  const source = (): AnnotationSource => {
    if (!args) return { kind: "constant", name, args: [] };
    const file = decorator.getSourceFile();
    const key = runtimeKey(context, file, `@${name}:${decorator.end}`);
    return {
      kind: "evaluated",
      name,
      key,
      file: pathOf(context, file),
      range: rangeOf(decorator),
      isMarker: isMarker(),
    };
  };
  return {
    name,
    segments,
    isMarker,
    source,
    stringArgument: lazy(() => asString(args?.[0] && constantValue(context, args[0]))),
  };
}

function describeTag(context: Context, { name, args }: Tag): AnnotationUse {
  const marker = lazy(() => markersByName(context).get(name));
  return {
    name,
    segments: undefined,
    isMarker: () => marker() !== undefined,
    stringArgument: () => asString(args()[0]),
    source: () => ({ kind: "constant", name, args: args(), marker: marker() }),
  };
}

function asString(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}
