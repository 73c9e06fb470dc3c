// A package.json, and other JSON files that hold commands.
import { findNodeAtLocation, getNodeValue, type Node, type ParseError, parseTree } from "jsonc-parser";
import { OWN_PACKAGES } from "../transformer/config/packages.js";
import { memoizeWeakly } from "../transformer/memo.js";
import { readPackageJson } from "../transformer/package-json.js";
import { folderOf } from "../transformer/paths.js";
import { Failure } from "../project/diagnostics.js";
import { locate } from "../cli/locations.js";
import type { Terminal } from "../cli/terminal.js";
import type { Source } from "./drafts.js";
import { type Word, wordOfJson } from "./words.js";

const treeOf = memoizeWeakly(({ text }: Source) => parseTree(text));

export function nodeIn(source: Source | undefined, ...path: string[]): Node | undefined {
  const tree = source && treeOf(source);
  return tree && findNodeAtLocation(tree, path);
}

export function valueIn(source: Source | undefined, ...path: string[]): unknown {
  const node = nodeIn(source, ...path);
  return node && getNodeValue(node);
}

/** Where it first fails to be a JSON object. */
export function mistakeIn({ text }: Source): number | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors);
  return errors[0]?.offset ?? (tree?.type === "object" ? undefined : 0);
}

/** Refuses one that is there and cannot be read as JSON. */
export function checkManifest(manifest: Source | undefined, terminal: Terminal): void {
  const start = manifest && mistakeIn(manifest);
  if (!manifest || start === undefined) return;
  const { file, line, column } = locate({ source: manifest, start }, terminal);
  throw new Failure(`${file}(${line},${column}) is not valid JSON. Mend it first.`);
}

export function stringIn(source: Source | undefined, ...path: string[]): Word | undefined {
  const node = nodeIn(source, ...path);
  return source && node?.type === "string" ? wordOfJson(source, node) : undefined;
}

/** In their order. Of two with one name, the last counts. */
export function scriptsOf(manifest: Source | undefined): Map<string, Word> {
  return new Map(
    membersOf(nodeIn(manifest, "scripts")).flatMap(([name, node]) =>
      manifest && node?.type === "string" ? [[name, wordOfJson(manifest, node)] as const] : [],
    ),
  );
}

export function dependenciesOf(manifest: Source | undefined): readonly string[] {
  return (manifest && readPackageJson(folderOf(manifest.fileName), () => manifest.text)?.dependencies) ?? [];
}

export function dependsOnWeaver(manifest: Source | undefined): boolean {
  return dependenciesOf(manifest).some((name) => OWN_PACKAGES.includes(name));
}

function membersOf(object: Node | undefined): [name: string, value: Node | undefined][] {
  const members = object?.type === "object" ? (object.children ?? []) : [];
  return members.map(({ children: [key, value] = [] }) => [String(key?.value), value]);
}
