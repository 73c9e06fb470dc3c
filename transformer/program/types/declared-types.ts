import type * as TS from "typescript";
import { lazy, memoize } from "../../memo.js";
import { type CallSignature, declarationsIn, type DeclaredType, type Type } from "../../model/types.js";
import { baseClassOf, hasModifier } from "../../syntax.js";
import type * as Checked from "../compiler-api/checker.js";
import { classReferenceOf } from "./class-references.js";
import { type ProgramContext, perBuild } from "../context.js";
import { asFilter, classesHeldIn, heldFilter } from "./held-classes.js";
import { className, holderOf, isInsideCode, moduleName, objectPath, type Qualifier, qualifierOf } from "../names.js";
import { describeSignature } from "./signatures.js";
import { ancestry, asWritten, bare, decidesInstances, declaredOrigins, describeType } from "./types.js";

type TypeDeclaration = TS.ClassLikeDeclaration | TS.InterfaceDeclaration | TS.TypeAliasDeclaration | TS.EnumDeclaration;

export function isTypeDeclaration({ ts }: ProgramContext, node: TS.Node): node is TypeDeclaration {
  return (
    ts.isClassLike(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node)
  );
}

export function declaredTypeOf(context: ProgramContext, symbol: Checked.Symbol): DeclaredType | undefined {
  // A value's declarations may lie in a library that has not been parsed.
  if (!(symbol.flags & (context.ts.SymbolFlags.Type | context.ts.SymbolFlags.ExportValue))) return undefined;
  const declarations = symbol.declarations?.filter((node) => isTypeDeclaration(context, node)) ?? [];
  const main = declarations.find(context.ts.isClassLike) ?? declarations[0];
  return main && describeDeclaration(context, main);
}

export function declaredTypeAt(context: ProgramContext, node: TypeDeclaration): DeclaredType {
  if (context.ts.isClassLike(node)) return describeDeclaration(context, node);
  const symbol = context.checker.getSymbolAtLocation(node.name);
  return (symbol && declaredTypeOf(context, symbol)) ?? describeDeclaration(context, node);
}

function named(context: ProgramContext, node: TS.Node, ...names: string[]): Qualifier {
  const { origin, segments } = qualifierOf(context, node);
  return { origin, segments: [...segments, ...names] };
}

const describeDeclaration = perBuild((context, node: TypeDeclaration): DeclaredType => {
  const { ts, checker } = context;
  const qualifier = named(context, node, ts.isClassLike(node) ? className(ts, node) : node.name.text);
  const symbol = lazy(
    () => ((node.name && checker.getSymbolAtLocation(node.name)) ?? checker.getOwnSymbol(node)) as Checked.Symbol,
  );
  const instanceType = (): Checked.Type => checker.getDeclaredTypeOfSymbol(symbol());
  const signaturesOf = memoize((name: string) => methodSignatures(context, instanceType(), name));
  if (ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node)) {
    const written = ts.isTypeAliasDeclaration(node) ? node.type : undefined;
    const aliased = (): Type =>
      heldFilter(context, node.name) ?? asFilter(context, describeType(context, instanceType()), written);
    return { ...bare("alias", qualifier), signaturesOf, aliased };
  }

  // The standard library declares its classes as an interface and a variable.
  const isClass = ts.isClassLike(node) || (qualifier.origin !== "project" && isConstructorVariable(context, symbol()));
  const type: DeclaredType = {
    ...bare(isClass ? "class" : "interface", qualifier),
    isAbstract: hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword),
    ...ancestry(
      () => type,
      () => basesOf(context, symbol().declarations ?? []),
      () => (isClass ? baseClassesOf(context, node) : []),
    ),
    decidesInstances: lazy(() => isClass && decidesInstances(checker.getTypeOfSymbol(symbol()))),
    annotations: () => context.build.annotationsOf(context, node),
    signaturesOf,
    aliased: () => (ts.isInterfaceDeclaration(node) ? heldFilter(context, node.name) : undefined),
    declares: (name) => symbol().members?.get(ts.escapeLeadingUnderscores(name)) !== undefined,
    classReference: lazy(() => (isClass ? classReferenceOf(context, node, symbol(), type) : undefined)),
  };
  declaredOrigins.set(type, () => ({ context, type: instanceType() }));
  return type;
});

function isConstructorVariable({ ts, checker }: ProgramContext, symbol: Checked.Symbol): boolean {
  if (!(symbol.flags & ts.SymbolFlags.Variable)) return false;
  const type = checker.getTypeOfSymbol(symbol);
  return type.getConstructSignatures().length > 0 || type.getProperty("prototype") !== undefined;
}

