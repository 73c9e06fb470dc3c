import fs from "node:fs";
import path from "node:path";
import type { Place } from "./diagnostics/problem.js";

/** As the compiler writes file names, on every system. */
export function forwardSlashes(fileName: string): string {
  return fileName.replaceAll("\\", "/");
}

export function resolvePath(folder: string, ...paths: string[]): string {
  return forwardSlashes(path.resolve(folder, ...paths.map(forwardSlashes)));
}

export function relativePath(folder: string, fileName: string): string {
  return forwardSlashes(path.relative(folder, fileName));
}

/** How the file `from` names the file `to` in an import. */
export function relativeImport(from: string, to: string): string {
  const relative = relativePath(folderOf(from), to);
  // On Windows there is no relative path to another drive.
  return relative.startsWith("../") || path.isAbsolute(relative) ? relative : `./${relative}`;
}

export function folderOf(fileName: string): string {
  return forwardSlashes(path.dirname(fileName));
}

/** The folder, and each that it is in. */
export function foldersFrom(folder: string): string[] {
  return folderOf(folder) === folder ? [folder] : [folder, ...foldersFrom(folderOf(folder))];
}

/** A relative path as an ES module must write it, since Node reads a specifier as a URL. */
export function asUrlPath(relative: string): string {
  return relative.replace(/[%#?]/g, encodeURIComponent);
}

/** Tells a path from the name of a package. */
export function isPath(specifier: string): boolean {
  return /^\.\.?(?:[\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
}

const OWN = `${resolvePath(__dirname, "../../presets")}/`;

/** A preset names many frameworks, of which a project has few. What it does not find there is no mistake. */
export function isInPreset({ source: { fileName } }: Place): boolean {
  return fileName.startsWith(OWN) || fileName.includes("/node_modules/aspect-weaver/presets/");
}

export function isFile(fileName: string): boolean {
  return fs.existsSync(fileName) && fs.statSync(fileName).isFile();
}
