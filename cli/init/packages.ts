import fs from "node:fs";
import { folderOf, resolvePath } from "../../transformer/paths.js";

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
