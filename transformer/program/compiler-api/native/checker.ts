// The checker, implemented with TypeScript 7.1's API.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { memoize } from "../../../memo.js";
import type * as Checked from "../checker.js";
import { NativeObjects, type NativeSymbol, type NativeType } from "./answers.js";
import type { Ast, NativeModules, Sync } from "./api.js";
import type { Counterparts } from "./counterparts.js";
import { cousinsOf, ReadAhead, type Request } from "./read-ahead.js";

const EXPORT_EQUALS = "export=" as Ast.__String;

export function nativeChecker(
  { ts, modules: { sync }, api }: { ts: Compiler; modules: NativeModules; api: Sync.API },
  checker: Sync.Checker,
  counterparts: Counterparts,
): Checked.Checker {
  const ahead = new ReadAhead(api);
  const { symbol, type, signature } = new NativeObjects(ts, sync, counterparts, ahead);

  /** The answer is `wrap(undefined)` for a node that has no counterpart. */
  const ofNode = <Node extends Ast.Node, Native, Answer>(
    request: (node: Node) => Request<Native | undefined>,
    wrap: (native: Native | undefined) => Answer,
  ): ((node: TS.Node) => Answer) => {
    const ask = ahead.questionAlong<TS.Node, Native | undefined>(
      function* (node) {
        const native = counterparts.nativeOf(node);
        return native && (yield* request(native as Node));
      },
      (node) => cousinsOf(ts, node),
    );
    return (node) => wrap(ask(node));
  };
  const of = <Subject extends object, Native, Answer>(
    request: (subject: Subject) => Request<Native>,
    wrap: (native: Native) => Answer,
    fit?: (subject: Subject) => boolean,
  ): ((subject: Checked.Symbol | Checked.Type) => Answer) => {
    const ask = ahead.question(request, fit);
    return (subject) => wrap(ask((subject as NativeSymbol | NativeType).native as Subject));
  };
  const typeOrAny = (native: Sync.Type | undefined): NativeType => type(native ?? checker.getAnyType());
  const typeIfAny = (native: Sync.Type | undefined): NativeType | undefined => type(native);
  const itself = <Answer>(answer: Answer): Answer => answer;

  const globalsMeaning = memoize((meaning: number) => memoize((name: string) => checker.resolveName(name, meaning)));
  const isArrayClass = of(checker.isArrayType.gen, itself);
  const withoutNull = of(checker.getNonNullableType.gen, typeOrAny);

  /** To the classic compiler, the properties in `module.exports = { Audit }` are exports. */
  const exportsOf = ({ native: module }: NativeSymbol): readonly Sync.Symbol[] => {
    const whole = /\.[cm]?jsx?$/.test(module.valueDeclaration?.path ?? "") && module.getExports().get(EXPORT_EQUALS);
    const own = checker.getExportsOfModule(module);
    return whole && own.length === 0 ? checker.getTypeOfSymbol(whole).getProperties() : own;
  };

  return {
    getOwnSymbol: ofNode((node) => sync.getSymbol.gen(node), symbol),
    getSymbolAtLocation: ofNode((node) => checker.getSymbolAtLocation.gen(node), symbol),
    getShorthandAssignmentValueSymbol: ofNode(checker.getShorthandAssignmentValueSymbol.gen, symbol),
    getSymbolsOfParameterPropertyDeclaration: ofNode(checker.getSymbolsOfParameterPropertyDeclaration.gen, (both) =>
      both ? [both.parameter, both.property].map(symbol) : [],
    ),
    resolveName: (name, _, meaning) => symbol(globalsMeaning(meaning)(name)),
    getAliasedSymbol: of(
      checker.getAliasedSymbol.gen,
      (native) => symbol(native),
      ({ flags }) => !!(flags & sync.SymbolFlags.Alias),
    ),
    getExportsOfModule: memoize((module: NativeSymbol) => exportsOf(module).map(symbol)),
    getPropertyOfType: (owner, name) => owner.getProperty(name),

    getTypeAtLocation: ofNode((node) => checker.getTypeAtLocation.gen(node), typeOrAny),
    getTypeFromTypeNode: ofNode(checker.getTypeFromTypeNode.gen, typeOrAny),
    getContextualType: ofNode(checker.getContextualType.gen, typeIfAny),
    getTypeOfAssignmentPattern: ofNode(checker.getTypeOfAssignmentPattern.gen, typeOrAny),
    getTypeOfSymbol: of((one: Sync.Symbol) => checker.getTypeOfSymbol.gen(one), typeOrAny),
    getDeclaredTypeOfSymbol: of(checker.getDeclaredTypeOfSymbol.gen, typeOrAny),

    getApparentType: of(checker.getApparentType.gen, typeOrAny),
    getAwaitedType: of(checker.getAwaitedType.gen, typeIfAny),
    getBaseConstraintOfType: of(checker.getBaseConstraintOfType.gen, typeIfAny),
    getBaseTypeOfLiteralType: of(checker.getBaseTypeOfLiteralType.gen, typeOrAny),
    getNonNullableType: (one: NativeType) => (one.native.isObjectType() ? one : withoutNull(one)),
    getTypeArguments: of(
      checker.getTypeArguments.gen,
      (types) => types.map(type),
      (one) => one.isTypeReference(),
    ),
    getIndexInfosOfType: of(checker.getIndexInfosOfType.gen, itself),
    isArrayType: ({ target }) => !!target && isArrayClass(target),
    isTupleType: ({ native }: NativeType) => native.isTupleType(),
    isTypeAssignableTo: (source: NativeType, target: NativeType) =>
      checker.isTypeAssignableTo(source.native, target.native),
    typeToString: of((one: Sync.Type) => checker.typeToString.gen(one), itself),

    getSignatureFromDeclaration: ofNode(checker.getSignatureFromDeclaration.gen, signature),
    getResolvedSignature: ofNode(checker.getResolvedSignature.gen, signature),
    isOptionalParameter: ofNode(checker.isOptionalParameter.gen, Boolean),
  };
}
