// A read or a write of a field goes through a function that holds the advice.
import type * as TS from "typescript";
import type { FieldAccess } from "../../model/join-points.js";
import type { SitePlan } from "../../plan/plan.js";
import { unwrap } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { access, boundMethod, declareSiteFunction, withOwner } from "../sites/call.js";

export type FieldSite<Form = FieldAccess["form"]> = SitePlan & {
  readonly access: FieldAccess & { readonly form: Form };
};

/**
 *     function total_get$(self$, receiver$) { advice; return receiver$.total; }
 *     function total_set$(self$, receiver$, value$) { advice; return void (receiver$.total = value$); }
 *
 * Where the access cannot be written at the top of the file, a last parameter is a function that makes it.
 */
export function fieldFunction(scope: FileScope, site: FieldSite): TS.Identifier {
  const { js } = scope;
  const { key, form, isLexical, isStrict } = site.access;
  const [receiver, args, access] = [scope.local("receiver"), scope.local("args"), scope.local("access")];
  const isHanded = isLexical || form === "initializer" || form === "parameter";
  const given = site.kind === "set" ? [scope.local("value")] : [];
  const operation = (): TS.Expression => {
    const [value] = given.map((name) => (site.readsArguments ? js.element(args, 0) : name));
    if (!value) return isHanded ? js.call(access, receiver) : js.member(receiver, key);
    return js.factory.createVoidExpression(
      isHanded ? js.call(access, receiver, value) : js.factory.createAssignment(js.member(receiver, key), value),
    );
  };
  return declareSiteFunction(scope, site, [...given, ...(isHanded ? [access] : [])], operation, [
    // A write that fails throws only in strict code.
    ...(isStrict && !isHanded && site.kind === "set" ? [js.do(js.literal("use strict"))] : []),
    ...(site.readsArguments ? [js.const(args, js.array(given))] : []),
  ]);
}

export function selfAt({ js }: FileScope, site: SitePlan): TS.Expression {
  return site.readsThis ? js.this() : js.undefined();
}

/** `it$ => body` */
export function ofObject(
  scope: FileScope,
  body: (object: TS.Expression, value: TS.Expression) => TS.Expression,
  takesValue = false,
): TS.Expression {
  const { js } = scope;
  const [object, value] = [scope.local("it"), scope.local("value")];
  const parameters = (takesValue ? [object, value] : [object]).map((name) => js.parameter(name));
  return js.arrow(parameters, body(object, value));
}

// `order.total` and `order["total"]`, read and written.

/** `total_set$(void 0, order, 1)` */
export function weaveAssignment(
  scope: FileScope,
  site: FieldSite<"assignment">,
  node: TS.BinaryExpression,
): TS.Expression {
  const { ts, js } = scope;
  const member = unwrap(ts, node.left) as TS.AccessExpression;
  const advised = fieldFunction(scope, site);
  const args = argumentsFor(scope, site, member, objectOf(scope, member.expression), node.right);
  const woven = site.access.isValueUsed ? scope.runtime("assigned", advised, ...args) : js.call(advised, ...args);
  return ts.setTextRange(woven, node);
}

/**
 * A plain read is `total_get$(void 0, order)`. For all else the node stays an access, now of a reference:
 *
 *     new weaver$.Reference(order, it$ => total_get$(void 0, it$), (it$, value$) => it$.total = value$).value += 1
 */
export function weaveMember(
  scope: FileScope,
  sites: readonly [FieldSite, ...FieldSite[]],
  node: TS.AccessExpression,
): TS.Expression {
  const { ts, js } = scope;
  const { form } = sites[0].access;
  const through = (kind: "get" | "set", object: TS.Expression, value?: TS.Expression): TS.Expression => {
    const site = sites.find((one) => one.kind === kind);
    return site
      ? js.call(fieldFunction(scope, site), ...argumentsFor(scope, site, node, object, value))
      : plainly(scope, node, object, value);
  };
  const isChain = ts.isOptionalChain(node);
  if (form === "read" && !isChain) return ts.setTextRange(through("get", objectOf(scope, node.expression)), node);

  const operations = [
    ofObject(scope, (object) => through("get", object)),
    ...(form === "reference" ? [ofObject(scope, (object, value) => through("set", object, value), true)] : []),
  ];
  const reference = withOwner(scope, node, (owner) =>
    js.new(scope.runtimeMember("Reference"), objectOf(scope, owner), ...operations),
  );
  const name = form === "callee" ? boundMethod(scope) : js.id("value");
  const woven = isChain
    ? js.factory.createPropertyAccessChain(reference, js.factory.createToken(ts.SyntaxKind.QuestionDotToken), name)
    : js.factory.createPropertyAccessExpression(reference, name);
  return ts.setTextRange(woven, node);
}

function argumentsFor(
  scope: FileScope,
  site: FieldSite,
  member: TS.AccessExpression,
  object: TS.Expression,
  value: TS.Expression | undefined,
): TS.Expression[] {
  const inPlace = (): TS.Expression =>
    ofObject(scope, (it, next) => plainly(scope, member, it, value && next), value !== undefined);
  return [selfAt(scope, site), object, ...(value ? [value] : []), ...(site.access.isLexical ? [inPlace()] : [])];
}

/** The read, or with a `value` the write, without advice. */
function plainly(
  scope: FileScope,
  member: TS.AccessExpression,
  object: TS.Expression,
  value: TS.Expression | undefined,
): TS.Expression {
  const { ts, js } = scope;
  const isSuper = member.expression.kind === ts.SyntaxKind.SuperKeyword;
  const property = access(scope, isSuper ? js.factory.createSuper() : object, member);
  return value ? js.factory.createAssignment(property, value) : property;
}

function objectOf({ ts, js }: FileScope, owner: TS.Expression): TS.Expression {
  return owner.kind === ts.SyntaxKind.SuperKeyword ? js.this() : owner;
}
