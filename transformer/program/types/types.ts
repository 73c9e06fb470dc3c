import { lazy } from "../../memo.js";
import type { Type, TypeShape } from "../../model/types.js";
import { type Context, perChecker } from "../context.js";
import type * as Checked from "../compiler-api/checker.js";
import { declaredTypeOf } from "./declared-types.js";

export interface Origin {
  readonly context: Context;
  readonly type: Checked.Type;
}

/** What each description was made from, for the few questions that only the checker can answer. */
export const origins = new WeakMap<Type, Origin>();

export const describeType: (context: Context, type: Checked.Type) => Type = perChecker((context, type) => {
  const shape = shapeOf(context, type);
  const described = { ...shape, ...aliasOf(context, type) };
  origins.set(described, { context, type });
  return described;
});

/** The type of an enum with one member is that member's own. */
function enumOf({ ts, checker }: Context, type: Checked.Type): Checked.Symbol | undefined {
  const declaration = type.getSymbol()?.valueDeclaration;
  return declaration && ts.isEnumMember(declaration)
    ? checker.getSymbolAtLocation(declaration.parent.name)
    : type.getSymbol();
}

/** The name that a type has beside its shape: that of an alias or an enum, or `ReadonlyArray`. */
function aliasOf(context: Context, type: Checked.Type): Pick<Type, "alias" | "aliasArguments"> {
  const { ts, checker } = context;
  const named = (
    symbol: Checked.Symbol | undefined,
    typeArguments?: readonly Checked.Type[],
  ): ReturnType<typeof aliasOf> => {
    const alias = symbol && declaredTypeOf(context, symbol);
    const aliasArguments = typeArguments && lazy(() => typeArguments.map((one) => describeType(context, one)));
    return alias ? { alias, aliasArguments } : {};
  };
  if (type.flags & ts.TypeFlags.EnumLike) return named(enumOf(context, type));
  if (type.aliasSymbol) return named(type.aliasSymbol, type.aliasTypeArguments);
  const isReadonlyArray = type.getSymbol()?.name === "ReadonlyArray" && checker.isArrayType(type);
  return isReadonlyArray ? named(type.getSymbol(), checker.getTypeArguments(type)) : {};
}

function shapeOf(context: Context, type: Checked.Type): Type {
  const { TypeFlags } = context.ts;
  if (type.flags & TypeFlags.Any) return { kind: "open", name: "any" };
  if (type.flags & TypeFlags.Unknown) return { kind: "open", name: "unknown" };
  if (type.isUnion()) return describeUnion(context, type);
  if (type.isIntersection())
    return { kind: "intersection", members: type.types.map((member) => describeType(context, member)) };
  const primitive = primitiveName(context, type);
  if (primitive) return { kind: "primitive", name: primitive };
  return type.flags & TypeFlags.Instantiable ? describeVariable(context, type) : describeObject(context, type);
}

function primitiveName({ ts: { TypeFlags } }: Context, { flags }: Checked.Type): string | undefined {
  if (flags & TypeFlags.StringLike) return "string";
  if (flags & TypeFlags.NumberLike) return "number";
  if (flags & TypeFlags.BooleanLike) return "boolean";
  if (flags & TypeFlags.BigIntLike) return "bigint";
  if (flags & TypeFlags.ESSymbolLike) return "symbol";
  if (flags & TypeFlags.Void) return "void";
  if (flags & TypeFlags.Undefined) return "undefined";
  if (flags & TypeFlags.Null) return "null";
  return flags & TypeFlags.Never ? "never" : undefined;
}

function describeUnion(context: Context, union: Checked.Combination): Type {
  const { ts, checker } = context;
  const present = union.types.filter(({ flags }) => !(flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)));
  if (present.length === 0) return { kind: "union", members: union.types.map((one) => describeType(context, one)) };
  const nullable = present.length < union.types.length;
  const rest = nullable ? checker.getNonNullableType(union) : union;

  const described = present.map((member) => describeType(context, member));
  const members = [
    ...new Map(described.map((member) => [member.kind === "primitive" ? member.name : member, member])).values(),
  ];
  const [only] = members;
  return { ...(only && members.length === 1 ? only : { kind: "union", members }), ...aliasOf(context, rest), nullable };
}

function describeVariable(context: Context, type: Checked.Type): Type {
  const base = context.checker.getBaseConstraintOfType(type);
  const constraint = base && base !== type ? describeType(context, base) : undefined;
  const symbol = type.getSymbol();
  const isThis = symbol !== undefined && !(symbol.flags & context.ts.SymbolFlags.TypeParameter);
  if (isThis && constraint) return constraint;
  return { kind: "open", name: symbol?.name ?? "", constraint: constraint?.kind === "open" ? undefined : constraint };
}

function describeObject(context: Context, type: Checked.Type): TypeShape {
  const { ts, checker } = context;
  if (checker.isArrayType(type) || checker.isTupleType(type)) return describeArray(context, type);
  const objectFlags = (type.flags & ts.TypeFlags.Object && type.objectFlags) || 0;
  const symbol =
    objectFlags & (ts.ObjectFlags.ClassOrInterface | ts.ObjectFlags.Reference) ? type.getSymbol() : undefined;
  const declaration = symbol && declaredTypeOf(context, symbol);
  if (declaration) return { kind: "declared", declaration, typeArguments: lazy(() => typeArgumentsOf(context, type)) };
  if (type.getCallSignatures().length > 0 || type.getConstructSignatures().length > 0)
    return { kind: "anonymous", form: "function" };
  const isEmpty = type.getProperties().length === 0 && checker.getIndexInfosOfType(type).length === 0;
  return { kind: "anonymous", form: isEmpty ? "empty" : "object" };
}

function describeArray(context: Context, type: Checked.Type): TypeShape {
  const { ts, checker } = context;
  const array = checker.resolveName("Array", undefined, ts.SymbolFlags.Type, false);
  const declaration = array && declaredTypeOf(context, array);
  if (!declaration) return { kind: "anonymous", form: "object" };
  const typeArguments = lazy(() =>
    [type.getNumberIndexType() ?? []].flat().map((element) => describeType(context, element)),
  );
  return { kind: "declared", declaration, typeArguments };
}

function typeArgumentsOf(context: Context, type: Checked.Type): Type[] {
  const { target } = type;
  if (!target?.localTypeParameters) return [];
  const start = target.outerTypeParameters?.length ?? 0;
  const all = context.checker.getTypeArguments(type);
  return all.slice(start, start + target.localTypeParameters.length).map((argument) => describeType(context, argument));
}

/** The type in a message or a signature. It holds no path, so that output is the same on every machine. */
export function displayType({ checker }: Context, type: Checked.Type): string {
  return checker.typeToString(type).replace(/import\("(?:[^"]*\/)?([^"/]*)"[^)]*\)/g, 'import("$1")');
}
