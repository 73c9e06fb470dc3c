import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import type { CallSignature, Parameter } from "../../model/types.js";
import { valueParameters } from "../../syntax.js";
import { annotationsOf } from "../annotations/annotations.js";
import { type Context, perChecker } from "../context.js";
import { nameText } from "../names.js";
import type * as Checked from "../seam/checker.js";
import { describeType } from "./types.js";
import { asWritten } from "./written-aliases.js";

/** A signature whose types are asked for only when they are needed. */
export interface LazySignature {
  /** The return type, as it is written. */
  readonly written: TS.Node | undefined;
  parameters(): readonly LazyParameter[];
  returnType(): Checked.Type;
}

interface LazyParameter {
  readonly name: string;
  /** A JavaScript function that reads `arguments` is given a rest parameter with no declaration. */
  readonly declaration: TS.Declaration | undefined;
  type(): Checked.Type;
}

export const lazySignature = perChecker(({ checker }, signature: Checked.Signature): LazySignature => ({
  written: signature.declaration?.type,
  parameters: () =>
    signature.parameters.map((symbol) => ({
      name: symbol.name,
      declaration: symbol.valueDeclaration,
      type: () => checker.getTypeOfSymbol(symbol),
    })),
  returnType: () => signature.getReturnType(),
}));

/** In TypeScript, the declaration lists the parameters, and most often has the return type. */
export function declaredSignature(context: Context, node: TS.SignatureDeclaration): LazySignature | undefined {
  const { ts, checker } = context;
  const resolved = lazy(() => {
    const signature = checker.getSignatureFromDeclaration(node);
    return signature && lazySignature(context, signature);
  });
  if (node.flags & ts.NodeFlags.JavaScriptFile) return resolved();
  const written = node.type;
  const whole = (): LazySignature => resolved() as LazySignature;
  return {
    written,
    parameters: () =>
      valueParameters(ts, node).map((declaration, index) => ({
        name: "",
        declaration,
        type: () => (whole().parameters()[index] as LazyParameter).type(),
      })),
    returnType: () =>
      written && !ts.isTypePredicateNode(written) ? checker.getTypeFromTypeNode(written) : whole().returnType(),
  };
}

export function describeSignature(context: Context, signature: Checked.Signature): CallSignature {
  return describeLazySignature(context, lazySignature(context, signature));
}

export const describeLazySignature = perChecker((context, signature: LazySignature): CallSignature => ({
  parameters: lazy(() => signature.parameters().map((parameter) => describeParameter(context, parameter))),
  returnType: lazy(() => asWritten(context, describeType(context, signature.returnType()), signature.written)),
}));

function describeParameter(context: Context, parameter: LazyParameter): Parameter {
  const { ts } = context;
  const declaration =
    parameter.declaration && ts.isParameter(parameter.declaration) ? parameter.declaration : undefined;
  return {
    name: declaration ? nameText(ts, declaration.name) : parameter.name,
    isRest: declaration ? declaration.dotDotDotToken !== undefined : true,
    isOptional: (declaration?.questionToken ?? declaration?.initializer) !== undefined,
    type: lazy(() => asWritten(context, describeType(context, parameter.type()), declaration?.type)),
    annotations: () => (declaration ? annotationsOf(context, declaration) : []),
  };
}
