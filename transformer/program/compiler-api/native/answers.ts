// The native checker's symbols, types and signatures, in the shape that `Checker` gives them.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { memoize } from "../../../memo.js";
import type * as Checked from "../checker.js";
import type { NativeModules, Sync } from "./api.js";
import type { Counterparts } from "./counterparts.js";
import type { ReadAhead } from "./read-ahead.js";

/** Makes one object for each of the native checker's. */
export class NativeObjects {
  readonly ask: Questions;
  readonly symbolFlags: (flags: number) => number;
  readonly typeFlags: (flags: number) => number;
  readonly objectFlags: (flags: number) => number;

  constructor(
    ts: Compiler,
    sync: NativeModules["sync"],
    private readonly counterparts: Counterparts,
    ahead: ReadAhead,
  ) {
    this.ask = questions(ahead);
    this.symbolFlags = renumbering(sync.SymbolFlags, ts.SymbolFlags);
    this.typeFlags = renumbering(sync.TypeFlags, ts.TypeFlags);
    this.objectFlags = renumbering(sync.ObjectFlags, ts.ObjectFlags);
  }

  readonly symbol = wrapping((native: Sync.Symbol) => new NativeSymbol(native, this));
  readonly type = wrapping((native: Sync.Type) => new NativeType(native, this));
  readonly signature = wrapping((native: Sync.Signature) => new NativeSignature(native, this));

  readonly declaration = wrapping(
    (handle: Sync.NodeHandle) => this.counterparts.classicOf(handle) as TS.Declaration | undefined,
  );
}

/** What is asked of many types or signatures in a row. */
interface Questions {
  symbol(type: Sync.Type): Sync.Symbol | undefined;
  members(union: Sync.UnionType): readonly Sync.Type[];
  target(type: Sync.TypeReference): Sync.Type;
  callSignatures(type: Sync.Type): readonly Sync.Signature[];
  property(name: string): (type: Sync.Type) => Sync.Symbol | undefined;
  parameters(signature: Sync.Signature): readonly Sync.Symbol[];
  returnType(signature: Sync.Signature): Sync.Type;
}

function questions(ahead: ReadAhead): Questions {
  return {
    symbol: ahead.question((type) => type.getSymbol.gen()),
    members: ahead.question((union) => union.getTypes.gen()),
    target: ahead.question(
      (type) => type.getTarget.gen(),
      (type) => type.isTypeReference(),
    ),
    callSignatures: ahead.question((type) => type.getCallSignatures.gen()),
    property: memoize((name) => ahead.question((type) => type.getProperty.gen(name))),
    parameters: ahead.question((signature) => signature.getParameters.gen()),
    returnType: ahead.question((signature) => signature.getReturnType.gen()),
  };
}

/** Undefined stays undefined. */
type Wrap<Native, Wrapped> = <Given extends Native | undefined>(
  native: Given,
) => Given extends Native ? Wrapped : undefined;

function wrapping<Native, Wrapped>(wrap: (native: Native) => Wrapped): Wrap<Native, Wrapped> {
  return memoize((native: Native | undefined) => native && wrap(native)) as Wrap<Native, Wrapped>;
}

/** Flags keep their names from one compiler to the other, and not all their numbers. */
function renumbering(from: object, to: object): (flags: number) => number {
  const bits = Object.entries(from).filter(([name, bit]) => bit > 0 && (bit & (bit - 1)) === 0 && name in to);
  return memoize((flags) => bits.reduce((all, [name, bit]) => (flags & bit ? all | Reflect.get(to, name) : all), 0));
}

export class NativeSymbol implements Checked.Symbol {
  readonly name: string;
  readonly escapedName: TS.__String;
  readonly flags: TS.SymbolFlags;
  #declarations: readonly TS.Declaration[] | undefined;

  constructor(
    readonly native: Sync.Symbol,
    private readonly answers: NativeObjects,
  ) {
    this.name = native.name;
    this.escapedName = native.escapedName as string as TS.__String;
    this.flags = answers.symbolFlags(native.flags);
  }

