// All that the folder of woven sources is to hold.
import fs from "node:fs";
import path from "node:path";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { nearestPackageJson } from "../../transformer/package-json.js";
import {
  asUrlPath,
  folderOf,
  foldersFrom,
  isPath,
  relativeImport,
  relativePath,
  resolvePath,
} from "../../transformer/paths.js";
import { javaScriptBeside } from "../../transformer/program/modules/modules.js";
import { forEachDescendant } from "../../transformer/syntax.js";
import { refuseSyntaxErrors, withSpecifiers } from "../../project/plans/make-plans.js";
import { withMappings } from "../../project/text/mappings.js";
import { sourceMapOf, withMapAt } from "../../project/text/source-map.js";
import { weaveSource } from "../../project/text/weave-source.js";
import { tsconfigOf } from "../../project/tsconfig.js";
import type { PlannedProject } from "../../project/workspace/planned-project.js";
import type { PlannedFile } from "../../project/workspace/workspace.js";
import type { FolderContents, OutFolder } from "./out-folder.js";

/** Where each file of a project goes in the folder of woven sources. */
export class Mirror {
  /** The sources, and all else in their folders: declarations, JSON, styles and templates. */
  readonly files: ReadonlySet<string>;
  readonly folders: string[] = [];

  /** `root` is the tsconfig's folder. Of the files right in it, or outside it, only `sources` are taken. */
  constructor(
    private readonly root: string,
    private readonly out: OutFolder,
    sources: readonly string[],
  ) {
    const tops = new Set(
      sources.flatMap((name) => foldersFrom(folderOf(name)).filter((one) => folderOf(one) === root)),
    );
    this.files = new Set([...sources, ...[...tops].flatMap((folder) => this.#filesIn(folder))]);
  }

  /** `../shared/log.ts` goes to `__/shared/log.ts`. */
  placeOf(path: string): string {
    const steps = relativePath(this.root, path).split("/");
    return [this.out.path, ...steps.map((step) => (step === ".." ? "__" : step.replace(/^(\w):$/, "$1")))].join("/");
  }

  /** Where an import of the file is to lead. */
  aimAt(fileName: string): string {
    return this.files.has(fileName) ? this.placeOf(fileName) : fileName;
  }

  #filesIn(folder: string): string[] {
    if (folder === this.out.path) return [];
    this.folders.push(folder);
    return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
      if (entry.isDirectory()) return this.#filesIn(path);
      return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
    });
  }
}

type Entry = readonly [fileName: string, content: string | Buffer];

export function contentsOf(
  ts: Compiler,
  sources: readonly PlannedFile[],
  mirror: Mirror,
  out: OutFolder,
): FolderContents {
  const namesSources = sources.some((source) => importsSources(ts, source));
  const copies = [...mirror.files].map((fileName): Entry => [mirror.placeOf(fileName), fs.readFileSync(fileName)]);
  const woven = sources.flatMap((source) =>
    weave({ ts, mirror, namesSources, options: source.project.program.options }, source),
  );
  const [main] = [...new Set(sources.map(({ project }) => project))].sort((a, b) => b.files.size - a.files.size);
  return new Map([...copies, ...woven, ...(main ? settingsOf(main, mirror, out) : [])]);
}

function importsSources(ts: Compiler, { project, file }: PlannedFile): boolean {
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions, erasableSyntaxOnly } = project.tsconfig.options;
  if (allowImportingTsExtensions || rewriteRelativeImportExtensions || erasableSyntaxOnly) return true;
  return specifiersIn(ts, file).some(({ text }) => /^\..*\.[cm]?tsx?$/.test(text));
}

/** Nothing for a file that stays as it is. */
function weave(moving: Moving, { project: { compilation, weaver }, file }: PlannedFile): Entry[] {
  const { ts, mirror, options } = moving;
  const { fileName } = file;
  if (fileName.endsWith(".json")) return [];
  const [plan, moved] = [weaver.planOf(fileName), movedSpecifiers(moving, file)];
  if (!plan && moved.size === 0) return [];
  refuseSyntaxErrors(compilation, file);

  const aim = (module: string, own: string): string => {
    const specifier = specifierFor(moving, fileName, module);
    return own.includes("%") ? asUrlPath(specifier) : specifier;
  };
  const woven = weaveSource(ts, file, plan && withSpecifiers(plan, aim), {
    emitDecoratorMetadata: options.emitDecoratorMetadata,
    // The code that is woven in has no types.
    banner: plan && "// @ts-nocheck",
    after: replacingSpecifiers(ts, moved),
  });
  const place = mirror.placeOf(fileName);
  const map = sourceMapOf(withMappings(woven), asUrlPath(relativeImport(place, fileName)), file.text);
  return [
    [place, withMapAt(woven.code, encodeURIComponent(`${path.basename(place)}.map`))],
    [`${place}.map`, JSON.stringify(map)],
  ];
}

/** So that tools treat the copies as they would the sources. */
function settingsOf({ tsconfig: { options, fileNames } }: PlannedProject, mirror: Mirror, out: OutFolder): Entry[] {
  const [given, place] = [tsconfigOf(options), `${out.path}/tsconfig.json`];
  const rootDir = options.rootDir && relativeImport(place, mirror.placeOf(options.rootDir));
  const tsconfig = {
    extends: relativeImport(place, given),
    compilerOptions: { rootDir, plugins: [] },
    files: fileNames
      .filter((name) => mirror.files.has(name))
      .map((name) => relativeImport(place, mirror.placeOf(name))),
    include: [],
  };
  const type = nearestPackageJson(folderOf(given))?.type;
  const manifest =
    type === nearestPackageJson(folderOf(out.path))?.type ? [] : [[`${out.path}/package.json`, { type }] as const];
  return [[place, tsconfig] as const, ...manifest].map(([name, json]) => [name, `${JSON.stringify(json, null, 2)}\n`]);
}

/** An import in a woven copy must lead to the other copies. Through an alias it would reach the unwoven sources. */
interface Moving {
  readonly ts: Compiler;
  readonly options: TS.CompilerOptions;
  readonly mirror: Mirror;
  /** The project writes `./log.ts`, and not `./log.js`. */
  readonly namesSources: boolean;
}

/** How the copy of the file `from` imports the module `to`. */
function specifierFor({ mirror, namesSources }: Moving, from: string, to: string): string {
  const specifier = relativeImport(mirror.placeOf(from), mirror.aimAt(to));
  return namesSources && !/\.d\.[cm]?ts$/.test(to) ? specifier : javaScriptBeside(specifier);
}

/** The new text of each specifier that needs one, by where it ends. */
function movedSpecifiers(moving: Moving, file: TS.SourceFile): Map<number, string> {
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

function specifiersIn(ts: Compiler, file: TS.SourceFile): TS.StringLiteralLike[] {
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

function replacingSpecifiers(ts: Compiler, moved: ReadonlyMap<number, string>): TS.TransformerFactory<TS.SourceFile> {
  return (context) => {
    const visit = (node: TS.Node): TS.Node => {
      const text = ts.isStringLiteralLike(node) ? moved.get(node.end) : undefined;
      if (text === undefined) return ts.visitEachChild(node, visit, context);
      return ts.setTextRange(context.factory.createStringLiteral(text), node);
    };
    return (file) => visit(file) as TS.SourceFile;
  };
}
