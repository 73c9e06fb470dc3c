// Reads JSON with comments, and edits it by inserting text alone. jsonc-parser's own `modify` reformats what it touches.
import { createScanner, getNodeValue, type Node, type ParseError, parseTree } from "jsonc-parser";
import type { SourceText } from "../transformer/diagnostics/problem.js";
import { memoizeWeakly } from "../transformer/memo.js";

const treeOf = memoizeWeakly(({ text }: SourceText) => parse(text));

export function nodeIn(source: SourceText | undefined, ...path: string[]): Node | undefined {
  return nodeAt(source && treeOf(source), path);
}

export function valueIn(source: SourceText | undefined, ...path: string[]): unknown {
  const node = nodeIn(source, ...path);
  return node && getNodeValue(node);
}

/** Where it first fails to be a JSON object. */
export function mistakeIn({ text }: SourceText): number | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors);
  return errors[0]?.offset ?? (tree?.type === "object" ? undefined : 0);
}

/** Sets the key at `path`, and makes the objects on the way to it. */
export function setKey(text: string, path: readonly string[], value: unknown): string {
  const root = parse(text);
  const newLine = newLineOf(text);
  if (!root) return setKey(`${text}${/(?:^|\n)$/.test(text) ? "" : newLine}{${newLine}}${newLine}`, path, value);
  const present = nodeAt(root, path);
  if (present) return text.slice(0, present.offset) + inline(value) + text.slice(endOf(present));

  const [outer, key = ""] = [path.slice(0, -1), path.at(-1)];
  const parent = nodeAt(root, outer);
  if (parent?.type !== "object") return setKey(text, outer, { [key]: value });
  return append(text, parent, `${JSON.stringify(key)}: ${inline(value)}`);
}

/** Adds to the list at `path`. Where there is none, it is made, and starts with `inherited`. */
export function addItem(text: string, path: readonly string[], item: unknown, inherited: readonly unknown[]): string {
  const list = nodeAt(parse(text), path);
  return list?.type === "array" ? append(text, list, inline(item)) : setKey(text, path, [...inherited, item]);
}

export function hasList(text: string, key: string): boolean {
  return nodeAt(parse(text), [key])?.type === "array";
}

function parse(text: string): Node | undefined {
  return parseTree(text, [], { allowTrailingComma: true });
}

/** Of two equal keys, the last counts. */
function nodeAt(root: Node | undefined, path: readonly string[]): Node | undefined {
  return path.reduce(
    (node, key) => node?.children?.findLast(({ children }) => children?.[0]?.value === key)?.children?.[1],
    root,
  );
}

/** After the last member: on a line of its own if the members have theirs, and with a trailing comma if they do. */
function append(text: string, container: Node, member: string): string {
  const last = container.children?.at(-1);
  const start = last ? endOf(last) : container.offset + 1;
  const { comma, endOfLine } = scanGap(text, start, endOf(container) - 1);
  const insert = (at: number, inserted: string): string =>
    text.slice(0, start) + (last && comma === undefined ? "," : "") + text.slice(start, at) + inserted + text.slice(at);

  if (endOfLine === undefined) return insert(comma ?? start, last ? ` ${member}` : member);
  const indent = last ? indentAt(text, last.offset) : indentAt(text, container.offset) + indentUnitOf(text);
  return insert(endOfLine, `${newLineOf(text)}${indent}${member}${comma === undefined ? "" : ","}`);
}

/** Between the last member and the closing bracket: where a trailing comma ends, and the first line break after that. */
function scanGap(text: string, start: number, end: number): { comma?: number; endOfLine?: number } {
  const scanner = createScanner(text);
  let gap: { comma?: number; endOfLine?: number } = {};
  for (scanner.setPosition(start); scanner.getPosition() < end;) {
    scanner.scan();
    const offset = scanner.getTokenOffset();
    if (text[offset] === ",") gap = { comma: offset + 1 };
    else if (text[offset] === "\n" || text[offset] === "\r") gap.endOfLine ??= offset;
  }
  return gap;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, member]) => `${JSON.stringify(key)}: ${inline(member)}`)
    .join(", ")} }`;
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}

export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset) + 1))?.[0] ?? "";
}

export function indentUnitOf(text: string): string {
  return /^[ \t]+(?=["\w])/m.exec(text)?.[0] ?? "  ";
}

export function newLineOf(text: string): string {
  return text.includes("\r\n") ? "\r\n" : "\n";
}
