// Whether the compiler keeps an imported name. To miss one would hide an import cycle, so doubt counts as yes.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { groupBy } from "../../group-by.js";
import { decoratorsOf, forEachDescendant, hasModifier } from "../../syntax.js";
import { type Context, perBuild, symbolAt } from "../context.js";

/** Whether the name stands for something that exists at run time. A `const enum` does not, where it is inlined. */
export function isValue(context: Context, name: TS.Node): boolean {
  const { ts, program } = context;
  const { isolatedModules, preserveConstEnums } = program.options;
  const inlined = isolatedModules || preserveConstEnums ? 0 : ts.SymbolFlags.ConstEnum;
  return !!((symbolAt(context, name)?.flags ?? ts.SymbolFlags.Value) & ts.SymbolFlags.Value & ~inlined);
}

export function isReferencedAsValue(context: Context, imported: TS.Identifier): boolean {
  const { ts, checker } = context;
  if (!isValue(context, imported)) return false;
  const file = imported.getSourceFile();
  const alias = checker.getSymbolAtLocation(imported);
  const refersToImport = (node: TS.Identifier): boolean =>
    ts.isShorthandPropertyAssignment(node.parent) ||
    ts.isExportSpecifier(node.parent) ||
    ts.isExportAssignment(node.parent) ||
    ts.isImportEqualsDeclaration(node.parent) ||
    ts.isQualifiedName(node.parent) ||
    ts.isTypeReferenceNode(node.parent) ||
    [alias, undefined].includes(checker.getSymbolAtLocation(node));
  return (
    hasModifier(ts, imported.parent, ts.SyntaxKind.ExportKeyword) ||
    jsxFactoriesOf(context, file).includes(imported.text) ||
    (emittedNames(context, file).get(imported.text) ?? []).some(refersToImport)
  );
}

function jsxFactoriesOf({ ts, program }: Context, file: TS.SourceFile): string[] {
  if (file.languageVariant !== ts.LanguageVariant.JSX) return [];
  const { jsxFactory, jsxFragmentFactory, reactNamespace = "React" } = program.options;
  const pragmas = [...file.text.matchAll(/@jsx(?:frag)?\s+([\w$]+)/gi)].map(([, name]) => name);
  return [jsxFactory, jsxFragmentFactory, reactNamespace, ...pragmas].flatMap((name) => name?.split(".")[0] ?? []);
}

/** The identifiers that reach the output, by their text. */
const emittedNames = perBuild(({ ts, program }, file: TS.SourceFile) => {
  const { emitDecoratorMetadata } = program.options;
  const names: TS.Identifier[] = [];
  const note = (node: TS.Node): void => void (ts.isIdentifier(node) && names.push(node));
  forEachDescendant(file, (node) => {
    note(node);
    if (ts.isToken(node)) return "skip";
    if (!isErased(ts, node)) return undefined;
    if (emitDecoratorMetadata && ts.isTypeNode(node) && isInMetadata(ts, node)) forEachDescendant(node, note);
    return "skip";
  });
  return groupBy(names, ({ text }) => text);
});

function isErased(ts: Compiler, node: TS.Node): boolean {
  return (
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
    ts.isImportDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    (hasModifier(ts, node, ts.SyntaxKind.DeclareKeyword) && !ts.isPropertyDeclaration(node)) ||
    (ts.isExportDeclaration(node) && (node.isTypeOnly || !!node.moduleSpecifier)) ||
    (ts.isExportSpecifier(node) && node.isTypeOnly) ||
    (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) ||
    (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword)
  );
}

/** Whether the type is that of a decorated member, or of one of its parameters. */
function isInMetadata(ts: Compiler, type: TS.Node): boolean {
  const owner = ts.isParameter(type.parent) ? type.parent.parent : type.parent;
  const parameters = ts.isFunctionLike(owner) ? owner.parameters : [];
  const related = ts.isConstructorDeclaration(owner) ? [owner.parent] : [];
  return [owner, ...parameters, ...related].some((node) => decoratorsOf(ts, node).length > 0);
}
