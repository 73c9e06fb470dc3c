// The execution of a function or a constructor: its body gains the advice, or moves into a function inside it.
import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import {
  baseClassOf,
  boundNames,
  contains,
  directivesOf,
  forEachDescendant,
  isUseStrict,
  statementsUpToSuper,
} from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { assignReturns, handOverReturned } from "../layers/exits.js";
import type { Core } from "../layers/frame.js";
import { weaveLayers } from "../layers/layers.js";
import { captureArguments } from "./arguments.js";
import { prependMember, withoutParameterTypes } from "./classes.js";
import { moveBody } from "./moved-body.js";
import { standInsFor, statementsOf, updateFunction, withParameters } from "./parameters.js";
import { keptInVariable } from "./self-reference.js";

interface Rewrite {
  readonly directives: readonly TS.Statement[];
  readonly parameters: readonly TS.ParameterDeclaration[];
  /** What stands between `args$` and the layers. */
  readonly lead: readonly TS.Statement[];
  readonly core: Pick<Core, "run" | "asFunction">;
}

export function weaveExecution(scope: FileScope, site: SitePlan, node: TS.FunctionLikeDeclaration): TS.Node {
  const { ts, js } = scope;
  const statements = statementsOf(scope, node);
  const directives = directivesOf(ts, statements);
  const rewrite = (site.movesBecause ? moving : inPlace)(
    scope,
    site,
    node,
    directives,
    statements.slice(directives.length),
  );
  const capture = site.readsArguments ? captureArguments(scope, site, node, rewrite.parameters) : undefined;
  const rawArguments = site.inPlace?.isCompact && !site.bindsInBody ? capture?.raw : undefined;
  const self = (): TS.Expression => thisOf(scope, site);
  // An arrow keeps its own `this`, and one in a server function may not mention it.
  const receiver = (): TS.Expression => (ts.isArrowFunction(node) && !site.hasTarget ? js.undefined() : self());
  const layers = weaveLayers(scope, site, { ...rewrite.core, self, target: self, receiver, rawArguments });

  const body = js.block([
    ...rewrite.directives,
    ...hookSignature(scope, site, node),
    ...(capture && !rawArguments ? [js.const(scope.local("args"), capture.array)] : []),
    ...scope.linkEarly(site),
    ...rewrite.lead,
    ...layers,
  ]);
  if (node.body && ts.isBlock(node.body)) ts.setOriginalNode(ts.setTextRange(body, node.body), node.body);
  const woven = updateFunction(ts, js.factory, node, capture?.parameters ?? rewrite.parameters, body);
  const own = site.inPlace?.self;
  return own?.kind === "literal" ? keptInVariable(scope, woven as TS.Expression, own.name) : woven;
}

function thisOf(scope: FileScope, { thisAccess }: SitePlan): TS.Expression {
  const { js } = scope;
  if (thisAccess === "unsure") return scope.runtime("constructed", js.arrow([], js.this()));
  return thisAccess === "hidden" ? js.undefined() : js.this();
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
  const run: Core["run"] = (frame, exit) =>
    withParameters(scope, site, node, exit === "return" ? covered : assignReturns(frame, covered, exit));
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
  // With a name like a hook's, it would make Fast Refresh drop the state at each edit.
  const name = scope.local(`${site.name.replace(/^use[A-Z]/, "_$&")}_body`);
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

/** Advice covers what follows `super(...)`. That call stays at the top level, where the compiler puts fields after it. */
function splitAtSuper(
  scope: FileScope,
  statements: readonly TS.Statement[],
): { lead: readonly TS.Statement[]; covered: readonly TS.Statement[] } {
  const { ts } = scope;
  const count = statementsUpToSuper(ts, statements);
  const [lead, covered] = [statements.slice(0, count), statements.slice(count)];
  const later = new Set(count > 0 ? covered.flatMap((statement) => declaredNames(scope, statement)) : []);
  const looksAhead =
    later.size > 0 &&
    lead.some((statement) => contains(statement, (node) => ts.isIdentifier(node) && later.has(node.text)));
  if (!looksAhead) return { lead, covered };
  // As in `super(() => limit); const limit = 1;`. The covered part may become a block, so its names must outlive one.
  return {
    lead: [...lead, ...covered.filter(ts.isFunctionDeclaration)],
    covered: covered
      .filter((statement) => !ts.isFunctionDeclaration(statement))
      .map((statement) => asVar(scope, statement)),
  };
}

function declaredNames({ ts }: FileScope, statement: TS.Statement): string[] {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(ts, name));
  return (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) && statement.name
    ? [statement.name.text]
    : [];
}

function asVar({ ts, js }: FileScope, statement: TS.Statement): TS.Statement {
  const { factory } = js;
  if (ts.isClassDeclaration(statement) && statement.name) {
    const { modifiers, name, typeParameters, heritageClauses, members } = statement;
    return js.var(
      js.id(name.text),
      ts.setOriginalNode(
        factory.createClassExpression(modifiers, name, typeParameters, heritageClauses, members),
        statement,
      ),
    );
  }
  const kind = ts.isVariableStatement(statement) ? statement.declarationList.flags & ts.NodeFlags.BlockScoped : 0;
  if (!ts.isVariableStatement(statement) || (kind !== ts.NodeFlags.Let && kind !== ts.NodeFlags.Const))
    return statement;
  return factory.updateVariableStatement(
    statement,
    statement.modifiers,
    factory.createVariableDeclarationList(statement.declarationList.declarations),
  );
}

// React's Fast Refresh remounts a component when the hooks that it calls have changed. It finds none in a moved body,
// and in some compilers none inside a block. So they are listed again where it looks, in code that never runs.

/** `false && [useRef(), useState("0"), useCart()];`. An edit of a state's initial value is to remount, too. */
function hookSignature(scope: FileScope, site: SitePlan, node: TS.FunctionLikeDeclaration): TS.Statement[] {
  const { ts, js } = scope;
  const isNested = site.movesBecause || site.bindsInBody || site.layers.some(({ kind }) => kind !== "before");
  if (!isNested || ts.isClassElement(node) || !scope.mayCallHooks) return [];
  const calls: TS.CallExpression[] = [];
  forEachDescendant(node, (inner) => {
    if (ts.isCallExpression(inner) && hookName(scope, inner)) calls.push(inner);
    return ts.isFunctionLike(inner) ? "skip" : undefined;
  });
  const listed = calls
    .sort((left, right) => left.pos - right.pos)
    .map((call) => {
      const { arguments: args } = ts.getOriginalNode(call) as TS.CallExpression;
      const initial = { useState: args[0], useReducer: args[1] }[hookName(scope, call) as string];
      const text = initial && initial.pos >= 0 ? [js.literal(initial.getText())] : [];
      return js.call(call.expression, ...text, ...(hookName(scope, call) === "useReducer" ? text : []));
    });
  return listed.length > 0 ? [js.do(js.and(js.literal(false), js.array(listed)))] : [];
}

/** Of `useThing(...)` or `React.useThing(...)`. */
function hookName({ ts }: FileScope, { expression }: TS.CallExpression): string | undefined {
  const isQualified = ts.isPropertyAccessExpression(expression) && ts.isIdentifier(expression.expression);
  const name = isQualified ? expression.name : expression;
  return ts.isIdentifier(name) && /^use[A-Z]/.test(name.text) ? name.text : undefined;
}
