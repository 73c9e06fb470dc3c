// What a call site calls, as the checker resolves it.
import type * as TS from "typescript";
import type { Flavor } from "../model/join-points.js";
import { type CallSignature, type DeclaredType, type Type } from "../model/types.js";
import { isMemberAccess, unwrap } from "../syntax.js";
import { type Context, originalSymbolAt } from "./context.js";
import { declarationsIn, declaredTypeOf } from "./declared-types.js";
import { flavorOfType } from "./flavor.js";
import { declarationOf, isMember, memberName } from "./functions.js";
import { DeclaredMember, ownerOf } from "./members.js";
import { isInsideCode } from "./names.js";
import { describeType } from "./types.js";

export type Call = TS.CallExpression | TS.NewExpression;

export class Callee extends DeclaredMember {
  override readonly name: string;
  override readonly isConstructor: boolean;
  override readonly declaringType: DeclaredType;
  override readonly owner: DeclaredType;
  /** Undefined for constructors, static methods and plain functions. */
  readonly receiverType: Type | undefined;

  constructor(
    context: Context,
    declaration: TS.Declaration,
    private readonly signature: TS.Signature,
    call: Call,
  ) {
    super(context, declaration, signature.declaration ?? declaration);
    const { ts, checker } = context;
    const callee = unwrap(ts, call.expression);
    const receiver = isMemberAccess(ts, callee) ? callee.expression : undefined;
    // `Date.now` is declared in an interface `DateConstructor`, and `new Sub()` may run the constructor of a base.
    const named = ts.isNewExpression(call)
      ? constructedType(context, signature)
      : receiver && classNamedBy(context, receiver);
    const isInstanceCall = !named && receiver && isMember(ts, declaration) && !this.modifiers.has("static");

    this.isConstructor = ts.isNewExpression(call);
    this.name = this.isConstructor ? "new" : memberName(ts, declaration);
    this.receiverType = isInstanceCall ? describeType(context, checker.getTypeAtLocation(receiver)) : undefined;
    this.owner = this.isConstructor && named ? named : ownerOf(context, declaration);
    this.declaringType = named ?? (this.receiverType && declarationsIn(this.receiverType)[0]) ?? this.owner;
    if (named && !this.isConstructor) (this.modifiers as Set<string>).add("static");
  }

  override overridden(): readonly DeclaredType[] {
    if (!this.receiverType) return [this.owner];
    const receivers = this.receiverType.kind === "union" ? this.receiverType.members : [this.receiverType];
    const types = [...receivers.flatMap(declarationsIn), this.owner];
    return [...new Set(types.flatMap((type) => [type, ...type.supertypes()]))];
  }

  override compilerSignature(): TS.Signature {
    return this.signature;
  }

  protected override overloads(): CallSignature[] {
    return [];
  }

  /** To its caller an async function is one that returns a promise, and a generator one that returns an iterator. */
  protected override findFlavor(): Flavor {
    return this.isConstructor ? "sync" : flavorOfType(this.signatures()[0].returnType());
  }

  override resultType(): Type {
    return this.isConstructor ? this.signatures()[0].returnType() : super.resultType();
  }
}

function constructedType(context: Context, signature: TS.Signature): DeclaredType | undefined {
  return declarationsIn(describeType(context, signature.getReturnType()))[0];
}

function classNamedBy(context: Context, expression: TS.Expression): DeclaredType | undefined {
  const { ts } = context;
  const symbol =
    ts.isIdentifier(expression) || ts.isPropertyAccessExpression(expression)
      ? originalSymbolAt(context, expression)
      : undefined;
  const type = symbol && declaredTypeOf(context, symbol);
  return type?.kind === "class" ? type : undefined;
}

/** Undefined where nothing with a name is called: a callback, or a value of the type `any`. */
export function calleeOf(context: Context, call: Call): Callee | undefined {
  const signature = context.checker.getResolvedSignature(call);
  const declaration = signature && calledDeclaration(context, call, signature);
  return declaration && new Callee(context, declaration, signature, call);
}

function calledDeclaration(context: Context, call: Call, signature: TS.Signature): TS.Declaration | undefined {
  const { ts } = context;
  const node = signature.declaration;
  const callee = unwrap(ts, call.expression);
  const held = originalSymbolAt(
    context,
    ts.isElementAccessExpression(callee) ? callee.argumentExpression : callee,
  )?.valueDeclaration;
  if (ts.isNewExpression(call)) {
    if (!constructedType(context, signature)) return undefined;
    return node && ts.isConstructorDeclaration(node) ? node : (held ?? node);
  }
  if (node && (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isMethodSignature(node)))
    return node;
  const named =
    node && (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) ? declarationOf(ts, node) : undefined;
  if (named) return named;
  if (!node || !held) return undefined;
  const isProperty = isMemberAccess(ts, callee) && (isMember(ts, held) || ts.isParameter(held));
  const isVariable = ts.isVariableDeclaration(held) || ts.isBindingElement(held) || ts.isExportAssignment(held);
  return isProperty || (isVariable && !isInsideCode(ts, held)) ? held : undefined;
}
