// Where a tsconfig puts its output. The compiler derives that from the list of files, so adding a file can move it.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { folderOf, relativePath, resolvePath } from "../../transformer/paths.js";
import { hasSources, parseTsconfig } from "../../project/tsconfig.js";

export interface Layout {
  readonly parsed: TS.ParsedCommandLine;
  /** The folder that the output folder mirrors. Undefined where output goes beside its source, or there is none. */
  readonly sourceRoot: string | undefined;
  readonly buildInfo: string | undefined;
  /** The codes of the errors in its options. */
  readonly errors: readonly number[];
}

export function layoutOf(ts: Compiler, tsconfig: string, system: TS.System = ts.sys): Layout {
  const parsed = parseTsconfig(ts, tsconfig, system);
  const { options, fileNames: rootNames, projectReferences } = parsed;
  const program = ts.createProgram({
    rootNames,
    projectReferences,
    host: Object.assign(ts.createCompilerHost(options), { readFile: system.readFile, fileExists: system.fileExists }),
    options: { ...options, plugins: [], types: [], lib: undefined, noLib: true },
  });
  const mirrorsSources = (options.outDir ?? options.declarationDir) !== undefined && hasSources(parsed);
  const common = (program as TS.Program & { getCommonSourceDirectory(): string }).getCommonSourceDirectory();
  return {
    parsed,
    sourceRoot: mirrorsSources ? resolvePath(common) : undefined,
    buildInfo: ts.getTsBuildInfoEmitOutputFilePath(options),
    errors: [...parsed.errors, ...program.getOptionsDiagnostics()].map(({ code }) => code),
  };
}

/** Whether the same sources, and those `added`, go to the same places, and no new error stops them. */
export function keepsLayout(before: Layout, after: Layout, added: readonly string[]): boolean {
  const sourcesOf = ({ parsed }: Layout): string =>
    parsed.fileNames
      .filter((fileName) => !fileName.endsWith(".json") && !added.includes(fileName))
      .sort()
      .join("\n");
  return (
    sourcesOf(before) === sourcesOf(after) &&
    (before.sourceRoot === undefined || before.sourceRoot === after.sourceRoot) &&
    before.buildInfo === after.buildInfo &&
    after.errors.every((code) => before.errors.includes(code))
  );
}

/** The tsconfigs beside or below this one that extend it, as a tsconfig.build.json does. An edit reaches them too. */
export function heirsOf(ts: Compiler, tsconfig: string): string[] {
  const basesOf = (fileName: string): readonly string[] =>
    (parseTsconfig(ts, fileName).options.configFile as TS.TsConfigSourceFile | undefined)?.extendedSourceFiles ?? [];
  return ts.sys
    .readDirectory(folderOf(tsconfig), [".json"], undefined, ["**/tsconfig*.json"])
    .filter((fileName) => basesOf(fileName).includes(tsconfig));
}

/** Where new sources can go without moving the output of the others: `src` if possible, else among the others. */
export function sourceFolderOf({ parsed, sourceRoot }: Layout, tsconfig: string): string {
  const root = sourceRoot ?? parsed.options.rootDir ?? folderOf(tsconfig);
  const usual = resolvePath(folderOf(tsconfig), "src");
  const sources = parsed.fileNames.filter((fileName) => isWithin(root, fileName) && !/\.json$|\.d\.ts$/.test(fileName));
  const [first] = sources;
  if (isWithin(root, usual) && (!first || sources.some((fileName) => isWithin(usual, fileName)))) return usual;
  const around = (folder: string): string =>
    sources.every((fileName) => isWithin(folder, fileName)) ? folder : around(folderOf(folder));
  return first ? around(folderOf(first)) : root;
}

function isWithin(folder: string, fileName: string): boolean {
  return !/^\.\.(?:\/|$)/.test(relativePath(folder, fileName));
}
