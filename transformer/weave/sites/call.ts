// A call site hands its receiver, callee and arguments, each evaluated as before, to a function that holds the advice.
import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import { isMemberAccess, unwrap } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { handOver, unnamed } from "../layers/exits.js";
import { weaveLayers } from "../layers/layers.js";

/** `save_call$(void 0, held$ = find(), held$.save, [order])` */
export function weaveCall(scope: FileScope, site: SitePlan, node: TS.CallExpression | TS.NewExpression): TS.Expression {
  const { ts, js } = scope;
  const advised = callFunction(scope, site, ts.isNewExpression(node));
  const self = site.readsThis ? js.this() : js.undefined();
  const args = node.arguments ?? [];
  const inPlace = (woven: TS.Expression): TS.Expression => ts.setTextRange(woven, node);
  if (ts.isNewExpression(node)) return inPlace(js.call(advised, self, js.undefined(), node.expression, js.array(args)));
  if (!ts.isOptionalChain(node) && !ts.isOptionalChain(unwrap(ts, node.expression))) {
    return inPlace(
      withCallee(scope, node.expression, (receiver, callee) =>
        js.call(advised, self, receiver, callee, js.array(args)),
      ),
    );
  }

  // `a?.save(x).id` becomes `(a == null ? void 0 : weaver$.chained(save_call$, ..., a, a.save))?.(x).id`.
  const isOptional = node.questionDotToken ? [js.literal(true)] : [];
  const chained = withCallee(scope, node.expression, (receiver, callee) =>
    scope.runtime("chained", advised, self, receiver, callee, ...isOptional),
  );
  if (!ts.isOptionalChain(node)) return inPlace(js.call(chained, ...args));
  return inPlace(
    js.factory.createCallChain(chained, js.factory.createToken(ts.SyntaxKind.QuestionDotToken), undefined, args),
  );
}

/** `function save_call$(self$, receiver$, callee$, args$) { advice; return weaver$.apply(callee$, receiver$, args$); }` */
function callFunction(scope: FileScope, site: SitePlan, constructs: boolean): TS.Identifier {
  const [receiver, callee, args] = [scope.local("receiver"), scope.local("callee"), scope.local("args")];
  return declareSiteFunction(scope, site, [callee, args], () =>
    constructs ? scope.runtime("construct", callee, args) : scope.runtime("apply", callee, receiver, args),
  );
}

// Takes a callee apart into receiver and function. Optional chains on the way are written out as conditions.

type Use = (value: TS.Expression) => TS.Expression;

const boundMethods = new WeakSet<TS.Node>();

/** The name in `reference.method`, which stands for an advised field that is called. */
export function boundMethod({ js }: FileScope): TS.Identifier {
  const name = js.id("method");
  boundMethods.add(name);
  return name;
}

/** `use` must evaluate its receiver and then its callee, with nothing in between. */
function withCallee(
  scope: FileScope,
  written: TS.Expression,
  use: (receiver: TS.Expression, callee: TS.Expression) => TS.Expression,
): TS.Expression {
  const { ts, js } = scope;
  const callee = unwrap(ts, ts.isExpressionWithTypeArguments(written) ? written.expression : written);
  if (!isMemberAccess(ts, callee)) return whenPresent(scope, written, (value) => use(js.undefined(), value));
  if (callee.expression.kind === ts.SyntaxKind.SuperKeyword) return use(js.this(), callee);
  return withOwner(scope, callee, (owner) => {
    if (ts.isPropertyAccessExpression(callee) && boundMethods.has(callee.name))
      return use(js.member(hold(scope, owner), "target"), js.member(scope.scratch(), "value"));
    const isStable = ts.isIdentifier(owner) || owner.kind === ts.SyntaxKind.ThisKeyword;
    return isStable
      ? use(owner, access(scope, owner, callee))
      : use(hold(scope, owner), access(scope, scope.scratch(), callee));
  });
}

/** `use(expression)`, or `undefined` if an optional chain in the expression stops short. */
function whenPresent(scope: FileScope, expression: TS.Expression, use: Use): TS.Expression {
  const { ts, js } = scope;
  if (!ts.isOptionalChain(expression)) return use(expression);
  if (ts.isNonNullExpression(expression)) return whenPresent(scope, expression.expression, use);
  if (!ts.isCallExpression(expression))
    return withOwner(scope, expression, (owner) => use(access(scope, owner, expression)));

  const call: Use = (callee) => use(js.call(callee, ...expression.arguments));
  if (!expression.questionDotToken) return whenPresent(scope, expression.expression, call);
  return withCallee(scope, expression.expression, (receiver, callee) =>
    unlessNullish(scope, scope.runtime("bound", receiver, callee), call),
  );
}

export function withOwner(scope: FileScope, member: TS.AccessExpression, use: Use): TS.Expression {
  if (!scope.ts.isOptionalChain(member)) return use(member.expression);
  return whenPresent(scope, member.expression, (owner) =>
    member.questionDotToken ? unlessNullish(scope, owner, use) : use(owner),
  );
}

/** `(held$ = value) === null || held$ === void 0 ? void 0 : use(held$)` */
function unlessNullish(scope: FileScope, value: TS.Expression, use: Use): TS.Expression {
  const { js } = scope;
  const isNullish = js.or(js.equals(hold(scope, value), js.literal(null)), js.equals(scope.scratch(), js.undefined()));
  return js.choose(isNullish, js.undefined(), use(scope.scratch()));
}

function hold(scope: FileScope, value: TS.Expression): TS.Expression {
  return scope.js.factory.createAssignment(scope.scratch(), unnamed(scope, value));
}

export function access({ ts, js }: FileScope, owner: TS.Expression, member: TS.AccessExpression): TS.Expression {
  return ts.isPropertyAccessExpression(member)
    ? js.factory.createPropertyAccessExpression(owner, member.name)
    : js.element(owner, member.argumentExpression);
}

/** `function save_call$(self$, receiver$, ...parameters) { lead; advice; return operation; }`, at the top of the file. */
export function declareSiteFunction(
  scope: FileScope,
  site: SitePlan,
  parameters: readonly TS.Identifier[],
  operation: () => TS.Expression,
  lead: readonly TS.Statement[] = [],
): TS.Identifier {
  const { js } = scope;
  const [self, receiver] = [scope.local("self"), scope.local("receiver")];
  const layers = weaveLayers(scope, site, {
    self: () => self,
    target: () => receiver,
    run: (frame, exit) => [handOver(frame, operation(), exit)],
  });
  const name = scope.fresh(`${site.name}_${site.kind}`);
  // The scratch variable is emptied so that it keeps no receiver alive.
  const body = [...lead, js.assign(scope.scratch(), js.undefined()), ...scope.linkEarly(site), ...layers];
  scope.declarations.push(js.function(name, [self, receiver, ...parameters], body));
  return name;
}
