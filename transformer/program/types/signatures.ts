import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import type { CallSignature, Parameter, Type } from "../../model/types.js";
import { valueParameters } from "../../syntax.js";
import { type ProgramContext, perChecker } from "../context.js";
import { nameText } from "../names.js";
import type * as Checked from "../compiler-api/checker.js";
import { asWritten, describeType } from "./types.js";

/** Its types are asked for only when they are needed. There are many, so they share a prototype. */
export abstract class DescribedSignature implements CallSignature {
  #parameters: readonly Parameter[] | undefined;
  #returnType: Type | undefined;

  constructor(
    protected readonly context: ProgramContext,
    /** The return type, as it is written. */
    readonly written: TS.Node | undefined,
  ) {}

  abstract checkedParameters(): readonly CheckedParameter[];
  abstract checkedReturnType(): Checked.Type;

  parameters(): readonly Parameter[] {
    return (this.#parameters ??= this.checkedParameters().map((one) => describeParameter(this.context, one)));
  }

  returnType(): Type {
    const { context, written } = this;
    return (this.#returnType ??= asWritten(context, describeType(context, this.checkedReturnType()), written));
  }
}

interface CheckedParameter {
  readonly name: string;
  /** A JavaScript function that reads `arguments` is given a rest parameter with no declaration. */
  readonly declaration: TS.Declaration | undefined;
  type(): Checked.Type;
}

class ResolvedSignature extends DescribedSignature {
  constructor(
    context: ProgramContext,
    private readonly signature: Checked.Signature,
  ) {
    super(context, signature.declaration?.type);
  }

  checkedParameters(): CheckedParameter[] {
    return this.signature.parameters.map((symbol) => ({
      name: symbol.name,
      declaration: symbol.valueDeclaration,
      type: () => this.context.checker.getTypeOfSymbol(symbol),
    }));
  }

  checkedReturnType(): Checked.Type {
    return this.signature.getReturnType();
  }
}

/** In TypeScript, the declaration lists the parameters, and most often has the return type. */
class WrittenSignature extends DescribedSignature {
  constructor(
    context: ProgramContext,
    private readonly node: TS.SignatureDeclaration,
  ) {
    super(context, node.type);
  }

  checkedParameters(): CheckedParameter[] {
    return valueParameters(this.context.ts, this.node).map((declaration, index) => ({
      name: "",
      declaration,
      type: () => this.context.checker.getTypeOfSymbol(this.#resolved.parameters[index] as Checked.Symbol),
    }));
  }

  checkedReturnType(): Checked.Type {
    const { ts, checker } = this.context;
    const { type } = this.node;
    return type && !ts.isTypePredicateNode(type) ? checker.getTypeFromTypeNode(type) : this.#resolved.getReturnType();
  }

  get #resolved(): Checked.Signature {
    return this.context.checker.getSignatureFromDeclaration(this.node) as Checked.Signature;
  }
}

export const describeSignature = perChecker(
  (context, signature: Checked.Signature): DescribedSignature => new ResolvedSignature(context, signature),
);

export function declaredSignature(
  context: ProgramContext,
  node: TS.SignatureDeclaration,
): DescribedSignature | undefined {
  if (!(node.flags & context.ts.NodeFlags.JavaScriptFile)) return new WrittenSignature(context, node);
  const signature = context.checker.getSignatureFromDeclaration(node);
  return signature && describeSignature(context, signature);
}

function describeParameter(context: ProgramContext, parameter: CheckedParameter): Parameter {
  const { ts } = context;
  const declaration =
    parameter.declaration && ts.isParameter(parameter.declaration) ? parameter.declaration : undefined;
  return {
    name: declaration ? nameText(ts, declaration.name) : parameter.name,
    isRest: declaration ? declaration.dotDotDotToken !== undefined : true,
    isOptional: (declaration?.questionToken ?? declaration?.initializer) !== undefined,
    type: lazy(() => asWritten(context, describeType(context, parameter.type()), declaration?.type)),
    annotations: () => (declaration ? context.build.annotationsOf(context, declaration) : []),
  };
}
