// Whether the compiler keeps an imported name. To miss one would hide an import cycle, so doubt counts as yes.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { groupBy } from "../../collections.js";
import { boundNames, decoratorsOf, forEachDescendant, hasModifier, moduleSpecifierOf } from "../../syntax.js";
import { type ProgramContext, perBuild, symbolAt } from "../context.js";
import { isCompiled } from "../compiler-api/program.js";

/** Whether the name stands for something that exists at run time. A `const enum` does not, where it is inlined. */
export function isValue(context: ProgramContext, name: TS.Node): boolean {
  const { ts, program } = context;
  if (isPlainlyValue(context, name.parent)) return true;
  const { isolatedModules, preserveConstEnums } = program.options;
  const inlined = isolatedModules || preserveConstEnums ? 0 : ts.SymbolFlags.ConstEnum;
  return !!((symbolAt(context, name)?.flags ?? ts.SymbolFlags.Value) & ts.SymbolFlags.Value & ~inlined);
}

/** Most imports need no checker: they name a whole module, or a value that the other file itself declares. */
function isPlainlyValue(context: ProgramContext, imported: TS.Node): boolean {
  const { ts, program } = context;
  if (!ts.isImportOrExportSpecifier(imported) && !ts.isNamespaceImport(imported)) return false;
  const statement = ts.isImportSpecifier(imported) ? imported.parent.parent.parent : imported.parent.parent;
  const specifier = moduleSpecifierOf(ts, statement);
  const file = specifier && ts.isStringLiteral(specifier) && program.importedFile(specifier);
  if (!file || !isCompiled(file)) return false;
  if (ts.isNamespaceImport(imported)) return !file.tree().statements.some(ts.isExportAssignment);
  return valuesExportedBy(context, file.tree()).has((imported.propertyName ?? imported.name).text);
}

const valuesExportedBy = perBuild(({ ts }, { statements }: TS.SourceFile) => {
  const { DefaultKeyword, ExportKeyword } = ts.SyntaxKind;
  const namesOf = (node: TS.Statement): string[] => {
    if (ts.isVariableStatement(node))
      return node.declarationList.declarations.flatMap(({ name }) => boundNames(ts, name));
    return (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) && node.name ? [node.name.text] : [];
  };
  const named = statements.filter(
    (node) => hasModifier(ts, node, ExportKeyword) && !hasModifier(ts, node, DefaultKeyword),
  );
  return new Set(named.flatMap(namesOf));
});

export function isReferencedAsValue(context: ProgramContext, imported: TS.Identifier): boolean {
  const { ts } = context;
  const isMentioned =
    hasModifier(ts, imported.parent, ts.SyntaxKind.ExportKeyword) ||
    jsxFactoriesOf(context, imported.getSourceFile()).includes(imported.text) ||
    reachesOutput(context, imported);
  return isMentioned && isValue(context, imported);
}

/** Only where a name of the same text is declared too does it take the checker to tell which is meant. */
function reachesOutput(context: ProgramContext, imported: TS.Identifier): boolean {
  const { ts, checker } = context;
  const mentions = emittedNames(context, imported.getSourceFile()).get(imported.text) ?? [];
  const refersToImport = (node: TS.Identifier): boolean =>
    ts.isShorthandPropertyAssignment(node.parent) ||
    ts.isExportSpecifier(node.parent) ||
    ts.isExportAssignment(node.parent) ||
    ts.isImportEqualsDeclaration(node.parent) ||
    ts.isQualifiedName(node.parent) ||
    ts.isTypeReferenceNode(node.parent) ||
    [checker.getSymbolAtLocation(imported), undefined].includes(checker.getSymbolAtLocation(node));
  const isNaming = (node: TS.Identifier): boolean => {
    const { name, propertyName, label } = node.parent as { name?: TS.Node; propertyName?: TS.Node; label?: TS.Node };
    return [name, propertyName, label].includes(node);
  };
  return mentions.some(isNaming) ? mentions.some(refersToImport) : mentions.length > 0;
}

function jsxFactoriesOf({ ts, program }: ProgramContext, file: TS.SourceFile): string[] {
  if (file.languageVariant !== ts.LanguageVariant.JSX) return [];
  const { jsxFactory, jsxFragmentFactory, reactNamespace = "React" } = program.options;
  const pragmas = [...file.text.matchAll(/@jsx(?:frag)?\s+([\w$]+)/gi)].map(([, name]) => name);
  return [jsxFactory, jsxFragmentFactory, reactNamespace, ...pragmas].flatMap((name) => name?.split(".")[0] ?? []);
}

/** The identifiers that reach the output, by their text. Those after a dot are no variables. */
const emittedNames = perBuild(({ ts, program }, file: TS.SourceFile) => {
  const { emitDecoratorMetadata } = program.options;
  const names: TS.Identifier[] = [];
  const isProperty = (node: TS.Node): boolean =>
    ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
  const note = (node: TS.Node): void => void (ts.isIdentifier(node) && !isProperty(node) && names.push(node));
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
