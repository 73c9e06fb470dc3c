import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import { directivesOf, isUseStrict } from "../../syntax.js";
import { captureArguments } from "./arguments.js";
import { splitAtSuper } from "./constructor.js";
import { handOverReturned } from "../layers/exits.js";
import type { FileScope } from "../file/file-scope.js";
import type { Core } from "../layers/frame.js";
import { weaveLayers } from "../layers/layers.js";
import { moveBody } from "./moved-body.js";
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
  const capture = site.readsArguments || site.movesBody ? captureArguments(scope, node, rewrite.parameters) : undefined;
  const layers = weaveLayers(scope, site, { ...rewrite.core, self: () => js.this(), target: () => js.this() });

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
  const run: Core["run"] = (frame, exit) => (exit === "return" ? [...covered] : assignReturns(frame, covered));
  return { directives, parameters: node.parameters, lead, core: { run } };
}

function moving(
  scope: FileScope,
  site: SitePlan,
  node: TS.FunctionLikeDeclaration,
  directives: readonly TS.Statement[],
  statements: readonly TS.Statement[],
): Rewrite {
  const { ts, js } = scope;
  // An arrow is given a rest parameter, so its "use strict" goes with the body.
  const goes = (directive: TS.Statement): boolean => ts.isArrowFunction(node) && isUseStrict(directive);
  const name = scope.local(`${site.name}_body`);
  const { parameters, declarations } = moveBody(
    scope,
    node,
    name,
    js.block([...directives.filter(goes), ...statements]),
  );
  const run: Core["run"] = (frame, exit) => [handOverReturned(frame, js.call(name, frame.args()), exit)];
  return {
    directives: directives.filter((directive) => !goes(directive)),
    parameters,
    lead: declarations,
    core: { run, asFunction: name },
  };
}
