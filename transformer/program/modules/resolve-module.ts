// Finds the `module` of an entry in the config.
import type * as TS from "typescript";
import { refuse, type Written } from "../../diagnostics/problem.js";
import { quote, suggest } from "../../diagnostics/suggest.js";
import type { ModuleId } from "../../model/types.js";
import { folderOf, foldersFrom, forwardSlashes, isPath, relativePath, resolvePath } from "../../paths.js";
import type { Program } from "../compiler-api/program.js";
import { perBuild, type ProgramContext } from "../context.js";
import { isMapped, javaScriptBeside } from "./modules.js";
import { packageAt, pathOf } from "./packages.js";

export interface AspectModule {
  readonly id: ModuleId;
  readonly file: TS.SourceFile;
  /** Whom to ask about the file. */
  readonly context: ProgramContext;
}

export function resolveLocalFile(host: TS.ModuleResolutionHost, folder: string, specifier: string): string | undefined {
  const path = resolvePath(folder, specifier);
  const [, stem = path, kind] = /^(.*)\.([cm]?)jsx?$/.exec(path) ?? [];
  const sources = kind === undefined ? [] : [`${stem}.${kind}ts`, `${stem}.tsx`, `${stem}.d.${kind}ts`];
  const guesses = [".ts", ".tsx", ".d.ts", ".mts", ".cts", ".js", "/index.ts", "/index.js"].map(
    (ending) => path + ending,
  );
  return [...sources, path, ...guesses].find((candidate) => host.fileExists(candidate));
}

/** The file to read for an aspect's types, and whether its specifier names a package. */
export function locateModule(
  program: Program,
  { text, place }: Written,
): { fileName: string; isPackage: boolean } | undefined {
  const specifier = forwardSlashes(text);
  const config = place.source.fileName;
  if (!isPath(specifier)) {
    // Woven code imports a package from the project, wherever the config that names it may be.
    const installed = resolveSpecifier(program, specifier, `${projectFolderOf(program)}/index.ts`);
    const isLibrary = installed?.isExternalLibraryImport && !specifier.startsWith("#");
    const found = isLibrary ? installed : resolveSpecifier(program, specifier, config);
    if (found) return { fileName: found.resolvedFileName, isPackage: found.isExternalLibraryImport ?? false };
  }
  const local = resolveLocalFile(program.host, folderOf(config), specifier);
  return local === undefined ? undefined : { fileName: local, isPackage: false };
}

/** By the project's options, or else as Node would. */
function resolveSpecifier(
  { ts, options: own, host }: Program,
  specifier: string,
  from: string,
): TS.ResolvedModuleFull | undefined {
  const asNode = { module: ts.ModuleKind.Node16, moduleResolution: ts.ModuleResolutionKind.Node16 };
  for (const given of [own, asNode]) {
    for (const mode of [undefined, ts.ModuleKind.ESNext] as const) {
      const options = { ...given, allowJs: true };
      const { resolvedModule } = ts.resolveModuleName(specifier, from, options, host, undefined, undefined, mode);
      if (resolvedModule) return resolvedModule;
    }
  }
  return undefined;
}

/** That of its tsconfig. */
export function projectFolderOf(program: Pick<Program, "options" | "currentDirectory">): string {
  const { configFilePath } = program.options;
  const folder = typeof configFilePath === "string" ? folderOf(configFilePath) : ".";
  return resolvePath(program.currentDirectory, folder);
}

/** The JavaScript and the declarations that a referenced project builds from this source file. */
export function referencedOutputs(
  { ts, references }: Program,
  fileName: string,
): { js: string; types: string } | undefined {
  const project = references.find(({ commandLine }) => commandLine.fileNames.includes(fileName));
  const outputs = project ? ts.getOutputFileNames(project.commandLine, fileName, false) : [];
  const js = outputs.find((output) => /\.[cm]?jsx?$/.test(output));
  const types = outputs.find((output) => /\.d\.[cm]?ts$/.test(output));
  return js !== undefined && types !== undefined ? { js, types } : undefined;
}

