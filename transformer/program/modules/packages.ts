import type * as TS from "typescript";
import { OWN_PACKAGES } from "../../config/packages.js";
import { nearestPackageJson, type PackageJson, readPackageJson } from "../../package-json.js";
import { folderOf, relativePath, resolvePath } from "../../paths.js";
import type * as Checked from "../compiler-api/checker.js";
import { originalSymbolAt, perBuild, type ProgramContext } from "../context.js";

interface NamedPackage extends PackageJson {
  readonly name: string;
  readonly version: string;
}

/** The nearest package.json that has a name. */
export const packageAt: (context: ProgramContext, folder: string) => NamedPackage | undefined = perBuild(
  (context, folder) => {
    const found = readPackageJson(folder, (fileName) => context.build.host.readFile(fileName));
    if (found?.name !== undefined) return { ...found, name: found.name, version: found.version ?? "" };
    return folderOf(folder) === folder ? undefined : packageAt(context, folderOf(folder));
  },
);

export function isInEsmPackage({ build: { host } }: ProgramContext, folder: string): boolean {
  return nearestPackageJson(folder, (fileName) => host.readFile(fileName))?.type === "module";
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
