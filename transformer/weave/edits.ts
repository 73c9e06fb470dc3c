import type * as TS from "typescript";
import type { Binding } from "../model/types.js";
import type { SitePlan } from "../plan/plan.js";
import { type Edit, rewriting } from "./edit.js";
import { fieldEdits } from "./fields/edits.js";
import { argumentEdits, decoratorEdits } from "./file/annotation.js";
import { weaveCall } from "./sites/call.js";
import { addConstructor, announceInside } from "./sites/classes.js";
import { twinOf } from "./file/twin.js";
import { weaveExecution } from "./sites/execution.js";
import type { FileScope } from "./file/file-scope.js";
import { membersAfter, membersInside } from "./sites/self-reference.js";
import { weaveHandler } from "./sites/handler.js";

export function editsOf(scope: FileScope): Edit[] {
  const { ts, js, plan } = scope;
  const tell = (
    what: "announceAspect" | "announceClass" | "publish",
    key: string,
    binding: Binding,
    path: readonly string[] = [],
  ): Edit =>
    afterBinding(scope, binding, (value) => js.do(scope.runtime(what, js.literal(key), js.member(value, ...path))));
  return [
    ...argumentEdits(scope),
    // A function's own advice goes around what these make of its parameters.
    ...fieldEdits(scope),
    ...plan.sites.flatMap((site) => siteEdit(scope, site)),
    ...plan.assertions.map((range) => rewriting(range, ts.isCallExpression, () => js.undefined())),
    ...decoratorEdits(scope),
    ...plan.announcedClasses.flatMap((type) =>
      type.inside ? rewriting(type.inside, ts.isClassLike, (node) => announceInside(scope, type, node)) : [],
    ),
    ...plan.announcedClasses.flatMap(({ key, binding, path }) =>
      binding ? tell("announceClass", key, binding, path) : [],
    ),
    ...plan.announcedMarkers.map(({ key, binding }) => tell("publish", key, binding)),
    ...plan.announcedAspects.flatMap(({ key, binding }) => (binding ? tell("announceAspect", key, binding) : [])),
    ...holderEdits(scope),
    ...plan.twins.map((twin) => ({
      range: twin.range,
      fits: (node: TS.Node) => ts.isFunctionLike(node) || ts.isVariableStatement(node),
      follow: (node: TS.Node) => twinOf(scope, twin, node),
    })),
  ];
}

/** One for each class or object that has a member with its body between halves. */
function holderEdits(scope: FileScope): Edit[] {
  const { ts, plan } = scope;
  const holders = plan.sites.flatMap(({ self }) => (self?.kind === "member" ? self.holder : []));
  return [...new Map(holders.map((holder) => [`${holder.range.pos} ${holder.range.end}`, holder])).values()].map(
    (holder) =>
      holder.isEager
        ? rewriting(holder.range, ts.isClassLike, (node) => membersInside(scope, holder, node))
        : {
            range: holder.range,
            fits: (node) => ts.isClassDeclaration(node) || ts.isVariableStatement(node),
            follow: (node) => membersAfter(scope, holder, node),
          },
  );
}

function siteEdit(scope: FileScope, site: SitePlan): Edit | [] {
  const { ts } = scope;
  switch (site.kind) {
    case "call":
      return rewriting(site.range, ts.isCallOrNewExpression, (node) => weaveCall(scope, site, node));
    case "get":
    case "set":
      return [];
    case "handler":
      return rewriting(site.range, ts.isCatchClause, (node) => weaveHandler(scope, site, node));
    case "execution":
      return {
        range: site.range,
        fits: (node) => ts.isClassLike(node) || ts.isFunctionLike(node),
        rewrite: (node) =>
          ts.isClassLike(node)
            ? addConstructor(scope, site, node)
            : weaveExecution(scope, site, node as TS.FunctionLikeDeclaration),
      };
  }
}

function afterBinding(
  scope: FileScope,
  { name, statement }: Binding,
  tell: (value: TS.Expression) => TS.Statement,
): Edit {
  return {
    range: statement,
    fits: (node) => scope.ts.isClassDeclaration(node) || scope.ts.isVariableStatement(node),
    follow: (node) => tell(scope.declaredBy(node, name)),
  };
}