export function resolveAspectModule(context: ProgramContext, written: Written): AspectModule {
  const { build } = context;
  const { fileName, isPackage } = locateModule(build.program, written) ?? refuseUnknown(context, written);
  const own = build.program.file(fileName)?.tree();
  if (own && build.compiled.has(own)) return { id: pathOf(context, own), file: own, context };

  const referenced = referencedOutputs(build.program, fileName);
  if (!isPackage && !referenced && /(?<!\.d)\.[cm]?tsx?$/.test(fileName)) {
    refuse(
      "unknownModule",
      written.place,
      `${quote(written.text)} is not part of this build, so it would not be compiled. Add it to the tsconfig's "include".`,
    );
  }
  const typesFile = referenced?.types ?? fileName;
  const owner = build.program.file(typesFile) ? context : sideContext(context, typesFile);
  const file =
    owner.program.file(typesFile)?.tree() ??
    refuse(
      "unknownModule",
      written.place,
      `Cannot read the declarations of ${quote(written.text)}. Build its project first.`,
    );
  const keepsSpecifier =
    isPackage || (!isPath(written.text) && written.text.startsWith("#") && !isMapped(context, written.text));
  const id = keepsSpecifier ? written.text : throughPackage(context, typesFile);
  return { id: id ?? referenced?.js ?? javaScriptBeside(fileName), file, context: owner };
}

function refuseUnknown(context: ProgramContext, { text, place }: Written): never {
  const folder = folderOf(place.source.fileName);
  const files = [...context.build.compiled].map((file) => `./${relativePath(folder, pathOf(context, file))}`);
  const fix = isPath(text) ? "The path is relative to the config." : "Install the package, or start a path with './'.";
  const stems = files.map((file) => file.replace(/\.\w+$/, ""));
  const hint = suggest(text, files) ?? suggest(text, stems) ?? fix;
  return refuse("unknownModule", place, `Cannot find the module ${quote(text)}.`, hint);
}

/** A small program of its own for a module that nothing imports. To add it to the user's could change their types. */
const sideContext = perBuild(({ ts, build }, fileName: string): ProgramContext => {
  const options = {
    ...build.program.options,
    plugins: [],
    types: [],
    allowJs: true,
    maxNodeModuleJsDepth: 2,
  };
  const program = build.program.beside([fileName], options);
  return { ts, program, checker: program.checker(), build };
});

/**
 * A file of another package is imported through that package. A path to where it lies today would not outlast a deploy.
 * Undefined unless the project has the file's package installed. Where its `exports` hide the file, this is the file's
 * path in the project's node_modules. `fileName` is the file to read for types.
 */
function throughPackage(context: ProgramContext, fileName: string): string | undefined {
  const { build } = context;
  const real = (path: string): string => build.host.realpath?.(path) ?? path;
  const project = projectFolderOf(build.program);
  const owner = packageAt(context, folderOf(fileName));
  if (!owner || owner.folder === packageAt(context, project)?.folder) return undefined;
  const installed = foldersFrom(project)
    .map((folder) => `${folder}/node_modules/${owner.name}`)
    .find((folder) => build.host.fileExists(`${folder}/package.json`));
  if (installed === undefined || real(installed) !== real(owner.folder)) return undefined;

  const inside = relativePath(owner.folder, fileName);
  const runnable = /\.d\.[cm]?ts$/.test(inside) ? javaScriptBeside(inside) : inside;
  const leadsThere = (specifier: string): boolean =>
    real(resolveSpecifier(build.program, specifier, `${project}/index.ts`)?.resolvedFileName ?? "") === real(fileName);
  const specifiers = [".", ...subpathsIn(owner.exports, runnable), `./${runnable}`].map(
    (path) => owner.name + path.slice(1),
  );
  return specifiers.find(leadsThere) ?? `${installed}/${runnable}`;
}

/** The keys of `exports`, with each star as the part of the file's path that it could stand for. */
function subpathsIn(exports: unknown, inside: string): string[] {
  const steps = inside.split("/");
  const tails = steps.map((_, index) => steps.slice(index).join("/"));
  const fillings = tails.flatMap((tail) => [tail.replace(/(?:\/index)?\.\w+$/, ""), tail]);
  const keys = Object.keys(exports ?? {}).filter((key) => key.startsWith("./"));
  return keys.flatMap((key) => (key.includes("*") ? fillings.map((filling) => key.replace("*", () => filling)) : key));
}
