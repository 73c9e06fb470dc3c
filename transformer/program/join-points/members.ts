import type * as TS from "typescript";
import { type Flavor, isGenerator, type Member, type Modifier } from "../../model/join-points.js";
import { type CallSignature, type DeclaredType, isGlobal, type Type, UNKNOWN, VOID } from "../../model/types.js";
import { hasModifier } from "../../syntax.js";
import { annotationsOf } from "../annotations/annotations.js";
import { declaredWith, perChecker, type ProgramContext } from "../context.js";
import { declaredTypeAt, typesAround } from "../types/declared-types.js";
import { declaredSignature, type DescribedSignature, describeSignature } from "../types/signatures.js";
import { describeType, origins } from "../types/types.js";
import { bearersAround, callbackHolder, callbackName, nameAsRoute } from "./callbacks.js";
import { declarationOf, functionAround, isExported, isMember, memberName, modifiersOf } from "./functions.js";

const NO_PARAMETERS: CallSignature = { parameters: () => [], returnType: () => VOID };

/** A declared function, or the implicit constructor of a class. There are many, so they share a prototype. */
export class DeclaredMember implements Member {
  readonly isConstructor: boolean;
  readonly isCallee: boolean = false;
  readonly modifiers: ReadonlySet<Modifier>;
  private knownName: string | undefined;
  private knownOwner: DeclaredType | undefined;
  private knownFlavor: Flavor | undefined;
  private knownOwn: DescribedSignature | undefined;
  private knownSignatures: CallSignature[] | undefined;

  constructor(
    protected readonly context: ProgramContext,
    readonly declaration: TS.Declaration,
    private readonly node: TS.Declaration,
  ) {
    const { ts } = context;
    this.isConstructor = ts.isClassLike(declaration) || ts.isConstructorDeclaration(declaration);
    this.modifiers = modifiersOf(context, declaration, node);
  }

  get name(): string {
    return (this.knownName ??= this.findName());
  }

  protected findName(): string {
    return this.isConstructor ? "new" : memberName(this.context.ts, this.declaration);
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

export function ownerOf(context: ProgramContext, declaration: TS.Declaration): DeclaredType {
  return context.ts.isClassLike(declaration)
    ? declaredTypeAt(context, declaration)
    : typesAround(context, declaration)[0];
}

class Callback extends DeclaredMember {
  override readonly modifiers: ReadonlySet<Modifier>;
  private readonly holder: TS.Declaration | undefined;
  private knownLocalName: string | undefined;

  constructor(context: ProgramContext, node: TS.FunctionLikeDeclaration) {
    super(context, node, node);
    const { ts } = context;
    this.holder = callbackHolder(ts, node);
    const modifiers = modifiersOf(context, this.holder ?? node, node).add("callback");
    if (functionAround(ts, node)) modifiers.add("local");
    else modifiers.delete("local");
    this.modifiers = modifiers;
  }

  /** That may take questions to the checker. */
  protected override findName(): string {
    return nameAsRoute(this.context, this.declaration) ?? this.localName;
  }

  get localName(): string {
    return (this.knownLocalName ??= callbackName(this.context, this.declaration));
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
export function membersAround(context: ProgramContext, node: TS.Node): DeclaredMember[] {
  const outer = functionAround(context.ts, node);
  return outer ? [memberOf(context, outer), ...membersAround(context, outer)] : [];
}

/** What the `async` and `*` on a function say, if it has either. */
export function declaredFlavor({ ts }: ProgramContext, node: TS.Node): Flavor | undefined {
  const isAsync = hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
  if ((node as TS.FunctionLikeDeclaration).asteriskToken) return isAsync ? "asyncGenerator" : "generator";
  return isAsync ? "async" : undefined;
}

/** Whether a value of this type is a promise: never, always, or as only the running program can tell. */
export function flavorOfType(type: Type): "sync" | "open" | "promise" {
  switch (type.kind) {
    case "primitive":
      return "sync";
    case "open":
      return type.constraint && flavorOfType(type.constraint) !== "open" ? constrainedFlavor(type.constraint) : "open";
    case "union": {
      const [first = "sync", ...others] = new Set(type.members.map(flavorOfType));
      return others.length === 0 ? first : "open";
    }
    case "intersection": {
      const flavors = type.members.map(flavorOfType);
      return flavors.includes("promise") ? "promise" : flavors.includes("open") ? "open" : "sync";
    }
    case "declared":
      if ([type.declaration, ...type.declaration.supertypes()].some((base) => isGlobal(base, "Promise")))
        return "promise";
      return isGlobal(type.declaration, "Object") || hasThen(type) ? "open" : "sync";
    case "anonymous":
      return type.form === "empty" || hasThen(type) ? "open" : "sync";
  }
}

function constrainedFlavor(constraint: Type): "sync" | "open" | "promise" {
  return constraint.kind === "anonymous" && constraint.form === "object" ? "open" : flavorOfType(constraint);
}

function hasThen(type: Type): boolean {
  const origin = origins.get(type);
  if (!origin) return false;
  const { ts, checker } = origin.context;
  const present = checker.getNonNullableType(origin.type);
  // Whatever its type arguments are, an instance has the members of its class.
  const isInstance = present.flags & ts.TypeFlags.Object && (present.objectFlags ?? 0) & ts.ObjectFlags.Reference;
  return ((isInstance && present.target) || present).getProperty("then") !== undefined;
}

/** The value that a function of this flavor and return type settles with. */
export function settledType(context: ProgramContext, flavor: Flavor, returned: Type): Type {
  if (isGenerator(flavor)) {
    return (returned.kind === "declared" && returned.typeArguments()[1]) || UNKNOWN;
  }
  const members = returned.kind === "union" ? returned.members : [returned];
  if (flavor !== "async" && !members.some((member) => flavorOfType(member) === "promise")) {
    // Either a native promise or a lazy thenable may stand behind `PromiseLike`.
    return flavor === "open" &&
      members.some((member) => member.kind === "declared" && isGlobal(member.declaration, "PromiseLike"))
      ? UNKNOWN
      : returned;
  }
  const origin = origins.get(returned);
  const awaited = origin && context.checker.getAwaitedType(origin.type);
  return awaited ? describeType(context, awaited) : UNKNOWN;
}
