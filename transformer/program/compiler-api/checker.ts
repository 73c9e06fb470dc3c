// All that program/ may ask about types. The names are the classic compiler's, whose own objects fit as they are.
import type * as TS from "typescript";

export interface Symbol {
  readonly name: string;
  readonly escapedName: TS.__String;
  readonly flags: TS.SymbolFlags;
  readonly declarations?: readonly TS.Declaration[] | undefined;
  readonly valueDeclaration?: TS.Declaration | undefined;
  readonly members?: SymbolTable | undefined;
  readonly exports?: SymbolTable | undefined;
}

export interface SymbolTable {
  get(name: TS.__String): Symbol | undefined;
}

export interface Type {
  readonly flags: TS.TypeFlags;
  /** Of an object type. */
  readonly objectFlags?: TS.ObjectFlags | undefined;
  readonly aliasSymbol?: Symbol | undefined;
  readonly aliasTypeArguments?: readonly Type[] | undefined;
  /** The class or interface of which it is an instance. */
  readonly target?: Generic | undefined;
  getSymbol(): Symbol | undefined;
  getProperty(name: string): Symbol | undefined;
  getProperties(): readonly Symbol[];
  getCallSignatures(): readonly Signature[];
  getConstructSignatures(): readonly Signature[];
  getNumberIndexType(): Type | undefined;
  isUnion(): this is Combination;
  isIntersection(): this is Combination;
  isStringLiteral(): this is Literal<string>;
  isNumberLiteral(): this is Literal<number>;
}

export interface Generic extends Type {
  readonly outerTypeParameters?: readonly Type[] | undefined;
  readonly localTypeParameters?: readonly Type[] | undefined;
}

export interface Combination extends Type {
  readonly types: readonly Type[];
}

export interface Literal<Value> extends Type {
  readonly value: Value;
}

export interface Signature {
  readonly declaration?: TS.SignatureDeclaration | TS.JSDocSignature | undefined;
  readonly parameters: readonly Symbol[];
  getReturnType(): Type;
}

/** One type, symbol or signature is always the same object. */
export interface Checker {
  /** The symbol that a declaration makes, before any other is merged with it. */
  getOwnSymbol(declaration: TS.Node): Symbol | undefined;
  getSymbolAtLocation(node: TS.Node): Symbol | undefined;
  getShorthandAssignmentValueSymbol(property: TS.Node): Symbol | undefined;
  /** The parameter, and the property. */
  getSymbolsOfParameterPropertyDeclaration(parameter: TS.ParameterDeclaration, name: string): readonly Symbol[];
  resolveName(name: string, location: undefined, meaning: TS.SymbolFlags, excludeGlobals: false): Symbol | undefined;
  getAliasedSymbol(alias: Symbol): Symbol;
  getExportsOfModule(module: Symbol): readonly Symbol[];
  getPropertyOfType(type: Type, name: string): Symbol | undefined;

  getTypeAtLocation(node: TS.Node): Type;
  getTypeFromTypeNode(node: TS.TypeNode): Type;
  getContextualType(expression: TS.Expression): Type | undefined;
  getTypeOfAssignmentPattern(pattern: TS.AssignmentPattern): Type;
  getTypeOfSymbol(symbol: Symbol): Type;
  getDeclaredTypeOfSymbol(symbol: Symbol): Type;

  getApparentType(type: Type): Type;
  getAwaitedType(type: Type): Type | undefined;
  getBaseConstraintOfType(type: Type): Type | undefined;
  getBaseTypeOfLiteralType(type: Type): Type;
  getNonNullableType(type: Type): Type;
  getTypeArguments(type: Type): readonly Type[];
  getIndexInfosOfType(type: Type): readonly unknown[];
  isArrayType(type: Type): boolean;
  isTupleType(type: Type): boolean;
  isTypeAssignableTo(source: Type, target: Type): boolean;
  typeToString(type: Type): string;

  getSignatureFromDeclaration(declaration: TS.SignatureDeclaration): Signature | undefined;
  getResolvedSignature(call: TS.CallLikeExpression): Signature | undefined;
  isOptionalParameter(parameter: TS.ParameterDeclaration): boolean;
}
