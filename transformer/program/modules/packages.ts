import type * as TS from "typescript";
import { OWN_PACKAGES } from "../../config/packages.js";
import { folderOf, foldersFrom, relativePath, resolvePath } from "../../paths.js";
import { type ProgramContext, originalSymbolAt, perBuild } from "../context.js";
import type * as Checked from "../compiler-api/checker.js";

interface Package {
  readonly folder: string;
  readonly name: string;
  readonly version: string;
}

interface Manifest extends Omit<Package, "folder"> {
  readonly type: string;
  readonly exports: unknown;
}

/** The nearest package.json that has a name. */
export const packageAt: (context: ProgramContext, folder: string) => Package | undefined = perBuild(
  (context, folder) => {
    const { name, version = "" } = readManifest(context, `${folder}/package.json`);
    if (typeof name === "string") return { folder, name, version };
    return folderOf(folder) === folder ? undefined : packageAt(context, folderOf(folder));
  },
);

/** By the nearest package.json, as Node decides it. */
export function isInEsmPackage(context: ProgramContext, folder: string): boolean {
  const manifest = foldersFrom(folder)
    .map((one) => `${one}/package.json`)
    .find((name) => context.build.host.fileExists(name));
  return manifest !== undefined && readManifest(context, manifest).type === "module";
}

export function readManifest({ build: { host } }: ProgramContext, fileName: string): Partial<Manifest> {
  try {
    return { ...(JSON.parse(host.readFile(fileName) ?? "{}") as object) };
  } catch {
    return {};
  }
}

export const pathOf = perBuild(({ program }, file: TS.SourceFile) =>
  resolvePath(program.currentDirectory, file.fileName),
);

/** Names a declaration in the runtime. */
export function runtimeKey(context: ProgramContext, file: TS.SourceFile, name: string): string {
  return `${fileKey(context, file)}#${name}`;
}

/** Names a file in the runtime, apart from those of any other woven package in the process. */
export function fileKey(context: ProgramContext, file: TS.SourceFile): string {
  const { configFolder } = context.build;
  const owner = packageAt(context, configFolder);
  const prefix = owner ? `${owner.name}${owner.version && "@"}${owner.version}/` : "";
  return `${prefix}${relativePath(owner?.folder ?? configFolder, pathOf(context, file))}`;
}

/** The name under which `aspect-weaver` exports what the expression stands for, if it does. */
export function apiNameOf(context: ProgramContext, expression: TS.Node): string | undefined {
  const symbol = originalSymbolAt(context, expression);
  return symbol && isApi(context, symbol) ? symbol.name : undefined;
}

export function isApi(context: ProgramContext, symbol: Checked.Symbol): boolean {
  const file = symbol.declarations?.[0]?.getSourceFile();
  return !!file && isApiFile(context, file);
}

export function isApiFile(context: ProgramContext, file: TS.SourceFile): boolean {
  const folder = folderOf(pathOf(context, file));
  return folder.endsWith("/runtime") && OWN_PACKAGES.includes(packageAt(context, folder)?.name ?? "");
}
