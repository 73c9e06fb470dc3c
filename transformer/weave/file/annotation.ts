import type * as TS from "typescript";
import type { FilePlan } from "../../plan/plan.js";
import { unwrap } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";

/** `@Get("/")` becomes `@Get(...(Get$ = weaver$.annotation("Get", ["/"])).args)`, which evaluates the arguments once. */
export function keepArguments(
  scope: FileScope,
  annotation: FilePlan["annotations"][number],
  node: TS.Decorator,
): TS.Decorator {
  const { ts, js, context } = scope;
  const { name, key, isMarker, isPublished } = annotation;
  const call = unwrap(ts, node.expression) as TS.CallExpression;
  const holder = scope.annotationHolder(key);
  // Beside the class, so that a class made by a function keeps the arguments of each call apart.
  context.hoistVariableDeclaration(holder);

  const use = scope.runtime(
    "annotation",
    js.literal(name),
    js.array(call.arguments),
    ...(isMarker ? [call.expression] : []),
  );
  const kept = js.factory.createAssignment(holder, isPublished ? scope.runtime("publish", js.literal(key), use) : use);
  return js.factory.updateDecorator(
    node,
    js.factory.updateCallExpression(call, call.expression, undefined, [js.spread(js.member(kept, "args"))]),
  );
}