function methodSignatures(context: ProgramContext, owner: Checked.Type, name: string): CallSignature[] {
  const { ts, checker } = context;
  const member = checker.getPropertyOfType(owner, name);
  const declaration = member?.valueDeclaration;
  if (!member || (declaration && hasModifier(ts, declaration, ts.SyntaxKind.PrivateKeyword))) return [];
  const type = checker.getTypeOfSymbol(member);
  const signatures = checker.getNonNullableType(type).getCallSignatures();
  if (signatures.length > 0) return signatures.map((signature) => describeSignature(context, signature));
  // A property, which an accessor may implement.
  return [{ parameters: () => [], returnType: () => describeType(context, type) }];
}

/** A file or a namespace, as the declaring type of its functions. */
export const describeModule = perBuild((context, node: TS.SourceFile | TS.ModuleDeclaration): DeclaredType => {
  const { origin, segments } = moduleName(context, node);
  return bare("module", { origin, segments: segments.length > 0 ? segments : ["globalThis"] });
});

/** What a library's function is called on or imported from, whatever its type is named: `console`, `path`. */
export const describeHolder = perBuild((_, name: string): DeclaredType =>
  bare("module", { origin: "library", segments: name.split(".") }),
);

/** An object literal that a module-level variable holds. It implements the type that it is declared to have. */
export const describeObjectLiteral = perBuild(
  (context, literal: TS.ObjectLiteralExpression): DeclaredType | undefined => {
    const { ts, checker } = context;
    const path = objectPath(ts, literal);
    if (!path) return undefined;
    const declaredAs = (): DeclaredType[] => {
      const contextual = checker.getContextualType(literal);
      return contextual ? declarationsIn(describeType(context, contextual)) : [];
    };
    const type: DeclaredType = {
      ...bare("object", named(context, literal, ...path)),
      ...ancestry(() => type, declaredAs),
      annotations: () => context.build.annotationsOf(context, holderOf(ts, literal) ?? literal),
    };
    declaredOrigins.set(type, () => ({ context, type: checker.getTypeAtLocation(literal) }));
    return type;
  },
);

/** The types that `node` is written in, innermost first. A module counts only for what is in its functions. */
export function typesAround(context: ProgramContext, node: TS.Node): readonly [DeclaredType, ...DeclaredType[]] {
  const { ts } = context;
  // Not by recursion alone: an expression can be thousands of levels deep.
  const parent = ts.findAncestor(
    node.parent,
    (outer) => !ts.isExpression(outer) || ts.isClassLike(outer) || ts.isObjectLiteralExpression(outer),
  ) as TS.Node;
  if (ts.isSourceFile(parent) || ts.isModuleDeclaration(parent)) return [describeModule(context, parent)];
  if (ts.isClassLike(parent) || ts.isInterfaceDeclaration(parent) || ts.isTypeAliasDeclaration(parent)) {
    return [declaredTypeAt(context, parent), ...(isInsideCode(ts, parent) ? typesAround(context, parent) : [])];
  }
  const object = ts.isObjectLiteralExpression(parent) ? describeObjectLiteral(context, parent) : undefined;
  if (!object) return typesAround(context, parent);
  return [object, ...typesAround(context, parent).filter(({ kind }) => kind === "object")];
}

function declarationsAt(context: ProgramContext, base: TS.ExpressionWithTypeArguments): DeclaredType[] {
  return declarationsIn(asWritten(context, describeType(context, context.checker.getTypeAtLocation(base)), base));
}

/** What the `extends` and `implements` clauses of a type's declarations name. */
function basesOf(context: ProgramContext, declarations: readonly TS.Declaration[]): DeclaredType[] {
  const { ts } = context;
  return declarations
    .flatMap((node) => ((ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) && node.heritageClauses) || [])
    .flatMap(({ types }) => types)
    .flatMap((base) => declarationsAt(context, base));
}

/** What a class extends: several classes, through mixins. The standard library says it with interfaces. */
function baseClassesOf(context: ProgramContext, node: TS.Declaration): DeclaredType[] {
  const { ts } = context;
  const extended = ts.isClassLike(node) ? baseClassOf(ts, node) : undefined;
  const bases = extended ? [...classesHeldIn(context, extended.expression), ...declarationsAt(context, extended)] : [];
  return (ts.isClassLike(node) ? bases : basesOf(context, [node])).filter(({ kind }) => kind === "class");
}
