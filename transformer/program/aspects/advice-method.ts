// The methods of an aspect, as advice and as the conditions of `if()`.
import type * as TS from "typescript";
import { lazy, memoize } from "../../memo.js";
import type { AdviceMethod, AdviceParameter, ConditionMethod, ThrownValue } from "../../model/aspects.js";
import { isGlobal, type Type } from "../../model/types.js";
import { contains, forEachDescendant, hasModifier, unwrap } from "../../syntax.js";
import { decoratorName } from "../annotations/annotations.js";
import type * as Checked from "../compiler-api/checker.js";
import { mayFallOff, placeOf, type ProgramContext, recordCrossFileRead, symbolAt } from "../context.js";
import { declaredFlavor, flavorOfType, settledType } from "../join-points/members.js";
import { isApi } from "../modules/packages.js";
import { isInsideCode, nameText } from "../names.js";
import { asFilter } from "../types/held-classes.js";
import { describeSignature } from "../types/signatures.js";
import { describeType } from "../types/types.js";
import { isQuiet } from "./quiet.js";
import { sourceOf, splitOf } from "./split-advice.js";

/** Undefined if the symbol is no function. */
export function describeAdviceMethod(context: ProgramContext, symbol: Checked.Symbol): AdviceMethod | undefined {
  const { ts, checker } = context;
  const implementation = symbol.declarations
    ?.filter(ts.isFunctionLike)
    .find((node) => "body" in node && node.body && !ts.isAccessor(node));
  const signature = implementation
    ? checker.getSignatureFromDeclaration(implementation)
    : checker.getTypeOfSymbol(symbol).getCallSignatures()[0];
  if (!signature) return undefined;

  const returned = describeSignature(context, signature).returnType();
  const isGenerator = isGeneratorAdvice(context, signature.declaration, returned);
  const flavor = flavorOfType(returned);
  const declaration = implementation ?? symbol.valueDeclaration;
  const name = declaration && ts.getNameOfDeclaration(declaration);
  return {
    place: name && !name.getSourceFile().isDeclarationFile ? placeOf(name) : undefined,
    parameters: describeParameters(context, signature),
    async: isGenerator ? "no" : ASYNC[flavor],
    isGenerator,
    resultType: () =>
      onlyThrows(context, signature.declaration)
        ? NEVER
        : settledType(context, isGenerator ? "generator" : flavor, returned),
    alwaysThrows: lazy(() => thrownBy(context, signature.declaration)),
    split: memoize((takesJoinPoint: boolean) => splitOf(context, symbol, takesJoinPoint)),
    isQuiet: lazy(() => {
      const source = sourceOf(context, symbol);
      return !!source && isQuiet(context, source.node);
    }),
  };
}

const ASYNC = { sync: "no", open: "maybe", promise: "yes" } as const;

const NEVER: Type = { kind: "primitive", name: "never" };

/** The compiler infers `void` for a method that cannot return, yet it loses no result. */
function onlyThrows(context: ProgramContext, declaration: TS.Node | undefined): boolean {
  const { ts } = context;
  const { body } = (declaration ?? {}) as Partial<TS.FunctionLikeDeclaration>;
  if (!body || !ts.isBlock(body) || mayFallOff(context, body.parent)) return false;
  return !contains(body, ts.isReturnStatement, ts.isFunctionLike);
}

/** Undefined unless every path ends in a `throw`, here or in a function that the last statement calls. */
function thrownBy(context: ProgramContext, declaration: TS.Node | undefined, depth = 0): ThrownValue[] | undefined {
  const { ts, checker } = context;
  const { body } = (declaration ?? {}) as Partial<TS.FunctionLikeDeclaration>;
  if (!body || !ts.isBlock(body) || depth > 3) return undefined;
  recordCrossFileRead(context, body);
  const thrown: ThrownValue[] = [];
  forEachDescendant(body, (node) => {
    if (!ts.isThrowStatement(node)) return ts.isFunctionLike(node) ? "skip" : undefined;
    const value = unwrap(ts, node.expression);
    thrown.push({ type: describeType(context, checker.getTypeAtLocation(value)), isExact: ts.isNewExpression(value) });
    return "skip";
  });
  if (onlyThrows(context, declaration)) return thrown;

  const last = body.statements.at(-1);
  const call = last && (ts.isExpressionStatement(last) || ts.isReturnStatement(last)) ? last.expression : undefined;
  const returnsEarlier = contains(body, (node) => ts.isReturnStatement(node) && node !== last, ts.isFunctionLike);
  if (!call || !ts.isCallExpression(call) || returnsEarlier) return undefined;
  const callee = checker.getResolvedSignature(call)?.declaration;
  const further = callee && !declaredFlavor(context, callee) && thrownBy(context, callee, depth + 1);
  return further ? [...thrown, ...further] : undefined;
}

function isGeneratorAdvice(context: ProgramContext, declaration: TS.Node | undefined, returned: Type): boolean {
  if (declaration && declaredFlavor(context, declaration) === "generator") return true;
  if (returned.kind !== "declared" || !isGlobal(returned.declaration, "Generator")) return false;
  // A .d.ts file drops the `*`. In source, a plain method may return the iterator of a generator join point.
  return !(declaration as TS.FunctionLikeDeclaration | undefined)?.body || returned.alias?.name === "Advised";
}

export function describeParameters(context: ProgramContext, signature: Checked.Signature): AdviceParameter[] {
  const described = describeSignature(context, signature).parameters();
  return signature.parameters.flatMap(({ valueDeclaration }, index) => {
    const parameter = described[index];
    if (!parameter || !valueDeclaration || !context.ts.isParameter(valueDeclaration)) return [];
    const annotationName = (): readonly string[] | undefined => annotationNamedBy(context, valueDeclaration.type);
    const type = lazy(() => asFilter(context, parameter.type(), valueDeclaration.type));
    return { name: parameter.name, type, place: placeOf(valueDeclaration.name), annotationName };
  });
}

/** `Get`, in `Annotation<typeof Get>`. It is read from the syntax, because many decorators share one type. */
function annotationNamedBy(
  context: ProgramContext,
  type: TS.TypeNode | undefined,
  depth = 0,
): readonly string[] | undefined {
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

/** A `@Pointcut` method, as `if()` sees it. */
export function describeCondition(
  context: ProgramContext,
  node: TS.MethodDeclaration,
  signature: Checked.Signature,
  takesJoinPoint: boolean,
): ConditionMethod {
  const { ts } = context;
  return {
    name: nameText(ts, node.name),
    isStatic: hasModifier(ts, node, ts.SyntaxKind.StaticKeyword),
    takesJoinPoint,
    obstacle: obstacleOf(context, node, describeSignature(context, signature).returnType()),
  };
}

function obstacleOf(context: ProgramContext, node: TS.MethodDeclaration, returned: Type): string | undefined {
  const { ts } = context;
  if (ts.isPrivateIdentifier(node.name) || ts.isComputedPropertyName(node.name))
    return "its name is #private or computed. Give it a plain one";
  if (isInsideCode(ts, node.parent)) return "its class is declared in a function. Move that to the top level";
  if (node.asteriskToken || declaredFlavor(context, node) === "async" || flavorOfType(returned) === "promise")
    return "it does not answer at once. Return a boolean, and do what must wait in the advice";
  const isVoid = returned.kind === "primitive" && ["void", "undefined"].includes(returned.name);
  return isVoid ? "it returns nothing. Return a boolean" : undefined;
}
