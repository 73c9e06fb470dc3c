import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import type { FieldAccess } from "../../model/join-points.js";
import type { Range } from "../../model/types.js";
import { isMemberAccess } from "../../syntax.js";
import { type Edit, rewriting } from "../edit.js";
import type { FileScope } from "../file/file-scope.js";
import type { FieldSite } from "./field-site.js";
import { weaveInitializer, weaveParameterProperties } from "./initializers.js";
import { weaveAssignment, weaveMember } from "./members.js";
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
