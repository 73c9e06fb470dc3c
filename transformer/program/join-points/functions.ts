// What the declaration of a function says of it.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { Modifier } from "../../model/join-points.js";
import { hasModifier } from "../../syntax.js";
import { type ProgramContext, exportsOf, perChecker } from "../context.js";
import { holderName, holderOf, isInsideCode, nameText, objectPath } from "../names.js";

/** The declaration that names a function and bears its modifiers and annotations. A callback has none. */
export function declarationOf(ts: Compiler, node: TS.SignatureDeclaration): TS.Declaration | undefined {
  if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) return node;
  return holderOf(ts, node) ?? (node.name ? node : undefined);
}

/** The function in whose parameters or body the node is written. */
export function functionAround(ts: Compiler, node: TS.Node): TS.FunctionLikeDeclaration | undefined {
  // A decorator or a computed name is evaluated outside the function that bears it.
  const isOutside = (part: TS.Node): boolean => ts.isDecorator(part) || ts.isComputedPropertyName(part);
  const part = ts.findAncestor(node, (inner) => !!inner.parent && ts.isFunctionLike(inner.parent) && !isOutside(inner));
  return part?.parent as TS.FunctionLikeDeclaration | undefined;
}

export function memberName(ts: Compiler, declaration: TS.Declaration): string {
  if (ts.isConstructorDeclaration(declaration) || ts.isClassLike(declaration)) return "new";
  if (ts.isExportAssignment(declaration)) return holderName(ts, declaration);
  const { name } = declaration as { name?: TS.PropertyName };
  return name ? nameText(ts, name) : "default";
}

/** Whether it is a member of a class, of an interface, or of an object that is named like a class. */
export function isMember(ts: Compiler, node: TS.Node): boolean {
  const { parent } = node;
  if (ts.isParameterPropertyDeclaration(node, parent)) return true;
  if (ts.isObjectLiteralExpression(parent)) return objectPath(ts, parent) !== undefined;
  return ts.isClassLike(parent) || ts.isInterfaceDeclaration(parent) || ts.isTypeLiteralNode(parent);
}

/** Whether it is a member of an object literal that has no name: one that a function makes, or that is passed on. */
export function isOfAnonymousObject(ts: Compiler, declaration: TS.Node): boolean {
  return ts.isObjectLiteralExpression(declaration.parent) && !isMember(ts, declaration);
}

export function modifiersOf(
  context: ProgramContext,
  declaration: TS.Declaration,
  implementation?: TS.Node,
): Set<Modifier> {
  const { ts } = context;
  const has = (kind: TS.SyntaxKind): boolean => !ts.isClassLike(declaration) && hasModifier(ts, declaration, kind);
  const { name } = declaration as { name?: TS.Node };
  const modifiers = new Set<Modifier>();
  if (has(ts.SyntaxKind.PrivateKeyword) || (name && ts.isPrivateIdentifier(name))) modifiers.add("private");
  else modifiers.add(has(ts.SyntaxKind.ProtectedKeyword) ? "protected" : "public");
  if (has(ts.SyntaxKind.StaticKeyword)) modifiers.add("static");
  if (ts.isGetAccessor(declaration)) modifiers.add("get");
  if (ts.isSetAccessor(declaration)) modifiers.add("set");
  if ((implementation as TS.FunctionLikeDeclaration | undefined)?.asteriskToken) modifiers.add("generator");
  if (isLocal(ts, declaration)) modifiers.add("local");
  return modifiers;
}

function isLocal(ts: Compiler, declaration: TS.Declaration): boolean {
  if (ts.isClassLike(declaration) || isMember(ts, declaration)) return false;
  return ts.isFunctionExpression(declaration) || isOfAnonymousObject(ts, declaration) || isInsideCode(ts, declaration);
}

/** Whether its module exports the function, or the class or object that it is a member of. */
export function isExported(context: ProgramContext, declaration: TS.Declaration): boolean {
  const { ts } = context;
  if (isLocal(ts, declaration)) return false;
  if (isMember(ts, declaration)) {
    const owner = declaration.parent as TS.Declaration;
    return isExported(context, (ts.isExpression(owner) && holderOf(ts, owner)) || owner);
  }
  if (ts.isExportAssignment(declaration) || ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export)
    return true;
  return exportedDeclarations(context, declaration.getSourceFile()).has(declaration);
}

const exportedDeclarations = perChecker(
  (context, file: TS.SourceFile) =>
    new Set([...exportsOf(context, file).values()].flatMap(({ declarations }) => declarations ?? [])),
);
