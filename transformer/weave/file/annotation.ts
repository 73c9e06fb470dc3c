// The arguments of an annotation are evaluated once, where they are written, and kept for advice to read.
import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import type { CarriedAnnotation, EvaluatedAnnotation } from "../../model/annotations.js";
import type { Range } from "../../model/types.js";
import type { FilePlan } from "../../plan/plan.js";
import { isMemberAccess, unwrap } from "../../syntax.js";
import { type Edit, rewriting } from "../edit.js";
import { prependMember } from "../sites/classes.js";
import type { FileScope } from "./file-scope.js";

type Planned = FilePlan["annotations"][number];

/** These go before the edits of sites, while a call that is advised is still a call. */
export function argumentEdits(scope: FileScope): Edit[] {
  return scope.plan.annotations
    .filter((annotation) => annotation.kind === "evaluated")
    .filter(({ deferredTo }) => !deferredTo)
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

/** Takes the decorators that were only for the weaver to read out of the running program. */
export function ownDecoratorEdits(scope: FileScope): Edit[] {
  const { ts, js, plan } = scope;
  const deferred = plan.annotations.filter((one) => one.kind === "evaluated").filter(({ deferredTo }) => deferredTo);
  const disarm = (node: TS.Decorator): TS.Node => js.factory.updateDecorator(node, scope.runtimeMember("inert"));
  return [
    ...[...groupBy(deferred, ({ deferredTo }) => JSON.stringify(deferredTo)).values()].flatMap((ofClass) =>
      deferringEdits(scope, ofClass),
    ),
    ...plan.decorators.disarmed.map((range) => rewriting(range, ts.isDecorator, disarm)),
    ...plan.decorators.removed.map((range) => ({ range, fits: ts.isDecorator, removes: true })),
  ];
}

/**
 * The arguments stay in the scope that they were written in, and are evaluated when a call first needs them.
 *
 *     static { Retryable$ = weaver$.deferred("Retryable", () => [{ on: [Busy] }]); }
 */
function deferringEdits(scope: FileScope, annotations: readonly (Planned & EvaluatedAnnotation)[]): Edit[] {
  const { ts, js } = scope;
  const argumentsOf = new Map<Planned, readonly TS.Expression[]>();
  const take = (annotation: Planned): Edit =>
    rewriting(annotation.range, ts.isCallExpression, (call) => {
      argumentsOf.set(annotation, call.arguments);
      return call;
    });
  const defer = (annotation: Planned & EvaluatedAnnotation): TS.Statement => {
    const evaluate = js.arrow([], js.array(argumentsOf.get(annotation) ?? []));
    return js.do(keep(scope, annotation, scope.runtime("deferred", js.literal(annotation.name), evaluate)));
  };
  const addBlock = (node: TS.ClassLikeDeclaration): TS.Node => {
    const block = js.factory.createClassStaticBlockDeclaration(js.block(annotations.map(defer)));
    return prependMember(scope, node, block, node.modifiers);
  };
  return [...annotations.map(take), rewriting(annotations[0]?.deferredTo as Range, ts.isClassLike, addBlock)];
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
