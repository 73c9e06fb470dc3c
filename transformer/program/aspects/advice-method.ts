import type * as TS from "typescript";
import type { AdviceMethod, AdviceParameter } from "../../model/aspects.js";
import { isGlobal } from "../../model/types.js";
import { decoratorName } from "../annotations.js";
import { type Context, placeOf, symbolAt } from "../context.js";
import { flavorOfType, settledType } from "../flavor.js";
import { isApi } from "../packages.js";
import { describeSignature } from "../types.js";

/** Undefined if the symbol is no function. */
export function describeAdviceMethod(context: Context, symbol: TS.Symbol): AdviceMethod | undefined {
  const { ts, checker } = context;
  const implementation = symbol.declarations
    ?.filter(ts.isFunctionLike)
    .find((node) => "body" in node && node.body && !ts.isAccessor(node));
  const signature = implementation
    ? checker.getSignatureFromDeclaration(implementation)
    : checker.getTypeOfSymbol(symbol).getCallSignatures()[0];
  if (!signature) return undefined;

  const returned = describeSignature(context, signature).returnType();
  const declaration = signature.declaration as TS.FunctionLikeDeclaration | undefined;
  // Declarations drop the `*`. In source, a plain method may return the iterator of a generator join point.
  const isTypedAsGenerator = returned.kind === "declared" && isGlobal(returned.declaration, "Generator");
  const isGenerator =
    isTypedAsGenerator && (!declaration?.body || !!declaration.asteriskToken || returned.alias?.name === "Advised");
  const flavor = flavorOfType(returned);
  return {
    parameters: describeParameters(context, signature),
    async: flavor === "promise" ? "yes" : flavor === "open" ? "maybe" : "no",
    isGenerator:
      isGenerator ||
      (!!declaration?.asteriskToken &&
        !ts.getModifiers(declaration)?.some(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword)),
    resultType: () => settledType(context, isGenerator ? "generator" : flavor, returned),
  };
}

export function describeParameters(context: Context, signature: TS.Signature): AdviceParameter[] {
  const described = describeSignature(context, signature).parameters();
  return signature.parameters.flatMap(({ valueDeclaration }, index) => {
    const parameter = described[index];
    if (!parameter || !valueDeclaration || !context.ts.isParameter(valueDeclaration)) return [];
    const annotationName = (): readonly string[] | undefined => annotationNamedBy(context, valueDeclaration.type);
    return { name: parameter.name, type: parameter.type, place: placeOf(valueDeclaration.name), annotationName };
  });
}

/** `Get`, in `Annotation<typeof Get>`. It is read from the syntax, because many decorators share one type. */
function annotationNamedBy(context: Context, type: TS.TypeNode | undefined, depth = 0): readonly string[] | undefined {
  const { ts } = context;
  if (!type || depth > 10) return undefined;
  if (ts.isTypeQueryNode(type)) return depth > 0 ? decoratorName(context, type.exprName) : undefined;
  const symbol = ts.isTypeReferenceNode(type)
    ? symbolAt(context, type.typeName)
    : ts.isImportTypeNode(type) && type.qualifier && symbolAt(context, type.qualifier);
  if (!symbol) return undefined;
  const inner = isApi(context, symbol)
    ? (type as TS.TypeReferenceNode).typeArguments?.[0]
    : symbol.declarations?.find(ts.isTypeAliasDeclaration)?.type;
  return annotationNamedBy(context, inner, depth + 1);
}
