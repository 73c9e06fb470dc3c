import type * as TS from "typescript";
import { lazy, memoize } from "../memo.js";
import type { CallSignature, DeclaredType, Type } from "../model/types.js";
import { hasModifier } from "../syntax.js";
import { annotationsOf } from "./annotations.js";
import { classReferenceOf } from "./class-references.js";
import { type Context, perBuild } from "./context.js";
import { className, holderOf, moduleName, objectPath, type Qualifier, qualifierOf } from "./names.js";
import { describeSignature, describeType } from "./types.js";

type TypeDeclaration = TS.ClassLikeDeclaration | TS.InterfaceDeclaration | TS.TypeAliasDeclaration | TS.EnumDeclaration;

export function isTypeDeclaration({ ts }: Context, node: TS.Node): node is TypeDeclaration {
  return (
    ts.isClassLike(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node)
  );
}

export function declaredTypeOf(context: Context, symbol: TS.Symbol): DeclaredType | undefined {
  const declarations = symbol.declarations?.filter((node) => isTypeDeclaration(context, node)) ?? [];
  const main = declarations.find(context.ts.isClassLike) ?? declarations[0];
  return main && describeDeclaration(context, main);
}

export function declaredTypeAt(context: Context, node: TypeDeclaration): DeclaredType {
  if (context.ts.isClassLike(node)) return describeDeclaration(context, node);
  const symbol = context.checker.getSymbolAtLocation(node.name);
  return (symbol && declaredTypeOf(context, symbol)) ?? describeDeclaration(context, node);
}

function bare(kind: DeclaredType["kind"], { origin, segments }: Qualifier): DeclaredType {
  return {
    kind,
    origin,
    segments,
    name: segments.at(-1) ?? "",
    isAbstract: false,
    supertypes: () => [],
    annotations: () => [],
    signaturesOf: () => [],
    aliased: () => undefined,
    classReference: () => undefined,
  };
}

function named(context: Context, node: TS.Node, ...names: string[]): Qualifier {
  const { origin, segments } = qualifierOf(context, node);
  return { origin, segments: [...segments, ...names] };
}

const describeDeclaration = perBuild((context, node: TypeDeclaration): DeclaredType => {
  const { ts, checker } = context;
  const qualifier = named(context, node, ts.isClassLike(node) ? className(ts, node) : node.name.text);
  const symbol = lazy(
    () =>
      (node.name ? checker.getSymbolAtLocation(node.name) : checker.getTypeAtLocation(node).getSymbol()) as TS.Symbol,
  );
  const instanceType = (): TS.Type => checker.getDeclaredTypeOfSymbol(symbol());
  if (ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node)) {
    return { ...bare("alias", qualifier), aliased: () => describeType(context, instanceType()) };
  }

  // The standard library declares its classes as an interface and a variable.
  const isClass = ts.isClassLike(node) || (qualifier.origin !== "project" && isConstructorVariable(context, symbol()));
  const type: DeclaredType = {
    ...bare(isClass ? "class" : "interface", qualifier),
    isAbstract: hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword),
    supertypes: supertypesFrom(
      () => (symbol().declarations ?? []).flatMap((declaration) => heritageOf(context, declaration)),
      () => type,
    ),
    annotations: () => annotationsOf(context, ts.isClassExpression(node) ? (holderOf(ts, node) ?? node) : node),
    signaturesOf: memoize((name) => methodSignatures(context, instanceType(), name)),
    classReference: lazy(() => (isClass ? classReferenceOf(context, node, symbol(), type) : undefined)),
  };
  return type;
});

function isConstructorVariable({ ts, checker }: Context, symbol: TS.Symbol): boolean {
  if (!(symbol.flags & ts.SymbolFlags.Variable)) return false;
  const type = checker.getTypeOfSymbol(symbol);
  return type.getConstructSignatures().length > 0 || type.getProperty("prototype") !== undefined;
}

function heritageOf(context: Context, declaration: TS.Declaration): Type[] {
  const { ts, checker } = context;
  const clauses =
    ts.isClassLike(declaration) || ts.isInterfaceDeclaration(declaration) ? declaration.heritageClauses : [];
  return (clauses ?? [])
    .flatMap(({ types }) => types)
    .map((base) => describeType(context, checker.getTypeAtLocation(base)));
}

function supertypesFrom(heritage: () => readonly Type[], self: () => DeclaredType): () => readonly DeclaredType[] {
  let all: readonly DeclaredType[] | undefined;
  return () => {
    if (all) return all;
    all = []; // what a circular hierarchy, which is a compile error, finds when it comes round
    const direct = heritage().flatMap(declarationsIn);
    return (all = [...new Set([...direct, ...direct.flatMap((base) => base.supertypes())])].filter(
      (base) => base !== self(),
    ));
  };
}

/** A mixin's base is an intersection, and a class may implement an alias. */
export function declarationsIn(type: Type): DeclaredType[] {
  const alias = type.alias ? [type.alias] : [];
  if (type.kind === "declared") return [type.declaration, ...alias];
  if (type.kind === "open") return type.constraint ? declarationsIn(type.constraint) : [];
  return type.kind === "intersection" ? [...type.members.flatMap(declarationsIn), ...alias] : alias;
}

function methodSignatures(context: Context, owner: TS.Type, name: string): CallSignature[] {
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

/** An object literal that a module-level variable holds. It implements the type that it is declared to have. */
export const describeObjectLiteral = perBuild(
  (context, literal: TS.ObjectLiteralExpression): DeclaredType | undefined => {
    const { ts, checker } = context;
    const path = objectPath(ts, literal);
    if (!path) return undefined;
    const contextual = (): Type[] =>
      [checker.getContextualType(literal) ?? []].flat().map((type) => describeType(context, type));
    const type: DeclaredType = {
      ...bare("object", named(context, literal, ...path)),
      supertypes: supertypesFrom(contextual, () => type),
      annotations: () => annotationsOf(context, holderOf(ts, literal) ?? literal),
    };
    return type;
  },
);

/** The types that `node` is written in, innermost first, up to the first that is not inside a function. */
export const typesAround: (context: Context, node: TS.Node) => readonly [DeclaredType, ...DeclaredType[]] = (
  context,
  node,
) => {
  const { ts } = context;
  const { parent } = node;
  if (ts.isSourceFile(parent) || ts.isModuleDeclaration(parent)) return [describeModule(context, parent)];
  if (ts.isClassLike(parent) || ts.isInterfaceDeclaration(parent) || ts.isTypeAliasDeclaration(parent)) {
    const isLocal = ts.findAncestor(parent.parent, ts.isFunctionLike) !== undefined;
    return [declaredTypeAt(context, parent), ...(isLocal ? typesAround(context, parent) : [])];
  }
  const object = ts.isObjectLiteralExpression(parent) ? describeObjectLiteral(context, parent) : undefined;
  return object ? [object] : typesAround(context, parent);
};
