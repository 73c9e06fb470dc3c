// The checker's types, described as the model has them.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { lazy } from "../../memo.js";
import type { DeclaredType, LiteralProperty, Type, TypeShape } from "../../model/types.js";
import type * as Checked from "../compiler-api/checker.js";
import { perChecker, type ProgramContext, symbolAt } from "../context.js";
import type { Qualifier } from "../names.js";

export interface Origin {
  readonly context: ProgramContext;
  readonly type: Checked.Type;
}

/** What each description was made from, for the few questions that only the checker can answer. */
export const origins = new WeakMap<Type, Origin>();

/** Like `origins`, for a type that is known by its declaration alone. */
export const declaredOrigins = new WeakMap<DeclaredType, () => Origin>();

export const describeType: (context: ProgramContext, type: Checked.Type) => Type = perChecker((context, type) => {
  const shape = shapeOf(context, type);
  const described = { ...shape, ...aliasOf(context, type) };
  origins.set(described, { context, type });
  return described;
});

/** The type of an enum with one member is that member's own. */
function enumOf({ ts, checker }: ProgramContext, type: Checked.Type): Checked.Symbol | undefined {
  const declaration = type.getSymbol()?.valueDeclaration;
  return declaration && ts.isEnumMember(declaration)
    ? checker.getSymbolAtLocation(declaration.parent.name)
    : type.getSymbol();
}

/** The name that a type has beside its shape: that of an alias or an enum, or `ReadonlyArray`. */
function aliasOf(context: ProgramContext, type: Checked.Type): Pick<Type, "alias" | "aliasArguments"> {
  const { ts, checker } = context;
  const named = (
    symbol: Checked.Symbol | undefined,
    typeArguments?: readonly Checked.Type[],
  ): ReturnType<typeof aliasOf> => {
    const alias = symbol && context.build.declaredTypeOf(context, symbol);
    const aliasArguments = typeArguments && lazy(() => typeArguments.map((one) => describeType(context, one)));
    return alias ? { alias, aliasArguments } : {};
  };
  if (type.flags & ts.TypeFlags.EnumLike) return named(enumOf(context, type));
  if (type.aliasSymbol) return named(type.aliasSymbol, type.aliasTypeArguments);
  const isReadonlyArray = type.getSymbol()?.name === "ReadonlyArray" && checker.isArrayType(type);
  return isReadonlyArray ? named(type.getSymbol(), checker.getTypeArguments(type)) : {};
}

