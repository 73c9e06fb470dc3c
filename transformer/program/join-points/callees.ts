// What a call site calls, as the checker resolves it.
import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import type { Flavor, Modifier } from "../../model/join-points.js";
import {
  type CallSignature,
  declarationsIn,
  type DeclaredType,
  isSubtype,
  type Type,
  typeOf,
} from "../../model/types.js";
import { unwrap } from "../../syntax.js";
import { type ProgramContext, originalSymbolAt } from "../context.js";
import { declaredTypeOf } from "../types/declared-types.js";
import type * as Checked from "../compiler-api/checker.js";
import { declarationOf, isMember, isOfAnonymousObject, modifiersOf } from "./functions.js";
import { holdersOf, receiverOf } from "../types/holders.js";
import { DeclaredMember } from "./members.js";
import { isInsideCode } from "../names.js";
import { type DescribedSignature, describeSignature } from "../types/signatures.js";
import { describeType } from "../types/types.js";

export type Call = TS.CallExpression | TS.NewExpression;

export class Callee extends DeclaredMember {
  override readonly isConstructor: boolean;
  override readonly isCallee = true;
  override readonly modifiers: ReadonlySet<Modifier>;
  /** The class that is constructed, or on which a static method is called. */
  private readonly named: DeclaredType | undefined;
  private readonly typeOfTarget: () => Type | undefined;

  constructor(
    context: ProgramContext,
    declaration: TS.Declaration,
    private readonly resolved: Checked.Signature,
    private readonly call: Call,
  ) {
    super(context, declaration, resolved.declaration ?? declaration);
    const { ts } = context;
    const receiver = receiverOf(ts, call);
    const isNew = ts.isNewExpression(call);
    // `Date.now` is declared in an interface `DateConstructor`, and `new Sub()` may run the constructor of a base.
    const named = isNew ? constructedType(context, resolved) : receiver && classNamedBy(context, receiver);
    const isMethod = receiver !== undefined && (isMember(ts, declaration) || isOfAnonymousObject(ts, declaration));

    const modifiers = modifiersOf(context, declaration, resolved.declaration);
    if (isNew || isMethod) modifiers.delete("local");
    if (named && !isNew) modifiers.add("static");
    this.modifiers = modifiers;
    this.isConstructor = isNew;
    this.named = named;
    const isOnInstance = isMethod && !isNew && !modifiers.has("static");
    this.typeOfTarget = lazy(() => (isOnInstance ? this.typeOfReceiver(receiver) : undefined));
  }

  override get owner(): DeclaredType {
    return (this.isConstructor && this.named) || super.owner;
  }

  override get declaringType(): DeclaredType {
    return this.named ?? (this.receiverType && declarationsIn(this.receiverType)[0]) ?? this.owner;
  }

  /** Undefined for constructors, static methods and plain functions. */
  get receiverType(): Type | undefined {
    return this.typeOfTarget();
  }

  private typeOfReceiver(receiver: TS.Expression): Type {
    const type = describeType(this.context, this.context.checker.getTypeAtLocation(receiver));
    return this.owner.kind === "object" && type.kind === "anonymous" ? typeOf(this.owner) : type;
  }

  /** The types from the receiver's up to the one that declares the method, those above that, and its holders. */
  override overridden(): readonly DeclaredType[] {
    const { owner, receiverType } = this;
    if (this.isConstructor) return [];
    const holders = holdersOf(this.context, this.call);
    if (!receiverType) return [owner, ...holders];
    const receivers = (receiverType.kind === "union" ? receiverType.members : [receiverType]).flatMap(declarationsIn);
    const isBetween = (type: DeclaredType): boolean => receivers.length > 1 || isSubtype(type, owner);
    const between = receivers.flatMap((type) => type.supertypes()).filter(isBetween);
    return [...new Set([...receivers, ...between, owner, ...owner.supertypes(), ...holders])];
  }

  protected override findSignature(): DescribedSignature {
    return describeSignature(this.context, this.resolved);
  }

  protected override overloads(): CallSignature[] {
    return [];
  }

  /** To its caller an async function is one that returns a promise, and a generator one that returns an iterator. */
  protected override findFlavor(): Flavor {
    return this.isConstructor ? "sync" : this.flavorOfResult();
  }

  override resultType(): Type {
    return this.isConstructor ? this.signature().returnType() : super.resultType();
  }
}

function constructedType(context: ProgramContext, signature: Checked.Signature): DeclaredType | undefined {
  return declarationsIn(describeType(context, signature.getReturnType()))[0];
}

function classNamedBy(context: ProgramContext, expression: TS.Expression): DeclaredType | undefined {
  const { ts } = context;
  const symbol =
    ts.isIdentifier(expression) || ts.isPropertyAccessExpression(expression)
      ? originalSymbolAt(context, expression)
      : undefined;
  const type = symbol && declaredTypeOf(context, symbol);
  return type?.kind === "class" ? type : undefined;
}

/** Undefined where nothing with a name is called: a callback, or a value of the type `any`. */
export function calleeOf(context: ProgramContext, call: Call): Callee | undefined {
  const signature = context.checker.getResolvedSignature(call);
  const declaration = signature && calledDeclaration(context, call, signature);
  return declaration && new Callee(context, declaration, signature, call);
}

function calledDeclaration(
  context: ProgramContext,
  call: Call,
  signature: Checked.Signature,
): TS.Declaration | undefined {
  const { ts } = context;
  const node = signature.declaration;
  if (ts.isNewExpression(call)) {
    if (!constructedType(context, signature)) return undefined;
    return node && ts.isConstructorDeclaration(node) ? node : (writtenCallee(context, call) ?? node);
  }
  if (!node) return undefined;
  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isMethodSignature(node)) return node;
  const held = ts.isArrowFunction(node) || ts.isFunctionExpression(node) ? declarationOf(ts, node) : undefined;
  return held ?? holderOfCallable(context, call);
}

/** The declaration of the name that the call is written with. */
function writtenCallee(context: ProgramContext, call: Call): TS.Declaration | undefined {
  const { ts } = context;
  const callee = unwrap(ts, call.expression);
  const name = ts.isElementAccessExpression(callee) ? callee.argumentExpression : callee;
  return originalSymbolAt(context, name)?.valueDeclaration;
}

/** A value that only has a function's type is named after the property or the module-level variable that holds it. */
function holderOfCallable(context: ProgramContext, call: Call): TS.Declaration | undefined {
  const { ts } = context;
  const holder = writtenCallee(context, call);
  if (!holder) return undefined;
  if (receiverOf(ts, call) && isMember(ts, holder)) return holder;
  const isVariable = ts.isVariableDeclaration(holder) || ts.isBindingElement(holder) || ts.isExportAssignment(holder);
  return isVariable && !isInsideCode(ts, holder) ? holder : undefined;
}
