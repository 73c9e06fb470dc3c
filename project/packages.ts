import fs from "node:fs";
import { folderOf, resolvePath } from "../transformer/paths.js";

/** The folder of a package that code in `folder` can import. Links are left as they are. */
export function installedPackage(name: string, folder: string): string | undefined {
  const here = resolvePath(folder, "node_modules", name);
  if (fs.existsSync(`${here}/package.json`)) return here;
  return folderOf(folder) === folder ? undefined : installedPackage(name, folderOf(folder));
}

export function installedVersion(name: string, folder: string): string | undefined {
  const found = installedPackage(name, folder);
  return found && (JSON.parse(fs.readFileSync(`${found}/package.json`, "utf8")) as { version?: string }).version;
}

/** Whether `tspc` works there. ts-patch 3 starts at TypeScript 5, and ts-patch 4 at TypeScript 6. */
export function runsTsPatch(folder: string): boolean {
  const [compiler = NaN, patch = NaN] = ["typescript", "ts-patch"].map((name) =>
    parseInt(installedVersion(name, folder) ?? ""),
  );
  return patch >= 3 && compiler >= patch + 2 && compiler < 7;
}
