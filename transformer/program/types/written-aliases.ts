// The checker forgets an alias of a type that has a name already: to it, `type Id = string` makes `Id` a `string`.
// A user who writes `Id` in a signature expects a pointcut to find it, so such aliases are read from the syntax.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { lazy } from "../../memo.js";
import type { Type } from "../../model/types.js";
import { type Context, symbolAt } from "../context.js";
import { declaredTypeOf } from "./declared-types.js";
import { origins } from "./types.js";

/** `type`, with the aliases that `node` names in it. */
export function asWritten(context: Context, type: Type, node: TS.Node | undefined): Type {
  const { ts } = context;
  const written = node && essenceOf(ts, node);
  if (!written) return type;
  if (ts.isArrayTypeNode(written)) return withArguments(context, type, [written.elementType]);
  if (!ts.isTypeReferenceNode(written) && !ts.isExpressionWithTypeArguments(written)) return type;

  const symbol = symbolAt(context, ts.isTypeReferenceNode(written) ? written.typeName : written.expression);
  if (!symbol || !(symbol.flags & ts.SymbolFlags.TypeAlias)) return withArguments(context, type, written.typeArguments);
  const alias = declaredTypeOf(context, symbol);
  return type.alias || written.typeArguments || !alias ? type : derived(type, { ...type, alias });
}

/** `T`, of `(T)`, `readonly T` and `T | null | undefined`. */
function essenceOf(ts: Compiler, node: TS.Node): TS.Node | undefined {
  const { NullKeyword, ReadonlyKeyword, UndefinedKeyword } = ts.SyntaxKind;
  if (ts.isParenthesizedTypeNode(node)) return essenceOf(ts, node.type);
  if (ts.isTypeOperatorNode(node) && node.operator === ReadonlyKeyword) return essenceOf(ts, node.type);
  if (!ts.isUnionTypeNode(node)) return node;
  const [only, ...others] = node.types.filter(
    (member) => member.kind !== UndefinedKeyword && (member as TS.LiteralTypeNode).literal?.kind !== NullKeyword,
  );
  return only && others.length === 0 ? essenceOf(ts, only) : undefined;
}

function withArguments(context: Context, type: Type, nodes: readonly TS.Node[] | undefined): Type {
  if (!nodes || type.kind !== "declared") return type;
  const typeArguments = lazy(() => type.typeArguments().map((one, index) => asWritten(context, one, nodes[index])));
  return derived(type, { ...type, typeArguments });
}

function derived(original: Type, copy: Type): Type {
  const origin = origins.get(original);
  if (origin) origins.set(copy, origin);
  return copy;
}
