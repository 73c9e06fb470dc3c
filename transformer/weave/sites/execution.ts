import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import { contains, directivesOf, isUseStrict } from "../../syntax.js";
import { captureArguments } from "./arguments.js";
import { splitAtSuper } from "./constructor.js";
import { handOverReturned } from "../layers/exits.js";
import type { FileScope } from "../file/file-scope.js";
import type { Core } from "../layers/frame.js";
import { weaveLayers } from "../layers/layers.js";
import { moveBody } from "./moved-body.js";
import { bindingOf, standInsFor } from "./parameters.js";
import { assignReturns } from "./returns.js";
import { updateFunction } from "./update-function.js";

interface Rewrite {
  readonly directives: readonly TS.Statement[];
  readonly parameters: readonly TS.ParameterDeclaration[];
  /** What stands between `args$` and the layers. */
  readonly lead: readonly TS.Statement[];
  readonly core: Pick<Core, "run" | "asFunction">;
}

export function weaveExecution(scope: FileScope, site: SitePlan, node: TS.FunctionLikeDeclaration): TS.Node {
  const { ts, js } = scope;
  const statements = statementsOf(scope, node.body as TS.ConciseBody);
  const directives = directivesOf(ts, statements);
  const rewrite = (site.movesBody ? moving : inPlace)(
    scope,
    site,
    node,
    directives,
    statements.slice(directives.length),
  );
  const capture =
    site.readsArguments || site.movesBody ? captureArguments(scope, site, node, rewrite.parameters) : undefined;
  const self = (): TS.Expression => thisOf(scope, site);
  const layers = weaveLayers(scope, site, { ...rewrite.core, self, target: self });

  const body = js.block([
    ...rewrite.directives,
    ...(capture ? [capture.statement] : []),
    ...scope.linkEarly(site),
    ...rewrite.lead,
    ...layers,
  ]);
  if (node.body && ts.isBlock(node.body)) ts.setOriginalNode(ts.setTextRange(body, node.body), node.body);
  return updateFunction(ts, js.factory, node, capture?.parameters ?? rewrite.parameters, body);
}

function thisOf(scope: FileScope, { thisAccess }: SitePlan): TS.Expression {
  const { js } = scope;
  if (thisAccess === "unsure") return scope.runtime("constructed", js.arrow([], js.this()));
  return thisAccess === "hidden" ? js.undefined() : js.this();
}

function statementsOf({ ts, js }: FileScope, body: TS.ConciseBody): readonly TS.Statement[] {
  // With the expression's range, a comment in front of it is printed before `return`, where it does no harm.
  return ts.isBlock(body) ? body.statements : [ts.setTextRange(js.return(body), body)];
}

function inPlace(
  scope: FileScope,
  site: SitePlan,
  node: TS.FunctionLikeDeclaration,
  directives: readonly TS.Statement[],
  statements: readonly TS.Statement[],
): Rewrite {
  const { lead, covered } = scope.ts.isConstructorDeclaration(node)
    ? splitAtSuper(scope, statements)
    : { lead: [], covered: statements };
  const { js } = scope;
  const work = site.bindsInBody ? [js.block([...bindingOf(scope, node), js.block(covered)])] : covered;
  const run: Core["run"] = (frame, exit) => (exit === "return" ? [...work] : assignReturns(frame, work));
  return { directives, parameters: site.bindsInBody ? standInsFor(scope, node) : node.parameters, lead, core: { run } };
}

function moving(
  scope: FileScope,
  site: SitePlan,
  node: TS.FunctionLikeDeclaration,
  directives: readonly TS.Statement[],
  statements: readonly TS.Statement[],
): Rewrite {
  const { js } = scope;
  // "use strict" cannot stand beside the rest parameter that the function is given.
  const goes = (directive: TS.Statement): boolean => site.argumentSource === "rest" && isUseStrict(directive);
  // Fast Refresh tracks the hooks of a component through the custom hooks that it calls, and knows those by name.
  const name = scope.local(`${callsHooks(scope, statements) ? "useHooksOf_" : ""}${site.name}_body`);
  const { parameters, declarations } = moveBody(
    scope,
    node,
    name,
    js.block([...directives.filter(goes), ...statements]),
    () => thisOf(scope, site),
  );
  const run: Core["run"] = (frame, exit) => [handOverReturned(frame, js.call(name, frame.args()), exit)];
  return {
    directives: directives.filter((directive) => !goes(directive)),
    parameters,
    lead: declarations,
    core: { run, asFunction: name },
  };
}

function callsHooks({ ts }: FileScope, statements: readonly TS.Statement[]): boolean {
  const isHook = (callee: TS.Node): boolean =>
    ts.isPropertyAccessExpression(callee)
      ? isHook(callee.name)
      : ts.isIdentifier(callee) && /^use[A-Z]/.test(callee.text);
  const isHookCall = (node: TS.Node): boolean => ts.isCallExpression(node) && isHook(node.expression);
  return statements.some((statement) => contains(statement, isHookCall, ts.isFunctionLike));
}