  get declarations(): readonly TS.Declaration[] {
    return (this.#declarations ??= this.native.declarations.flatMap((one) => this.answers.declaration(one) ?? []));
  }

  get valueDeclaration(): TS.Declaration | undefined {
    return this.answers.declaration(this.native.valueDeclaration);
  }

  get members(): Checked.SymbolTable {
    return this.#table(this.native.getMembers());
  }

  get exports(): Checked.SymbolTable {
    return this.#table(this.native.getExports());
  }

  #table(symbols: ReadonlyMap<unknown, Sync.Symbol>): Checked.SymbolTable {
    return { get: (name) => this.answers.symbol(symbols.get(name)) };
  }
}

export class NativeType implements Checked.Type {
  readonly flags: TS.TypeFlags;
  readonly objectFlags: TS.ObjectFlags;

  constructor(
    readonly native: Sync.Type,
    private readonly answers: NativeObjects,
  ) {
    this.flags = answers.typeFlags(native.flags);
    this.objectFlags = native.isObjectType() ? answers.objectFlags(native.objectFlags) : (0 as TS.ObjectFlags);
  }

  get value(): unknown {
    return (this.native as Sync.LiteralType).value;
  }

  get types(): NativeType[] {
    return this.#each(this.answers.ask.members(this.native as Sync.UnionType));
  }

  get aliasSymbol(): NativeSymbol | undefined {
    return this.answers.symbol(this.native.getAliasSymbol());
  }

  get aliasTypeArguments(): NativeType[] | undefined {
    return this.#ifAny(this.native.getAliasTypeArguments());
  }

  get target(): NativeType | undefined {
    return this.native.isTypeReference() ? this.answers.type(this.answers.ask.target(this.native)) : undefined;
  }

  get outerTypeParameters(): NativeType[] | undefined {
    return this.native.isClassOrInterface() ? this.#ifAny(this.native.getOuterTypeParameters()) : undefined;
  }

  get localTypeParameters(): NativeType[] | undefined {
    return this.native.isClassOrInterface() ? this.#ifAny(this.native.getLocalTypeParameters()) : undefined;
  }

  getSymbol(): NativeSymbol | undefined {
    return this.answers.symbol(this.answers.ask.symbol(this.native));
  }

  getProperty(name: string): NativeSymbol | undefined {
    return this.answers.symbol(this.answers.ask.property(name)(this.native));
  }

  getProperties(): NativeSymbol[] {
    return this.native.getProperties().map(this.answers.symbol);
  }

  getCallSignatures(): NativeSignature[] {
    return this.answers.ask.callSignatures(this.native).map(this.answers.signature);
  }

  getConstructSignatures(): NativeSignature[] {
    return this.native.getConstructSignatures().map(this.answers.signature);
  }

  getNumberIndexType(): NativeType | undefined {
    return this.answers.type(this.native.getNumberIndexType());
  }

  isUnion(): this is Checked.Combination {
    return this.native.isUnionType();
  }

  isIntersection(): this is Checked.Combination {
    return this.native.isIntersectionType();
  }

  isStringLiteral(): this is Checked.Literal<string> {
    return this.native.isStringLiteralType();
  }

  isNumberLiteral(): this is Checked.Literal<number> {
    return this.native.isNumberLiteralType();
  }

  #each(types: readonly Sync.Type[]): NativeType[] {
    return types.map(this.answers.type);
  }

  #ifAny(types: readonly Sync.Type[]): NativeType[] | undefined {
    return types.length > 0 ? this.#each(types) : undefined;
  }
}

class NativeSignature implements Checked.Signature {
  constructor(
    readonly native: Sync.Signature,
    private readonly answers: NativeObjects,
  ) {}

  get declaration(): TS.SignatureDeclaration | undefined {
    return this.answers.declaration(this.native.declaration) as TS.SignatureDeclaration | undefined;
  }

  get parameters(): NativeSymbol[] {
    return this.answers.ask.parameters(this.native).map(this.answers.symbol);
  }

  getReturnType(): NativeType {
    return this.answers.type(this.answers.ask.returnType(this.native));
  }
}
