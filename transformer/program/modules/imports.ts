// The imports of local modules that are still there when a file runs.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { lazy } from "../../memo.js";
import type { ModuleImport } from "../../model/program.js";
import { folderOf, isPath } from "../../paths.js";
import { contains, moduleSpecifierOf } from "../../syntax.js";
import { type ProgramContext, perBuild } from "../context.js";
import { isReferencedAsValue, isValue } from "./elision.js";
import { formatOf } from "./modules.js";
import { pathOf } from "./packages.js";
import { resolveLocalFile } from "./resolve-module.js";
import { scan } from "../scan.js";
import { isCompiled, type ProgramFile } from "../compiler-api/program.js";

export type ImportStatement = TS.ImportDeclaration | TS.ImportEqualsDeclaration | TS.ExportDeclaration;

type Target = Pick<ModuleImport, "file">;

const ASSET = /\.(?:json|s?css|less|svg|png|jpe?g|gif|webp|wasm|node)$/;

export function importsOf(context: ProgramContext, file: TS.SourceFile): ModuleImport[] {
  const declared = declaredImports(context, file).map(({ statement, target }) => ({ ...target, pos: statement.pos }));
  return [...declared, ...importCalls(context, file)];
}

export function localImportStatements(context: ProgramContext, file: TS.SourceFile): ImportStatement[] {
  return declaredImports(context, file).map(({ statement }) => statement);
}

const declaredImports = perBuild((context, file: TS.SourceFile) =>
  file.statements.flatMap((node) => {
    const statement = node as ImportStatement;
    const specifier = moduleSpecifierOf(context.ts, node);
    const target = specifier && targetOf(context, specifier);
    if (!target || (target.file === undefined && isPolyfill(context, statement))) return [];
    return survives(context, statement) ? [{ statement, target }] : [];
  }),
);

/** Were an ES module to expect a call back from such an import, it would have to load its aspects ahead of it. */
function isPolyfill(context: ProgramContext, statement: ImportStatement): boolean {
  const isBare = context.ts.isImportDeclaration(statement) && !statement.importClause;
  return isBare && formatOf(context, statement.getSourceFile()) === "import";
}

/** Undefined for a package or an asset, which imports nothing of the project. */
function targetOf(context: ProgramContext, specifier: TS.Expression): Target | undefined {
  const { ts, build } = context;
  if (!ts.isStringLiteralLike(specifier)) return { file: undefined };
  const isLocal = isPath(specifier.text);
  // The checker knows nothing of `require` in TypeScript files, nor of imported scripts.
  const byPath = (): ProgramFile | undefined => {
    const found = resolveLocalFile(build.host, folderOf(pathOf(context, specifier.getSourceFile())), specifier.text);
    return found === undefined ? undefined : build.program.file(found);
  };
  const target = context.program.importedFile(specifier) ?? (isLocal ? byPath() : undefined);
  if (target && isCompiled(target)) return { file: pathOf(context, target.tree()) };
  return isLocal && !ASSET.test(specifier.text) ? { file: undefined } : undefined;
}

/** Any `require()` may run while the file loads. An `import()` holds it up only where the top level awaits. */
function importCalls(context: ProgramContext, file: TS.SourceFile): ModuleImport[] {
  const { ts } = context;
  if (!/\b(?:require|import)\s*\(/.test(file.text)) return [];
  const awaitsAtTopLevel = lazy(() => contains(file, ts.isAwaitExpression, ts.isFunctionLike));
  return scan(context, file).calls.flatMap((call) => {
    const isRequire = ts.isIdentifier(call.expression) && call.expression.text === "require";
    const isAwaitedImport = call.expression.kind === ts.SyntaxKind.ImportKeyword && awaitsAtTopLevel();
    const specifier = isRequire || isAwaitedImport ? call.arguments?.[0] : undefined;
    const target = specifier && targetOf(context, specifier);
    if (!target) return [];
    const loadsAtOnce = isRequire && !ts.findAncestor(call, ts.isFunctionLike);
    return { ...target, pos: loadsAtOnce ? ts.findAncestor(call, ({ parent }) => parent === file)?.pos : undefined };
  });
}

function survives(context: ProgramContext, statement: ImportStatement): boolean {
  const { ts } = context;
  const keepsAll = keepsAllImports(context, statement.getSourceFile());
  if (ts.isExportDeclaration(statement)) {
    const { exportClause, isTypeOnly } = statement;
    if (isTypeOnly || !exportClause || !ts.isNamedExports(exportClause)) return !isTypeOnly;
    return keepsAll || exportClause.elements.some((element) => !element.isTypeOnly && isValue(context, element.name));
  }
  const clause = ts.isImportDeclaration(statement) ? statement.importClause : statement;
  if (!clause || clause.isTypeOnly) return !clause;
  return keepsAll || importedNames(ts, statement).some((name) => isReferencedAsValue(context, name));
}

function keepsAllImports({ program }: ProgramContext, file: TS.SourceFile): boolean {
  const options = program.options as Record<string, unknown>;
  const isOn = (name: string): boolean => !!options[name];
  return (
    ["verbatimModuleSyntax", "preserveValueImports", "importsNotUsedAsValues"].some(isOn) ||
    /\.[cm]?jsx?$/.test(file.fileName)
  );
}

/** The names that the statement gives the file, but for those marked `type`. */
export function importedNames(ts: Compiler, statement: ImportStatement): TS.Identifier[] {
  if (ts.isImportEqualsDeclaration(statement)) return [statement.name];
  const { name, namedBindings } = (ts.isImportDeclaration(statement) && statement.importClause) || {};
  const bindings =
    namedBindings && ts.isNamedImports(namedBindings)
      ? namedBindings.elements.filter(({ isTypeOnly }) => !isTypeOnly)
      : [namedBindings];
  return [name, ...bindings.map((binding) => binding?.name)].filter((node) => node !== undefined);
}
