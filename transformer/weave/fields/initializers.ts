// The first value of a field, which its initialiser or a parameter of the constructor gives.
import type * as TS from "typescript";
import { directivesOf, statementsUpToSuper } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { isAnonymous } from "../sites/returns.js";
import { fieldFunction, type FieldSite } from "./field-site.js";

/** `total = weaver$.initialValue(total_set$, this, 0);` */
export function weaveInitializer(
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
export function weaveParameterProperties(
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
