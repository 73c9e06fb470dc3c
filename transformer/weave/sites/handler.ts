import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import type { FileScope } from "../file/file-scope.js";
import { weaveLayers } from "../layers/layers.js";
import { declareSiteFunction } from "./call.js";

/** `catch (caught$) { const args$ = [caught$]; advice; let { code } = caught$; { block } }` */
export function weaveHandler(scope: FileScope, site: SitePlan, node: TS.CatchClause): TS.CatchClause {
  const { ts, js } = scope;
  const { variableDeclaration: written, block } = node;
  const isNamed = written !== undefined && ts.isIdentifier(written.name);
  const caught = isNamed ? js.id((written.name as TS.Identifier).text) : scope.local("caught");
  // The block stays one, so that a default in the pattern does not see its variables.
  const original =
    written && !isNamed ? [js.let(written.name, caught), js.block(block.statements)] : [...block.statements];
  const layers = weaveLayers(scope, site, { self: () => js.this(), target: () => js.this(), run: () => original });
  const args = site.readsArguments ? [js.const(scope.local("args"), js.array([caught]))] : [];
  const woven = ts.setTextRange(js.block([...args, ...scope.linkEarly(site), ...layers]), block);
  return js.factory.updateCatchClause(node, isNamed ? written : js.factory.createVariableDeclaration(caught), woven);
}

/** `promise.catch(weaver$.onRejected(catch_handler$, this, handler))` */
export function weaveRejectionHandler(scope: FileScope, site: SitePlan, handler: TS.Expression): TS.Expression {
  const { ts, js } = scope;
  const [callee, args] = [scope.local("callee"), scope.local("args")];
  const advised = declareSiteFunction(scope, site, [callee, args], () => js.call(callee));
  const self = site.hasTarget ? js.this() : js.undefined();
  return ts.setTextRange(scope.runtime("onRejected", advised, self, handler), handler);
}
