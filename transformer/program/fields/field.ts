// The declared field or property that an access stands for.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { lazy } from "../../memo.js";
import type { AnnotationUse } from "../../model/annotations.js";
import type { Flavor, Member, Modifier } from "../../model/join-points.js";
import { type CallSignature, type DeclaredType, type Type, VOID } from "../../model/types.js";
import { isMemberAccess } from "../../syntax.js";
import { annotationsOf } from "../annotations/annotations.js";
import type { ProgramContext } from "../context.js";
import { isExported, isOfAnonymousObject, modifiersOf } from "../join-points/functions.js";
import { typeText } from "../join-points/located.js";
import { describeModule, typesAround } from "../types/declared-types.js";
import { holdersOfValue } from "../types/holders.js";
import { describeType } from "../types/types.js";
import type * as Checked from "../compiler-api/checker.js";

/** To a pattern it is a function that returns the field's type. To write it is to call that with the new value. */
export class Field implements Member {
  readonly isField = true;
  readonly isConstructor = false;
  readonly isCallee = false;
  readonly name: string;
  readonly owner: DeclaredType;
  readonly declaringType: DeclaredType;
  readonly modifiers: ReadonlySet<Modifier>;
  /** A property of a union has one in each member. */
  private readonly declarations: readonly TS.Declaration[];
  private readonly declaration: TS.Declaration;

  constructor(
    private readonly context: ProgramContext,
    private readonly symbol: Checked.Symbol,
    private readonly isWritten: boolean,
    private readonly receiver: TS.Expression | undefined,
  ) {
    this.declarations = fieldDeclarations(context.ts, symbol);
    this.declaration = this.declarations[0] as TS.Declaration;
    this.name = symbol.name.replace(/^#/, "");
    this.owner = this.declaringType = ownerOf(context, this.declaration);
    const modifiers = modifiersOf(context, this.declaration);
    modifiers.delete("local");
    this.modifiers = modifiers;
  }

  isExported(): boolean {
    const { context, declaration } = this;
    return isExported(context, context.ts.isParameter(declaration) ? declaration.parent : declaration);
  }

  /** Unlike in Java, a field that is declared again is the same property, so it answers to each declaration. */
  overridden(): readonly DeclaredType[] {
    const { context, name, modifiers, receiver } = this;
    const owners = this.declarations.map((declaration) => ownerOf(context, declaration));
    const isShared = !modifiers.has("static") && !modifiers.has("private");
    const declares = (type: DeclaredType): boolean =>
      type.kind === "alias" ? type.signaturesOf(name).length > 0 : type.declares(name);
    const above = isShared ? owners.flatMap((owner) => owner.supertypes()).filter(declares) : [];
    return [...new Set([...owners, ...above, ...(receiver ? holdersOfValue(context, receiver) : [])])];
  }

  private readonly type = lazy((): Type =>
    describeType(this.context, this.context.checker.getTypeOfSymbol(this.symbol)),
  );

  typeText(): string {
    const { context, declarations, symbol } = this;
    const written = declarations.length === 1 ? (this.declaration as TS.PropertyDeclaration).type : undefined;
    return typeText(context, written, () => context.checker.getTypeOfSymbol(symbol));
  }

  signature(): CallSignature {
    const value = { name: "value", isRest: false, isOptional: false, type: this.type, annotations: () => [] };
    return { parameters: () => (this.isWritten ? [value] : []), returnType: this.type };
  }

  signatures(): readonly CallSignature[] {
    return [this.signature()];
  }

  annotations(): readonly AnnotationUse[] {
    return this.declarations.flatMap((declaration) => annotationsOf(this.context, declaration));
  }

  /** A promise in a field is a value like any other. */
  flavor(): Flavor {
    return "sync";
  }

  resultType(): Type {
    return this.isWritten ? VOID : this.type();
  }
}

/** None for a method, an accessor, an index signature, or a member of an enum or a namespace. */
export function fieldDeclarations(ts: Compiler, symbol: Checked.Symbol): TS.Declaration[] {
  const isField = (node: TS.Declaration): boolean =>
    (ts.isPropertyDeclaration(node) && !ts.isAutoAccessorPropertyDeclaration(node)) ||
    ts.isPropertySignature(node) ||
    ts.isPropertyAssignment(node) ||
    ts.isShorthandPropertyAssignment(node) ||
    ts.isParameterPropertyDeclaration(node, node.parent) ||
    // In JavaScript, `this.total = 0` declares one.
    (ts.isBinaryExpression(node) &&
      isMemberAccess(ts, node.left) &&
      node.left.expression.kind === ts.SyntaxKind.ThisKeyword);
  return symbol.flags & ts.SymbolFlags.Property ? (symbol.declarations?.filter(isField) ?? []) : [];
}

export function propertyOf({ checker }: ProgramContext, type: Checked.Type, key: string): Checked.Symbol | undefined {
  return checker.getPropertyOfType(checker.getApparentType(checker.getNonNullableType(type)), key);
}

/** A property of a type with no name belongs to its module, and not to a class that the type is written in. */
function ownerOf(context: ProgramContext, declaration: TS.Declaration): DeclaredType {
  const { ts } = context;
  const { parent } = declaration;
  const isNameless = ts.isTypeLiteralNode(parent)
    ? !ts.isTypeAliasDeclaration(ts.findAncestor(parent, (node) => !ts.isTypeNode(node)) ?? parent)
    : isOfAnonymousObject(ts, declaration);
  if (!isNameless) return typesAround(context, declaration)[0];
  return describeModule(context, ts.findAncestor(parent, ts.isModuleDeclaration) ?? parent.getSourceFile());
}
