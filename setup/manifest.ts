// The scripts and the workspaces of a package.json. A script keeps its place, so that it can be edited.
import fs from "node:fs";
import { createRequire } from "node:module";
import type { Node } from "jsonc-parser";
import { minimatch } from "minimatch";
import type * as Yaml from "yaml";
import { OWN_PACKAGES } from "../transformer/config/packages.js";
import type { SourceText } from "../transformer/diagnostics/problem.js";
import { lazy } from "../transformer/memo.js";
import { readPackageJson } from "../transformer/package-json.js";
import { folderOf, relativePath, resolvePath } from "../transformer/paths.js";
import { Failure } from "../project/diagnostics.js";
import { type Word, wordOfJson } from "./command-line.js";
import { nodeIn, valueIn } from "./json.js";
import { readSource } from "./pending-edits.js";

export function stringIn(source: SourceText | undefined, ...path: string[]): Word | undefined {
  const node = nodeIn(source, ...path);
  return source && node?.type === "string" ? wordOfJson(source, node) : undefined;
}

/** In their order. Of two with one name, the last counts. */
export function scriptsOf(manifest: SourceText | undefined): Map<string, Word> {
  return new Map(
    propertiesOf(nodeIn(manifest, "scripts")).flatMap(([name, node]) =>
      manifest && node?.type === "string" ? [[name, wordOfJson(manifest, node)] as const] : [],
    ),
  );
}

export function dependenciesOf(manifest: SourceText | undefined): readonly string[] {
  return (manifest && readPackageJson(folderOf(manifest.fileName), () => manifest.text)?.dependencies) ?? [];
}

export function dependsOnWeaver(manifest: SourceText | undefined): boolean {
  return dependenciesOf(manifest).some((name) => OWN_PACKAGES.includes(name));
}

function propertiesOf(object: Node | undefined): [name: string, value: Node | undefined][] {
  const members = object?.type === "object" ? (object.children ?? []) : [];
  return members.map(({ children: [key, value] = [] }) => [String(key?.value), value]);
}

/** The folders of the packages in a workspace of npm, pnpm, Yarn or Bun. None unless `root` is the root of one. */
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

const yaml = lazy(() => createRequire(__filename)("yaml") as typeof Yaml);

function patternsOf(root: string): string[] {
  const [pnpm, manifest] = ["pnpm-workspace.yaml", "package.json"].map((name) => readSource(`${root}/${name}`));
  const listed =
    (pnpm && packagesIn(pnpm)) ?? valueIn(manifest, "workspaces", "packages") ?? valueIn(manifest, "workspaces");
  return Array.isArray(listed) ? listed.map(String) : [];
}

function packagesIn({ fileName, text }: SourceText): unknown {
  try {
    return (yaml().parse(text, { logLevel: "error" }) as { packages?: unknown } | null)?.packages;
  } catch (thrown) {
    const cause = (thrown as Error).message.replace(/:?\n.*/s, "");
    throw new Failure(`${relativePath(process.cwd(), fileName)} is not valid YAML: ${cause}.`);
  }
}
