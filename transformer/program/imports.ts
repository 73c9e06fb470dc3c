// The imports of a file that are still there when it runs.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { lazy } from "../memo.js";
import type { ModuleImport } from "../model/modules.js";
import { folderOf, isPath } from "../paths.js";
import { decoratorsOf, forEachDescendant } from "../syntax.js";
import { type Context, symbolAt } from "./context.js";
import { importedFile } from "./modules.js";
import { pathOf } from "./packages.js";
import { resolveLocalFile } from "./resolve-module.js";
import { scan } from "./scan.js";

export function importsOf(context: Context, file: TS.SourceFile): ModuleImport[] {
  const used = lazy(() => namesUsedAsValues(context, file));
  const declared = file.statements.flatMap((statement) => {
    const specifier = specifierOf(context.ts, statement);
    const imported = specifier && describeImport(context, specifier, statement.pos);
    const isPackage = !imported?.file && !imported?.isOpaque;
    return imported && !isPackage && survives(context, statement, used) ? imported : [];
  });
  return [...declared, ...importCalls(context, file)];
}

function specifierOf(ts: Compiler, statement: TS.Statement): TS.Expression | undefined {
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return statement.moduleSpecifier;
  const reference = ts.isImportEqualsDeclaration(statement) ? statement.moduleReference : undefined;
  return reference && ts.isExternalModuleReference(reference) ? reference.expression : undefined;
}

function describeImport(context: Context, specifier: TS.Expression, pos: number | undefined): ModuleImport | undefined {
  const { ts, build } = context;
  if (!ts.isStringLiteralLike(specifier)) return undefined;
  const isLocal = isPath(specifier.text);
  // The checker knows nothing of `require` in TypeScript files, nor of imported scripts.
  const byPath = (): TS.SourceFile | undefined => {
    const found = resolveLocalFile(build.host, folderOf(pathOf(context, specifier.getSourceFile())), specifier.text);
    return found === undefined ? undefined : build.program.getSourceFile(found);
  };
  const target = importedFile(context, specifier) ?? (isLocal ? byPath() : undefined);
  if (target && build.compiled.has(target)) return { file: pathOf(context, target), isOpaque: false, pos };
  return { file: undefined, isOpaque: isLocal && !/\.(?:json|s?css)$/.test(specifier.text), pos };
}

/** `require()` outside any function loads with the file. Inside one it is like `import()`. */
function importCalls(context: Context, file: TS.SourceFile): ModuleImport[] {
  const { ts } = context;
  if (!/\b(?:require|import)\s*\(/.test(file.text)) return [];
  return scan(context, file).calls.flatMap((call) => {
    const isRequire = ts.isIdentifier(call.expression) && call.expression.text === "require";
    const specifier =
      isRequire || call.expression.kind === ts.SyntaxKind.ImportKeyword ? call.arguments?.[0] : undefined;
    if (!specifier) return [];
    const loadsAtOnce = isRequire && !ts.findAncestor(call, ts.isFunctionLike);
    return (
      describeImport(
        context,
        specifier,
        loadsAtOnce ? ts.findAncestor(call, ({ parent }) => parent === file)?.pos : undefined,
      ) ?? []
    );
  });
}

function survives(context: Context, statement: TS.Statement, used: () => ReadonlySet<string>): boolean {
  const { ts, program } = context;
  const options = program.getCompilerOptions() as Record<string, unknown>;
  const keepsAll =
    !!(options.verbatimModuleSyntax ?? options.preserveValueImports ?? options.importsNotUsedAsValues) ||
    /\.[cm]?jsx?$/.test(statement.getSourceFile().fileName);
  const isValue = (name: TS.Node): boolean => !!((symbolAt(context, name)?.flags ?? 0) & ts.SymbolFlags.Value);

  if (ts.isExportDeclaration(statement)) {
    const { exportClause, isTypeOnly } = statement;
    if (isTypeOnly || !exportClause || !ts.isNamedExports(exportClause)) return !isTypeOnly;
    return keepsAll || exportClause.elements.some((element) => !element.isTypeOnly && isValue(element.name));
  }
  const clause = ts.isImportDeclaration(statement) ? statement.importClause : (statement as TS.ImportEqualsDeclaration);
  if (!clause || clause.isTypeOnly) return !clause;
  return keepsAll || importedNames(ts, clause).some((name) => used().has(name.text) && isValue(name));
}

function importedNames(ts: Compiler, clause: TS.ImportClause | TS.ImportEqualsDeclaration): TS.Identifier[] {
  const bindings = ts.isImportClause(clause) ? clause.namedBindings : undefined;
  const named =
    bindings && ts.isNamedImports(bindings) ? bindings.elements.filter(({ isTypeOnly }) => !isTypeOnly) : [bindings];
  return [clause, ...named].flatMap((node) => (node && "name" in node ? (node.name ?? []) : []));
}

/** Errs towards too many: a name that is only shadowed counts too. */
function namesUsedAsValues(context: Context, file: TS.SourceFile): Set<string> {
  const { ts, program } = context;
  const options = program.getCompilerOptions();
  const isDecorated = (node: TS.Node): boolean => decoratorsOf(ts, node).length > 0;
  const isInMetadata = (type: TS.Node): boolean => {
    const owner = ts.isParameter(type.parent) ? type.parent.parent : type.parent;
    const parameters = ts.isFunctionLike(owner) ? owner.parameters : [];
    return [owner, ...parameters, ...(ts.isConstructorDeclaration(owner) ? [owner.parent] : [])].some(isDecorated);
  };
  const names = new Set(
    file.languageVariant === ts.LanguageVariant.JSX ? ["React", options.jsxFactory?.split(".")[0] ?? "h"] : [],
  );
  forEachDescendant(file, (node) => {
    if (ts.isIdentifier(node)) names.add(node.text);
    const isType = ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node);
    if (isType && options.emitDecoratorMetadata && isInMetadata(node)) {
      for (const name of node.getText().match(/[\p{ID_Continue}$]+/gu) ?? []) names.add(name);
    }
    const isErased =
      isType ||
      ts.isImportDeclaration(node) ||
      ts.isInterfaceDeclaration(node) ||
      (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) ||
      (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword);
    return isErased ? "skip" : undefined;
  });
  return names;
}
