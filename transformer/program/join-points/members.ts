import type * as TS from "typescript";
import type { Flavor, Member, Modifier } from "../../model/join-points.js";
import { type CallSignature, type DeclaredType, type Type, VOID } from "../../model/types.js";
import { annotationsOf } from "../annotations/annotations.js";
import { type Context, declaredWith, perChecker } from "../context.js";
import { declaredTypeAt, typesAround } from "../types/declared-types.js";
import { declaredFlavor, flavorOfType, settledType } from "./flavor.js";
import { bearersAround, callbackHolder, callbackName } from "./callbacks.js";
import { declarationOf, functionAround, isExported, isMember, memberName, modifiersOf } from "./functions.js";
import { declaredSignature, type DescribedSignature, describeSignature } from "../types/signatures.js";
import { describeType } from "../types/types.js";

const NO_PARAMETERS: CallSignature = { parameters: () => [], returnType: () => VOID };

/** A declared function, or the implicit constructor of a class. There are many, so they share a prototype. */
export class DeclaredMember implements Member {
  readonly name: string;
  readonly isConstructor: boolean;
  readonly isCallee: boolean = false;
  readonly modifiers: ReadonlySet<Modifier>;
  private knownOwner: DeclaredType | undefined;
  private knownFlavor: Flavor | undefined;
  private knownOwn: DescribedSignature | undefined;
  private knownSignatures: CallSignature[] | undefined;

  constructor(
    protected readonly context: Context,
    readonly declaration: TS.Declaration,
    private readonly node: TS.Declaration,
  ) {
    const { ts } = context;
    this.name = memberName(ts, declaration);
    this.isConstructor = ts.isClassLike(declaration) || ts.isConstructorDeclaration(declaration);
    this.modifiers = modifiersOf(context, declaration, node);
  }

  get owner(): DeclaredType {
    return (this.knownOwner ??= ownerOf(this.context, this.declaration));
  }

  get declaringType(): DeclaredType {
    return this.owner;
  }

  /** Whether it runs on an instance. */
  get hasTarget(): boolean {
    return this.isConstructor || (isMember(this.context.ts, this.declaration) && !this.modifiers.has("static"));
  }

  isExported(): boolean {
    return isExported(this.context, this.declaration);
  }

  overridden(): readonly DeclaredType[] {
    return this.hasTarget && !this.isConstructor && !this.modifiers.has("private") ? this.owner.supertypes() : [];
  }

  /** The one that runs. */
  ownSignature(): DescribedSignature | undefined {
    return (this.knownOwn ??= this.findSignature());
  }

  protected findSignature(): DescribedSignature | undefined {
    const { context, node } = this;
    const { ts, checker } = context;
    if (!ts.isClassLike(node)) return declaredSignature(context, node as TS.SignatureDeclaration);
    const symbol = checker.getOwnSymbol(node);
    const [signature] = symbol ? checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
    return signature && describeSignature(context, signature);
  }

  signature(): CallSignature {
    return this.ownSignature() ?? NO_PARAMETERS;
  }

  signatures(): readonly CallSignature[] {
    return (this.knownSignatures ??= [this.signature(), ...this.overloads(this.signature())]);
  }

  protected overloads(own: CallSignature): CallSignature[] {
    const { ts } = this.context;
    // An implicit constructor takes what its base takes. It is `new()` too, if that can be nothing.
    if (ts.isClassLike(this.node)) return own.parameters().every(({ isOptional }) => isOptional) ? [NO_PARAMETERS] : [];
    return declaredWith(this.context, this.node)
      .filter(
        (other): other is TS.SignatureDeclaration =>
          other !== this.node && other.kind === this.node.kind && ts.isFunctionLike(other),
      )
      .flatMap((overload) => declaredSignature(this.context, overload) ?? []);
  }

  annotations(): ReturnType<Member["annotations"]> {
    const { ts } = this.context;
    if (ts.isClassLike(this.declaration)) return [];
    return this.annotated().flatMap((declaration) => annotationsOf(this.context, declaration));
  }

  /** The JSDoc of an overloaded function stands on its overloads, and a decorator serves both accessors of a pair. */
  private annotated(): readonly TS.Node[] {
    const { ts } = this.context;
    // A library's `@deprecated` is about one overload.
    if (this.declaration.getSourceFile().isDeclarationFile) return [this.declaration];
    const all = declaredWith(this.context, this.declaration);
    const others = all.filter((other) => other !== this.declaration && ts.isFunctionLike(other));
    return [this.declaration, ...others, ...bearersAround(ts, this.declaration)];
  }

  flavor(): Flavor {
    return (this.knownFlavor ??= this.findFlavor());
  }

  protected findFlavor(): Flavor {
    if (this.isConstructor || this.modifiers.has("set")) return "sync";
    return declaredFlavor(this.context, this.node) ?? this.flavorOfResult();
  }

  /** Which aliases the type is written with is no matter here, and would take further questions. */
  protected flavorOfResult(): Flavor {
    const returned = this.ownSignature()?.checkedReturnType();
    return returned ? flavorOfType(describeType(this.context, returned)) : "sync";
  }

  resultType(): Type {
    if (this.isConstructor || this.modifiers.has("set")) return VOID;
    return settledType(this.context, this.flavor(), this.signature().returnType());
  }
}

export function ownerOf(context: Context, declaration: TS.Declaration): DeclaredType {
  return context.ts.isClassLike(declaration)
    ? declaredTypeAt(context, declaration)
    : typesAround(context, declaration)[0];
}

class Callback extends DeclaredMember {
  override readonly name: string;
  override readonly modifiers: ReadonlySet<Modifier>;
  private readonly holder: TS.Declaration | undefined;

  constructor(context: Context, node: TS.FunctionLikeDeclaration) {
    super(context, node, node);
    const { ts } = context;
    this.name = callbackName(context, node);
    this.holder = callbackHolder(ts, node);
    const modifiers = modifiersOf(context, this.holder ?? node, node).add("callback");
    if (functionAround(ts, node)) modifiers.add("local");
    else modifiers.delete("local");
    this.modifiers = modifiers;
  }

  override isExported(): boolean {
    return this.holder !== undefined && isExported(this.context, this.holder);
  }
}

export const memberOf = perChecker(
  (context, node: TS.FunctionLikeDeclaration | TS.ClassLikeDeclaration): DeclaredMember => {
    const { ts } = context;
    if (ts.isClassLike(node)) return new DeclaredMember(context, node, node);
    const declaration = declarationOf(ts, node);
    return declaration ? new DeclaredMember(context, declaration, node) : new Callback(context, node);
  },
);

/** The functions that `node` is written in, innermost first. */
export function membersAround(context: Context, node: TS.Node): DeclaredMember[] {
  const outer = functionAround(context.ts, node);
  return outer ? [memberOf(context, outer), ...membersAround(context, outer)] : [];
}
