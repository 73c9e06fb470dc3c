// Users know a function by where they get it from. `path.join` is declared in an interface `PlatformPath`, and
// `console.log` in `Console`, so a call also answers to the name of its holder: a package, a global or an object.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { DeclaredType } from "../../model/types.js";
import { isPath } from "../../paths.js";
import { isMemberAccess, moduleSpecifierOf, unwrap } from "../../syntax.js";
import { type ProgramContext, originalSymbolAt } from "../context.js";
import { describeHolder, describeObjectLiteral } from "./declared-types.js";
import { isFreezing, libraryQualifier, qualifierOf } from "../names.js";

/** `a.b`, of `a.b.c()`. */
export function receiverOf(ts: Compiler, call: TS.CallExpression | TS.NewExpression): TS.Expression | undefined {
  const callee = unwrap(ts, call.expression);
  return isMemberAccess(ts, callee) ? callee.expression : undefined;
}

export function holdersOf(context: ProgramContext, call: TS.CallExpression | TS.NewExpression): DeclaredType[] {
  const { ts } = context;
  const receiver = receiverOf(ts, call);
  if (receiver) return holdersOfValue(context, receiver);
  return [importedPackage(context, unwrap(ts, call.expression), false) ?? []].flat();
}

/** The names that the members of `receiver` answer to. */
export function holdersOfValue(context: ProgramContext, receiver: TS.Expression): DeclaredType[] {
  const { ts } = context;
  const start = unwrap(ts, receiver);
  const variable = originalSymbolAt(context, start)?.valueDeclaration;
  return [
    importedPackage(context, start, true),
    variable && ts.isVariableDeclaration(variable) ? heldBy(context, variable) : undefined,
  ].flatMap((holder) => holder ?? []);
}

/** The package of `join` in `import { join }`, and of the receiver `path` in `import path` or `import * as path`. */
function importedPackage(context: ProgramContext, name: TS.Expression, isReceiver: boolean): DeclaredType | undefined {
  const { ts, checker, build } = context;
  const imported = ts.isIdentifier(name) ? checker.getSymbolAtLocation(name)?.declarations?.[0] : undefined;
  const specifier = imported && !(isReceiver && ts.isImportSpecifier(imported)) && specifierOf(ts, imported);
  if (!specifier || !ts.isStringLiteral(specifier) || isPath(specifier.text)) return undefined;
  const module = checker.getSymbolAtLocation(specifier)?.valueDeclaration;
  if (!module || build.compiled.has(module.getSourceFile())) return undefined;
  return describeHolder(context, libraryQualifier(specifier.text).segments.join("."));
}

/** The module that an import, or a part of one, names. */
function specifierOf(ts: Compiler, imported: TS.Node): TS.Expression | undefined {
  return moduleSpecifierOf(ts, ts.findAncestor(imported, ts.isImportDeclaration) ?? imported);
}

/** The name that a module-level variable gives to its value: to an object literal, or to anything of a library. */
export function heldBy(
  context: ProgramContext,
  { name, initializer, parent }: TS.VariableDeclaration,
): DeclaredType | undefined {
  const { ts } = context;
  if (!name.getSourceFile().isDeclarationFile) {
    const literal = objectLiteralIn(ts, initializer);
    return literal && describeObjectLiteral(context, literal);
  }
  if (!ts.isIdentifier(name)) return undefined;
  return describeHolder(context, [...qualifierOf(context, parent).segments, name.text].join("."));
}

export function objectLiteralIn(
  ts: Compiler,
  given: TS.Expression | undefined,
): TS.ObjectLiteralExpression | undefined {
  const value = given && unwrap(ts, given);
  if (value && isFreezing(ts, value)) return objectLiteralIn(ts, value.arguments[0]);
  return value && ts.isObjectLiteralExpression(value) ? value : undefined;
}
