import type * as TS from "typescript";
import type { ClassAnnouncement } from "../../model/types.js";
import type { SitePlan } from "../../plan/plan.js";
import { baseClassOf } from "../../syntax.js";
import { prependMember } from "./class-members.js";
import { weaveExecution } from "./execution.js";
import type { FileScope } from "../file/file-scope.js";
import { withoutParameterTypes } from "../file/metadata.js";

/** `constructor(...rest$) { super(...rest$); advice }` */
export function addConstructor(
  scope: FileScope,
  site: SitePlan,
  node: TS.ClassLikeDeclaration,
): TS.ClassLikeDeclaration {
  const { ts, js } = scope;
  const rest = scope.local("rest");
  const isDerived = baseClassOf(ts, node) !== undefined;
  const body = js.block(isDerived ? [js.do(js.call(js.factory.createSuper(), js.spread(rest)))] : []);
  const implicit = js.factory.createConstructorDeclaration(
    undefined,
    isDerived ? [js.parameter(rest, true)] : [],
    body,
  );
  return prependMember(
    scope,
    node,
    weaveExecution(scope, site, implicit) as TS.ClassElement,
    withoutParameterTypes(scope, node),
  );
}

/** `static { weaver$.announceClass("key", this); }` */
export function announceInside(
  scope: FileScope,
  { key }: ClassAnnouncement,
  node: TS.ClassLikeDeclaration,
): TS.ClassLikeDeclaration {
  const { js } = scope;
  const block = js.line(js.do(scope.runtime("announceClass", js.literal(key), js.this())));
  return prependMember(scope, node, js.factory.createClassStaticBlockDeclaration(block), node.modifiers);
}
