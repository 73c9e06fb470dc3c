// The seam's checker, filled by TypeScript 7.1's API. Each question is a round trip, so none is asked twice.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { memoize } from "../../../memo.js";
import { hasSyntaxErrors } from "../../../syntax.js";
import { scan } from "../../scan.js";
import type * as Checked from "../checker.js";
import { Answers, type NativeSymbol, type NativeType } from "./answers.js";
import type { Ast, NativeModules, Sync } from "./api.js";
import type { Counterparts } from "./counterparts.js";

const EXPORT_EQUALS = "export=" as Ast.__String;
/** A file that has had this many questions of a kind is likely to have them all. */
const READ_AHEAD_AFTER = 3;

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
  // To the classic compiler, the properties in `module.exports = { Audit }` are exports.
  const exportsOf = (module: Sync.Symbol): readonly Sync.Symbol[] => {
    const whole = /\.[cm]?jsx?$/.test(module.valueDeclaration?.path ?? "") && module.getExports().get(EXPORT_EQUALS);
    const own = checker.getExportsOfModule(module);
    return whole && own.length === 0 ? checker.getTypeOfSymbol(whole).getProperties() : own;
  };
  const isArrayClass = memoize((target: Sync.Type) => checker.isArrayType(target));
  const writtenType = typeOfNode(checker.getTypeFromTypeNode);
  const returnTypes = readingAhead(
    (file) => scan({ ts }, file).functions.flatMap((one) => (one.type && !hasSyntaxErrors(file) ? one.type : [])),
    (nodes) => checker.getTypeAtLocation(nodes.map((node) => counterparts.nativeOf(node) as Ast.Node)).map(type),
  );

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
    getExportsOfModule: ofSymbol((module) => exportsOf(module).map(symbol)),
    getPropertyOfType: (owner, name) => owner.getProperty(name),

    getTypeAtLocation: typeOfNode((node) => checker.getTypeAtLocation(node)),
    getTypeFromTypeNode: (node) => returnTypes(node) ?? writtenType(node),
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
    isArrayType: ofType((one) => one.isTypeReference() && isArrayClass(one.getTarget())),
    isTupleType: ({ native }: NativeType) => native.isTupleType(),
    isTypeAssignableTo: (source: NativeType, target: NativeType) =>
      checker.isTypeAssignableTo(source.native, target.native),
    typeToString: ofType((one) => checker.typeToString(one)),

    getSignatureFromDeclaration: ofNode((node) => signature(checker.getSignatureFromDeclaration(node))),
    getResolvedSignature: ofNode((node) => signature(checker.getResolvedSignature(node))),
    isOptionalParameter: (node) => isOptional(node) ?? false,
  };
}

/** Answers for all the nodes of a kind in a file with one round trip. Undefined for any other, and for the first few. */
function readingAhead<Answer>(
  nodesIn: (file: TS.SourceFile) => readonly TS.Node[],
  ask: (nodes: readonly TS.Node[]) => readonly Answer[],
): (node: TS.Node) => Answer | undefined {
  const tallies = new Map<TS.SourceFile, number>();
  const answersIn = memoize((file: TS.SourceFile) => {
    const nodes = nodesIn(file);
    const answers = ask(nodes);
    return new Map(nodes.map((node, index) => [node, answers[index]]));
  });
  return (node) => {
    const file = node.getSourceFile();
    const tally = (tallies.get(file) ?? 0) + 1;
    tallies.set(file, tally);
    return tally > READ_AHEAD_AFTER ? answersIn(file).get(node) : undefined;
  };
}
