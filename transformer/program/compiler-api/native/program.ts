// The compiler API, implemented with TypeScript 7.1 and later. They find the files and know the types; the classic parser makes the
// trees, as they are asked for, because the weave works on those.
import type * as TS from "typescript";
import { type Compiler, parserInternals } from "../../../compiler.js";
import { lazy, memoize } from "../../../memo.js";
import { resolvePath } from "../../../paths.js";
import { moduleSpecifierOf } from "../../../syntax.js";
import type { Program, ProgramFile, ReferencedProject } from "../program.js";
import type { NativeModules, Sync } from "./api.js";
import { nativeChecker } from "./checker.js";
import { Counterparts } from "./counterparts.js";

export interface NativeSetting {
  readonly ts: Compiler;
  readonly modules: NativeModules;
  readonly api: Sync.API;
  /** Reads and parses. */
  readonly host: TS.CompilerHost;
  readonly references: readonly ReferencedProject[];
  /** Has the native compiler make a further program of the same files on disk. */
  create(rootNames: readonly string[], options: TS.CompilerOptions): Sync.Program;
}

/** `options` are those of `native`, as the classic compiler writes them. The trees of `shared` are reused. */
export function nativeProgram(
  setting: NativeSetting,
  native: Sync.Program,
  options: TS.CompilerOptions,
  shared?: Program,
): Program {
  const { ts, modules, api, host } = setting;
  const names = native.getSourceFileNames();
  const metadata = api.batch(...names.map((name) => native.getSourceFileMetadata.gen(name)));
  const files = names.map((name, index) => {
    const file = describeFile(setting, options, name, metadata[index] as Sync.SourceFileMetadata);
    return { ...file, tree: shared?.file(name)?.tree ?? file.tree };
  });
  const byPath = new Map(files.map((file) => [api.getCanonicalFileName(file.fileName), file]));
  const currentDirectory = host.getCurrentDirectory();
  const file = memoize((name: string) => byPath.get(api.getCanonicalFileName(resolvePath(currentDirectory, name))));
  const resolved = resolving(setting, native, options);

  const program: Program = {
    ts,
    host,
    options,
    currentDirectory,
    rootNames: native.getRootFileNames(),
    references: shared ? [] : setting.references,
    files,
    file,
    importedFile(specifier) {
      const found = resolved(specifier);
      return found === undefined ? undefined : file(found);
    },
    emittedKindOf: (tree) => parserInternals(ts).getEmitModuleFormatOfFileWorker(tree, options),
    bind: (tree) => parserInternals(ts).bindSourceFile(tree, options),
    checker: lazy(() => {
      const counterparts = new Counterparts(ts, modules.ast, native, (name) => file(name)?.tree());
      return nativeChecker(setting, native.getProject().checker, counterparts);
    }),
    beside: (rootNames, other) => nativeProgram(setting, setting.create(rootNames, other), other, program),
  };
  return program;
}

/** Gives the file that the native compiler has found for a specifier. One round trip serves all of a file's imports. */
function resolving(
  { ts, api }: NativeSetting,
  native: Sync.Program,
  options: TS.CompilerOptions,
): (specifier: TS.StringLiteralLike) => string | undefined {
  const ask = (specifiers: readonly TS.StringLiteralLike[]): (string | undefined)[] => {
    const requests = specifiers.map((specifier) => {
      const file = specifier.getSourceFile();
      const mode = ts.getModeForUsageLocation(file, specifier, options) ?? ts.ModuleKind.None;
      return native.getResolvedModule.gen(file.fileName, specifier.text, mode as number);
    });
    return api.batch(...requests).map((module) => module?.resolvedFileName);
  };
  const declaredIn = memoize(({ statements }: TS.SourceFile) => {
    const specifiers = statements.flatMap((node) => moduleSpecifierOf(ts, node) ?? []).filter(ts.isStringLiteralLike);
    const found = ask(specifiers);
    return new Map(specifiers.map((specifier, index) => [specifier, found[index]]));
  });
  return (specifier) => {
    const declared = declaredIn(specifier.getSourceFile());
    return declared.has(specifier) ? declared.get(specifier) : ask([specifier])[0];
  };
}

function describeFile(
  setting: NativeSetting,
  options: TS.CompilerOptions,
  fileName: string,
  metadata: Sync.SourceFileMetadata,
): ProgramFile {
  const { isDefaultLibrary, isFromExternalLibrary } = metadata;
  const origin = isDefaultLibrary ? "standard" : isFromExternalLibrary ? "package" : "project";
  const isDeclaration = /\.d\.(?:[cm]?|[^/]*\.)ts$/.test(fileName);
  const tree = lazy(() => parse(setting, options, fileName, metadata));
  const text = lazy(() => (isDeclaration ? (setting.host.readFile(fileName) ?? "") : tree().text));
  return { fileName, origin, isDeclaration, text, tree };
}

function parse(
  { ts, host }: NativeSetting,
  options: TS.CompilerOptions,
  fileName: string,
  { impliedNodeFormat, packageJsonType: type }: Sync.SourceFileMetadata,
): TS.SourceFile {
  const { bindSourceFile, getSetExternalModuleIndicator } = parserInternals(ts);
  const inPackage = (file: TS.SourceFile): TS.SourceFile =>
    Object.assign(file, { packageJsonScope: { contents: { packageJsonContent: { type } } } });
  const how: TS.CreateSourceFileOptions = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    impliedNodeFormat: (impliedNodeFormat as number) || undefined,
    setExternalModuleIndicator: (file) => getSetExternalModuleIndicator(options)(inPackage(file)),
  };
  // One that has just been deleted is found out when it is compared with the native compiler's.
  const file = inPackage(host.getSourceFile(fileName, how) ?? ts.createSourceFile(fileName, "", how));
  // It is the binder that finds out whether a JavaScript file is CommonJS.
  if (/\.[cm]?jsx?$/.test(fileName)) bindSourceFile(file, options);
  else if (!file.endOfFileToken.parent) setParents(file);
  return file;
}

/** In half the time that the parser's own option takes. */
function setParents(file: TS.SourceFile): void {
  const pending: TS.Node[] = [file];
  let parent: TS.Node | undefined;
  const adopt = (child: TS.Node): void => {
    (child as { parent: unknown }).parent = parent;
    pending.push(child);
  };
  while ((parent = pending.pop())) parent.forEachChild(adopt);
}
