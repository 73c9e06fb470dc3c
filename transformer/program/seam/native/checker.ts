// The seam's checker, filled by TypeScript 7.1's API. Each question is a round trip, so none is asked twice.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { memoize } from "../../../memo.js";
import type * as Checked from "../checker.js";
import { Answers, type NativeSymbol, type NativeType } from "./answers.js";
import type { Ast, NativeModules, Sync } from "./api.js";
import type { Counterparts } from "./counterparts.js";

export function nativeChecker(
  ts: Compiler,
  { sync }: NativeModules,
  checker: Sync.Checker,
  counterparts: Counterparts,
): Checked.Checker {
  const { symbol, type, signature } = new Answers(ts, sync, counterparts);
  const ofNode = <Node extends Ast.Node, Answer>(ask: (node: Node) => Answer) =>
    memoize((node: TS.Node): Answer | undefined => {
      const native = counterparts.nativeOf(node);
      return native && ask(native as Node);
    });
  const typeOfNode = <Node extends Ast.Node>(ask: (node: Node) => Sync.Type | undefined) => {
    const known = ofNode(ask);
    return (node: TS.Node): NativeType => type(known(node) ?? checker.getAnyType());
  };
  const ofSymbol = <Answer>(ask: (symbol: Sync.Symbol) => Answer) => memoize(({ native }: NativeSymbol) => ask(native));
  const ofType = <Answer>(ask: (type: Sync.Type) => Answer) => memoize(({ native }: NativeType) => ask(native));
  const globalsMeaning = memoize((meaning: number) => memoize((name: string) => checker.resolveName(name, meaning)));
  const parameterSymbols = ofNode(checker.getSymbolsOfParameterPropertyDeclaration);
  const isOptional = ofNode(checker.isOptionalParameter);

  return {
    getOwnSymbol: ofNode((node) => symbol(sync.getSymbol(node))),
    getSymbolAtLocation: ofNode((node) => symbol(checker.getSymbolAtLocation(node))),
    getShorthandAssignmentValueSymbol: ofNode((node) => symbol(checker.getShorthandAssignmentValueSymbol(node))),
    getSymbolsOfParameterPropertyDeclaration(node) {
      const both = parameterSymbols(node);
      return both ? [both.parameter, both.property].map(symbol) : [];
    },
    resolveName: (name, _, meaning) => symbol(globalsMeaning(meaning)(name)),
    getAliasedSymbol: ofSymbol((alias) => symbol(checker.getAliasedSymbol(alias))),
    getExportsOfModule: ofSymbol((module) => checker.getExportsOfModule(module).map(symbol)),
    getPropertyOfType: (owner, name) => owner.getProperty(name),

    getTypeAtLocation: typeOfNode((node) => checker.getTypeAtLocation(node)),
    getTypeFromTypeNode: typeOfNode(checker.getTypeFromTypeNode),
    getContextualType: ofNode((node: Ast.Expression) => type(checker.getContextualType(node))),
    getTypeOfAssignmentPattern: typeOfNode(checker.getTypeOfAssignmentPattern),
    getTypeOfSymbol: ofSymbol((one) => type(checker.getTypeOfSymbol(one))),
    getDeclaredTypeOfSymbol: ofSymbol((one) => type(checker.getDeclaredTypeOfSymbol(one))),

    getApparentType: ofType((one) => type(one.getApparentType())),
    getAwaitedType: ofType((one) => type(checker.getAwaitedType(one))),
    getBaseConstraintOfType: ofType((one) => type(checker.getBaseConstraintOfType(one))),
    getBaseTypeOfLiteralType: ofType((one) => type(checker.getBaseTypeOfLiteralType(one))),
    getNonNullableType: ofType((one) => type(one.isObjectType() ? one : one.getNonNullableType())),
    getTypeArguments: ofType((one) => checker.getTypeArguments(one as Sync.TypeReference).map(type)),
    getIndexInfosOfType: ofType((one) => one.getIndexInfos()),
    isArrayType: ofType((one) => one.isTypeReference() && checker.isArrayType(one)),
    isTupleType: ({ native }: NativeType) => native.isTupleType(),
    isTypeAssignableTo: (source: NativeType, target: NativeType) =>
      checker.isTypeAssignableTo(source.native, target.native),
    typeToString: ofType((one) => checker.typeToString(one)),

    getSignatureFromDeclaration: ofNode((node) => signature(checker.getSignatureFromDeclaration(node))),
    getResolvedSignature: ofNode((node) => signature(checker.getResolvedSignature(node))),
    isOptionalParameter: (node) => isOptional(node) ?? false,
  };
}
