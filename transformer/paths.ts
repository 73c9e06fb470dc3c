import path from "node:path";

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

export function folderOf(fileName: string): string {
  return forwardSlashes(path.dirname(fileName));
}

/** Tells a path from the name of a package. */
export function isPath(specifier: string): boolean {
  return /^\.\.?(?:[\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
}
