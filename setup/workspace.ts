// The packages of a workspace of npm, pnpm, Yarn or Bun.
import fs from "node:fs";
import { minimatch } from "minimatch";
import { relativePath, resolvePath } from "../transformer/paths.js";
import { readSource } from "./drafts.js";
import { valueIn } from "./manifest.js";

/** Their folders. None unless `root` is the root of a workspace. */
export function membersOf(root: string): string[] {
  const patterns = patternsOf(root).map((pattern) => pattern.replace(/^(!?)\.\/|\/$/g, "$1"));
  const included = patterns.filter((pattern) => !pattern.startsWith("!"));
  const excluded = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const matches = (folder: string, some: readonly string[], partial = false): boolean =>
    some.some((pattern) => minimatch(relativePath(root, folder), pattern, { partial }));
  const below = (folder: string): string[] =>
    fs
      .readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== "node_modules")
      .map(({ name }) => resolvePath(folder, name))
      .filter((child) => matches(child, included, true) && !matches(child, excluded))
      .flatMap((child) => [child, ...below(child)]);
  if (included.length === 0) return [];
  return below(root).filter((folder) => matches(folder, included) && fs.existsSync(`${folder}/package.json`));
}

function patternsOf(root: string): string[] {
  const [pnpm, manifest] = ["pnpm-workspace.yaml", "package.json"].map((name) => readSource(`${root}/${name}`));
  const [, list] = /^packages:(.*(?:\r?\n(?:[\s#-].*)?)*)/m.exec(pnpm?.text ?? "") ?? [];
  if (list !== undefined) {
    const items = list.replace(/#.*/g, "").matchAll(/"([^"]+)"|'([^']+)'|([^\s,[\]-][^\s,[\]]*)/g);
    return [...items].map(([, double, single, bare]) => double ?? single ?? bare ?? "");
  }
  const listed = valueIn(manifest, "workspaces", "packages") ?? valueIn(manifest, "workspaces");
  return Array.isArray(listed) ? listed.map(String) : [];
}