function shapeOf(context: ProgramContext, type: Checked.Type): Type {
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

function primitiveName({ ts: { TypeFlags } }: ProgramContext, { flags }: Checked.Type): string | undefined {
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

function describeUnion(context: ProgramContext, union: Checked.Combination): Type {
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

function describeVariable(context: ProgramContext, type: Checked.Type): Type {
  const base = context.checker.getBaseConstraintOfType(type);
  const constraint = base && base !== type ? describeType(context, base) : undefined;
  const symbol = type.getSymbol();
  const isThis = symbol !== undefined && !(symbol.flags & context.ts.SymbolFlags.TypeParameter);
  if (isThis && constraint) return constraint;
  return { kind: "open", name: symbol?.name ?? "", constraint: constraint?.kind === "open" ? undefined : constraint };
}

function describeObject(context: ProgramContext, type: Checked.Type): TypeShape {
  const { ts, checker } = context;
  if (checker.isArrayType(type) || checker.isTupleType(type)) return describeArray(context, type);
  const objectFlags = (type.flags & ts.TypeFlags.Object && type.objectFlags) || 0;
  const symbol =
    objectFlags & (ts.ObjectFlags.ClassOrInterface | ts.ObjectFlags.Reference) ? type.getSymbol() : undefined;
  const declaration = symbol && context.build.declaredTypeOf(context, symbol);
  if (declaration) return { kind: "declared", declaration, typeArguments: lazy(() => typeArgumentsOf(context, type)) };
  if (type.getCallSignatures().length > 0 || type.getConstructSignatures().length > 0)
    return { kind: "anonymous", form: "function" };
  const isEmpty = type.getProperties().length === 0 && checker.getIndexInfosOfType(type).length === 0;
  return { kind: "anonymous", form: isEmpty ? "empty" : "object" };
}

function describeArray(context: ProgramContext, type: Checked.Type): TypeShape {
  const { ts, checker } = context;
  const array = checker.resolveName("Array", undefined, ts.SymbolFlags.Type, false);
  const declaration = array && context.build.declaredTypeOf(context, array);
  if (!declaration) return { kind: "anonymous", form: "object" };
  const typeArguments = lazy(() =>
    [type.getNumberIndexType() ?? []].flat().map((element) => describeType(context, element)),
  );
  return { kind: "declared", declaration, typeArguments };
}

function typeArgumentsOf(context: ProgramContext, type: Checked.Type): Type[] {
  const { target } = type;
  if (!target?.localTypeParameters) return [];
  const start = target.outerTypeParameters?.length ?? 0;
  const all = context.checker.getTypeArguments(type);
  return all.slice(start, start + target.localTypeParameters.length).map((argument) => describeType(context, argument));
}

/** The type in a message or a signature. It holds no path, so that output is the same on every machine. */
export function displayType({ checker }: ProgramContext, type: Checked.Type): string {
  return checker.typeToString(type).replace(/import\("(?:[^"]*\/)?([^"/]*)"[^)]*\)/g, 'import("$1")');
}

/**
 * `type`, with the aliases that `node` names in it. The checker forgets an alias of a type that has a name already: to it,
 * `type Id = string` makes `Id` a `string`. A user who writes `Id` in a signature expects a pointcut to find it.
 */
export function asWritten(context: ProgramContext, type: Type, node: TS.Node | undefined): Type {
  const { ts } = context;
  const written = node && essenceOf(ts, node);
  if (!written) return type;
  if (ts.isArrayTypeNode(written)) return withArguments(context, type, [written.elementType]);
  if (!ts.isTypeReferenceNode(written) && !ts.isExpressionWithTypeArguments(written)) return type;

  const symbol = symbolAt(context, ts.isTypeReferenceNode(written) ? written.typeName : written.expression);
  if (!symbol || !(symbol.flags & ts.SymbolFlags.TypeAlias)) return withArguments(context, type, written.typeArguments);
  const alias = context.build.declaredTypeOf(context, symbol);
  return type.alias || written.typeArguments || !alias ? type : withOrigin(type, { ...type, alias });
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

function withArguments(context: ProgramContext, type: Type, nodes: readonly TS.Node[] | undefined): Type {
  if (!nodes || type.kind !== "declared") return type;
  const typeArguments = lazy(() => type.typeArguments().map((one, index) => asWritten(context, one, nodes[index])));
  return withOrigin(type, { ...type, typeArguments });
}

function withOrigin(original: Type, copy: Type): Type {
  const origin = origins.get(original);
  if (origin) origins.set(copy, origin);
  return copy;
}

/** A type can hold itself. */
const MAX_DEPTH = 4;

/** `code`, of `{ code: "ENOENT" | "EACCES" }`, and `response.status`, of `{ response: { status: 404 } }`. */
export function literalProperties(
  context: ProgramContext,
  owner: Checked.Type,
  outer: readonly string[] = [],
): LiteralProperty[] {
  const { ts, checker } = context;
  const required = checker
    .getNonNullableType(owner)
    .getProperties()
    .filter(({ flags, name }) => !(flags & ts.SymbolFlags.Optional) && !name.startsWith("__@"));
  return required.flatMap((property) => {
    const [type, path] = [checker.getTypeOfSymbol(property), [...outer, property.name]];
    const values = (type.isUnion() ? type.types : [type]).map((member) => literalValue(context, member));
    if (values.every((value) => value !== undefined)) return type.flags & ts.TypeFlags.Boolean ? [] : { path, values };
    const isInline = (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.TypeLiteral;
    return isInline && path.length < MAX_DEPTH ? literalProperties(context, type, path) : [];
  });
}

/** Undefined for a type that is no literal. */
export function literalValue(
  { ts, checker }: ProgramContext,
  type: Checked.Type,
): string | number | boolean | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return type.value;
  return type.flags & ts.TypeFlags.BooleanLiteral ? checker.typeToString(type) === "true" : undefined;
}

// What the descriptions of declared types are made of.

export function bare(kind: DeclaredType["kind"], { origin, segments }: Qualifier): DeclaredType {
  return {
    kind,
    origin,
    segments,
    name: segments.at(-1) ?? "",
    isAbstract: false,
    supertypes: () => [],
    superclasses: () => [],
    decidesInstances: () => false,
    annotations: () => [],
    signaturesOf: () => [],
    declares: () => false,
    aliased: () => undefined,
    classReference: () => undefined,
  };
}

/** What a type extends and implements, directly or not, nearest first. It is found when it is first asked for. */
export function ancestry(
  self: () => DeclaredType,
  bases: () => readonly DeclaredType[],
  baseClasses: () => readonly DeclaredType[] = () => [],
): Pick<DeclaredType, "supertypes" | "superclasses"> {
  const closure = (relation: "supertypes" | "superclasses", direct: typeof bases): typeof bases => {
    let all: readonly DeclaredType[] | undefined;
    return () => {
      if (all) return all;
      all = []; // what a circular hierarchy, which is a compile error, finds when it comes round
      const nearest = direct();
      all = [...new Set([...nearest, ...nearest.flatMap((base) => base[relation]())])].filter(
        (base) => base !== self(),
      );
      return all;
    };
  };
  return { supertypes: closure("supertypes", bases), superclasses: closure("superclasses", baseClasses) };
}

export function decidesInstances(classType: Checked.Type): boolean {
  return classType.getProperties().some(({ name }) => name.startsWith("__@hasInstance"));
}
