// A file of another package is imported through that package. A path to where it lies today would not outlast a deploy.
import { folderOf, foldersFrom, relativePath } from "../../paths.js";
import type { Context } from "../context.js";
import { javaScriptBeside } from "./modules.js";
import { packageAt, readManifest } from "./packages.js";
import { projectFolderOf, resolveSpecifier } from "./resolve-module.js";

/**
 * Undefined unless the project has the file's package installed. Where its `exports` hide the file, this is the file's
 * path in the project's node_modules. `fileName` is the file to read for types.
 */
export function throughPackage(context: Context, fileName: string): string | undefined {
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
  const { exports } = readManifest(context, `${owner.folder}/package.json`);
  const leadsThere = (specifier: string): boolean =>
    real(resolveSpecifier(build.program, specifier, `${project}/index.ts`)?.resolvedFileName ?? "") === real(fileName);
  const specifiers = [".", ...subpathsIn(exports, runnable), `./${runnable}`].map((path) => owner.name + path.slice(1));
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
