import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import type { FieldAccess } from "../../model/join-points.js";
import type { Range } from "../../model/types.js";
import { directivesOf, isMemberAccess, statementsUpToSuper } from "../../syntax.js";
import { type Edit, rewriting } from "../edit.js";
import type { FileScope } from "../file/file-scope.js";
import { isAnonymous } from "../layers/exits.js";
import { fieldFunction, type FieldSite, weaveAssignment, weaveMember } from "./accesses.js";
import { Patterns, rangeKey } from "./patterns.js";

/** Several sites may share an edit: the read and the write of `+=`, or the elements of a pattern. */
export function fieldEdits(scope: FileScope): Edit[] {
  const { ts, plan } = scope;
  const ofForm = <Form extends FieldAccess["form"]>(...forms: Form[]): FieldSite<Form>[] =>
    plan.sites.filter((site): site is FieldSite<Form> => forms.some((form) => form === site.access?.form));
  const isMember = (node: TS.Node): node is TS.AccessExpression => isMemberAccess(ts, node);
  const isCode = (node: TS.Node): node is TS.Block | TS.PropertyDeclaration =>
    ts.isBlock(node) || ts.isPropertyDeclaration(node);

  const inPatterns = ofForm("pattern");
  const patterns = new Patterns(scope, inPatterns);
  const sources = inPatterns.flatMap(({ access }) => access.sources);
  return [
    ...byRange(ofForm("read", "callee", "reference"), ({ range }) => range).map((sites) =>
      rewriting(sites[0].range, isMember, (node) => weaveMember(scope, sites, node)),
    ),
    ...ofForm("assignment").map((site) =>
      rewriting(site.access.assignment, ts.isBinaryExpression, (node) => weaveAssignment(scope, site, node)),
    ),
    ...ofForm("initializer").map((site) =>
      rewriting(site.range, ts.isPropertyDeclaration, (node) => weaveInitializer(scope, site, node)),
    ),
    ...byRange(ofForm("parameter"), ({ access }) => access.precedes).map((sites) =>
      rewriting(sites[0].access.precedes, isCode, (node) => weaveParameterProperties(scope, sites, node)),
    ),
    ...byRange(sources, ({ range }) => range).map(([{ range, kind }]): Edit => ({
      range,
      fits: (node) => patterns.fits(kind, node),
      rewrite: (node) => patterns.weave(kind, node),
    })),
  ];
}

function byRange<T>(items: readonly T[], rangeOf: (item: T) => Range): [T, ...T[]][] {
  return [...groupBy(items, (item) => rangeKey(rangeOf(item))).values()] as [T, ...T[]][];
}

// The first value of a field, which its initialiser or a parameter of the constructor gives.

/** `total = weaver$.initialValue(total_set$, this, 0);` */
function weaveInitializer(
  scope: FileScope,
  site: FieldSite<"initializer">,
  node: TS.PropertyDeclaration,
): TS.PropertyDeclaration {
  const { js } = scope;
  const { key, isLexical, namesValue } = site.access;
  const written = node.initializer as TS.Expression;
  const value = namesValue && isAnonymous(scope, written) ? js.member(js.object([[key, written]]), key) : written;
  // A class that mentions itself is renamed by esbuild, and a static field has no target anyway.
  const target = site.hasTarget ? js.this() : js.undefined();
  const isShown = site.hasTarget && !isLexical && site.layers.some(({ kind }) => kind !== "before");
  const args = [fieldFunction(scope, site), target, value, ...(isShown ? [js.literal(key)] : [])];
  return withInitializer(scope, node, scope.runtime("initialValue", ...args));
}

/** `weaver$.parameterProperty(total_set$, this, "total")`, before the code that runs next. */
function weaveParameterProperties(
  scope: FileScope,
  sites: readonly FieldSite[],
  next: TS.Block | TS.PropertyDeclaration,
): TS.Node {
  const { ts, js } = scope;
  const writes = sites.map((site) =>
    scope.runtime("parameterProperty", fieldFunction(scope, site), js.this(), js.literal(site.access.key)),
  );
  if (ts.isPropertyDeclaration(next)) {
    const all = [...writes, next.initializer as TS.Expression];
    return withInitializer(
      scope,
      next,
      all.reduce((left, right) => js.factory.createComma(left, right)),
    );
  }
  const { statements } = next;
  const start = Math.max(directivesOf(ts, statements).length, statementsUpToSuper(ts, statements));
  return js.factory.updateBlock(next, statements.toSpliced(start, 0, ...writes.map((write) => js.do(write))));
}

function withInitializer(
  { js }: FileScope,
  node: TS.PropertyDeclaration,
  value: TS.Expression,
): TS.PropertyDeclaration {
  const { modifiers, name, questionToken, type } = node;
  return js.factory.updatePropertyDeclaration(node, modifiers, name, questionToken, type, value);
}
