// An import in a woven copy must lead to the other copies. Through an alias it would reach the unwoven sources.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { folderOf, isPath, relativeImport, resolvePath } from "../../transformer/paths.js";
import { javaScriptBeside } from "../../transformer/program/modules/modules.js";
import { forEachDescendant } from "../../transformer/syntax.js";
import type { Mirror } from "./mirror.js";

export interface Moving {
  readonly ts: Compiler;
  readonly options: TS.CompilerOptions;
  readonly mirror: Mirror;
  /** The project writes `./log.ts`, and not `./log.js`. */
  readonly namesSources: boolean;
}

/** How the copy of the file `from` imports the module `to`. */
export function specifierFor({ mirror, namesSources }: Moving, from: string, to: string): string {
  const specifier = relativeImport(mirror.placeOf(from), mirror.aimAt(to));
  return namesSources && !/\.d\.[cm]?ts$/.test(to) ? specifier : javaScriptBeside(specifier);
}

/** The new text of each specifier that needs one, by where it ends. */
export function movedSpecifiers(moving: Moving, file: TS.SourceFile): Map<number, string> {
  const moved = new Map<number, string>();
  for (const { text, end } of specifiersIn(moving.ts, file)) {
    const specifier = move(moving, file.fileName, text);
    if (specifier !== text) moved.set(end, specifier);
  }
  return moved;
}

function move(moving: Moving, from: string, text: string): string {
  const { ts, options, mirror } = moving;
  const found = ts.resolveModuleName(text, from, options, ts.sys).resolvedModule?.resolvedFileName;
  if (!isPath(text)) return found && mirror.files.has(found) ? specifierFor(moving, from, found) : text;

  const written = resolvePath(folderOf(from), text);
  const isMirrored = [found, written, written.replace(/\?[^/]*$/, ""), unescape(written)].some(
    (name) => name !== undefined && mirror.files.has(name),
  );
  const place = mirror.placeOf(from);
  const aim = isMirrored ? mirror.placeOf(written) : written;
  return resolvePath(folderOf(place), text) === resolvePath(aim) ? text : relativeImport(place, aim);
}

export function specifiersIn(ts: Compiler, file: TS.SourceFile): TS.StringLiteralLike[] {
  const found: (TS.Node | undefined)[] = [];
  forEachDescendant(file, (node) => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) found.push(node.moduleSpecifier);
    else if (ts.isExternalModuleReference(node)) found.push(node.expression);
    else if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) found.push(node.argument.literal);
    else if (ts.isCallExpression(node) && isLoader(ts, node.expression)) found.push(node.arguments[0]);
  });
  return found.filter((node): node is TS.StringLiteralLike => !!node && ts.isStringLiteralLike(node));
}

function isLoader(ts: Compiler, callee: TS.Node): boolean {
  return callee.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(callee) && callee.text === "require");
}

export function replacingSpecifiers(
  ts: Compiler,
  moved: ReadonlyMap<number, string>,
): TS.TransformerFactory<TS.SourceFile> {
  return (context) => {
    const visit = (node: TS.Node): TS.Node => {
      const text = ts.isStringLiteralLike(node) ? moved.get(node.end) : undefined;
      if (text === undefined) return ts.visitEachChild(node, visit, context);
      return ts.setTextRange(context.factory.createStringLiteral(text), node);
    };
    return (file) => visit(file) as TS.SourceFile;
  };
}
