// `order.total` and `order["total"]`, read and written.
import type * as TS from "typescript";
import { unwrap } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { access, boundMethod, withOwner } from "../sites/callee.js";
import { fieldFunction, type FieldSite, ofObject, selfAt } from "./field-site.js";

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
