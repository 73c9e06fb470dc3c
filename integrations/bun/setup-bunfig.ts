// Bun loads the weaver through `preload` in bunfig.toml.
import { resolvePath } from "../../transformer/paths.js";
import type { Arguments } from "../../setup/arguments.js";
import { type Source, spliced } from "../../setup/drafts.js";
import { type Command, type Finding, unwoven, weaves } from "../../setup/host.js";
import { newLineOf } from "../../setup/json-edits.js";
import type { Site } from "../../setup/site.js";

const PRELOAD = "aspect-weaver/bun/preload";

/** `bun test` reads `preload` in the table `[test]` of bunfig.toml, and everything else the one at its top. */
export function examinePreload(args: Arguments, table: string | undefined, { folder }: Command, site: Site): Finding {
  if (args.values("-r --preload --require --import").includes(PRELOAD)) return weaves(`bun preloads ${PRELOAD}.`);
  const fileName = resolvePath(folder, args.value("-c --config") ?? "bunfig.toml");
  const source = site.read(fileName) ?? { fileName, text: "" };
  const place = `${table ? `[${table}]` : "the top"} of ${site.shown(fileName)}`;
  const found = findPreload(source.text, table);
  if (found.value?.includes(PRELOAD)) return weaves(`${place.replace(/^t/, "T")} preloads ${PRELOAD}.`);
  const message = `${table ? "bun test" : "bun"} runs TypeScript without the weaver.`;
  return unwoven(message, `add '${PRELOAD}' to 'preload' at ${place}`, withPreload(source, found, table));
}

interface Preload {
  /** Where the table's keys start. Undefined if there is no such table. */
  readonly tableStart: number | undefined;
  /** As it is written, less comments. */
  readonly value: string | undefined;
  readonly valueStart: number;
}

function findPreload(text: string, table: string | undefined): Preload {
  const code = text.replace(/("[^"\n]*"|'[^'\n]*')|#.*/g, (all, string?: string) => string ?? " ".repeat(all.length));
  const header = table === undefined ? /^/ : new RegExp(`^[ \\t]*\\[ *${table} *\\].*(?:\\r?\\n|$)`, "m");
  const heading = header.exec(code);
  const tableStart = heading ? heading.index + heading[0].length : undefined;
  const [body = ""] = code.slice(tableStart ?? code.length).split(/^[ \t]*\[[\w. ]+\]/m);
  const entry = /^([ \t]*["']?preload["']?\s*=\s*)(\[[^\]]*\]|\S+)/m.exec(body);
  return {
    tableStart,
    value: entry?.[2],
    valueStart: (tableStart ?? 0) + (entry?.index ?? 0) + (entry?.[1]?.length ?? 0),
  };
}

function withPreload(
  source: Source,
  { tableStart, value, valueStart: start }: Preload,
  table?: string,
): Source | undefined {
  const { text } = source;
  const item = `"${PRELOAD}"`;
  const newLine = newLineOf(text);
  if (value?.startsWith("["))
    return spliced(source, [{ start: start + 1, text: /["']/.test(value) ? `${item}, ` : item }]);
  if (value)
    return spliced(source, [
      { start, text: `[${item}, ` },
      { start: start + value.length, text: "]" },
    ]);

  const lineAt = (at: number, lines: string): Source =>
    spliced(source, [{ start: at, text: `${/(?:^|\n)$/.test(text.slice(0, at)) ? "" : newLine}${lines}${newLine}` }]);
  if (tableStart !== undefined) return lineAt(tableStart, `preload = [${item}]${!table && text ? newLine : ""}`);
  // As `test.preload = ...` or `test = { ... }`, the table exists and cannot be opened again.
  if (new RegExp(`^\\s*${table}\\s*[.=]`, "m").test(text)) return undefined;
  return lineAt(text.length, `${text ? newLine : ""}[${table}]${newLine}preload = [${item}]`);
}
