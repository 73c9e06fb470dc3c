// The arguments of an annotation are evaluated once, where they are written, and kept for advice to read.
import type * as TS from "typescript";
import type { CarriedAnnotation, EvaluatedAnnotation } from "../../model/annotations.js";
import type { FilePlan } from "../../plan/plan.js";
import { isMemberAccess, unwrap } from "../../syntax.js";
import type { Edit } from "../edit.js";
import type { FileScope } from "./file-scope.js";

type Planned = FilePlan["annotations"][number];

/** These go before the edits of sites, while a call that is advised is still a call. */
export function argumentEdits(scope: FileScope): Edit[] {
  return scope.plan.annotations
    .filter((annotation) => annotation.kind === "evaluated")
    .map((annotation) => ({
      range: annotation.range,
      fits: scope.ts.isCallExpression,
      rewrite: (call: TS.CallExpression) => keepArguments(scope, annotation, call),
    }));
}

export function decoratorEdits(scope: FileScope): Edit[] {
  return scope.plan.annotations.flatMap((annotation) => [
    ...carryingEdits(scope, annotation),
    ...publishingEdits(scope, annotation),
  ]);
}

/** `Get("/")` becomes `Get(...(Get$ = weaver$.annotation("Get", ["/"])).args)`. */
function keepArguments(scope: FileScope, annotation: Planned & EvaluatedAnnotation, call: TS.CallExpression): TS.Node {
  const { js } = scope;
  const marker = annotation.isMarker ? [call.expression] : [];
  const use = scope.runtime("annotation", js.literal(annotation.name), js.array(call.arguments), ...marker);
  const args = js.spread(js.member(keep(scope, annotation, use), "args"));
  return js.factory.updateCallExpression(call, call.expression, undefined, [args]);
}

/** `weaver$.carrying(Requires(...), "shop.Requires", Requires$)` where it is made, and `collect` where it is put on. */
function carryingEdits(scope: FileScope, annotation: Planned): Edit[] {
  const { ts, js } = scope;
  const { range, key } = annotation;
  if (annotation.kind === "carried")
    return [{ range, fits: ts.isDecorator, rewrite: (node: TS.Decorator) => collect(scope, annotation, node) }];
  const { carriedAs } = annotation;
  const rewrite = (call: TS.Expression): TS.Node =>
    scope.runtime("carrying", call, js.literal(carriedAs), scope.annotationHolder(key));
  return carriedAs === undefined ? [] : [{ range, fits: ts.isCallExpression, rewrite }];
}

/** `@AdminOnly` becomes `@weaver$.collecting(carried$ = {}, AdminOnly)`. */
function collect(scope: FileScope, annotation: Planned & CarriedAnnotation, node: TS.Decorator): TS.Node {
  const { ts, js } = scope;
  const args = scope.local("args");
  // `@policies.admin` is called with its `this`.
  const decorator = isMemberAccess(ts, unwrap(ts, node.expression))
    ? js.arrow([js.parameter(args, true)], js.call(node.expression, js.spread(args)))
    : node.expression;
  return js.factory.updateDecorator(
    node,
    scope.runtime("collecting", keep(scope, annotation, js.object([])), decorator),
  );
}

/** A class that a function makes gains `@weaver$.publishOn("key", Get$)`. */
function publishingEdits(scope: FileScope, { key, decorator, isPublished }: Planned): Edit[] {
  const { ts, js } = scope;
  const follow = (): TS.Node =>
    js.factory.createDecorator(scope.runtime("publishOn", js.literal(key), scope.annotationHolder(key)));
  return isPublished && decorator?.isInFunction ? [{ range: decorator.range, fits: ts.isDecorator, follow }] : [];
}

/** `Get$ = value`, or `Get$ = weaver$.publish("key", value)` where other code reads it. */
function keep(scope: FileScope, { key, isPublished }: Planned, value: TS.Expression): TS.Expression {
  const { js, context } = scope;
  const holder = scope.annotationHolder(key);
  // In the function around it, so that each call of that keeps its arguments apart.
  context.hoistVariableDeclaration(holder);
  return js.factory.createAssignment(holder, isPublished ? scope.runtime("publish", js.literal(key), value) : value);
}
