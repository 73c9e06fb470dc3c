// Puts the data, the style and the script into one page. The project's text is in the data alone, never in markup.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { Report } from "./page/data.js";
import { STYLE } from "./style.js";

export function renderHtml(report: Report): string {
  const script = bundleScript();
  const policy = `default-src 'none'; script-src '${hashOf(script)}'; style-src '${hashOf(STYLE)}'`;
  // Without a `<`, no text can close the element or open a comment in it.
  const data = JSON.stringify(report).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Aspects</title>
<style>${STYLE}</style>
</head>
<body>
<noscript>This report is drawn by JavaScript. 'aspect-weaver list' prints the same as text.</noscript>
<script type="application/json" id="report">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** The compiled modules of page/, each in a function, with a `require` that finds them. */
function bundleScript(): string {
  const folder = path.join(__dirname, "page");
  const modules = fs
    .readdirSync(folder)
    .filter((name) => name.endsWith(".js"))
    .sort()
    .map((name) => `"./${name}"(exports, require) {\n${fs.readFileSync(path.join(folder, name), "utf8")}}`);
  // A browser turns CRLF into LF before it checks the hash.
  return `(${String(runModules)})({\n${modules.join(",\n")}\n});`.replaceAll("\r\n", "\n");
}

type Module = (exports: object, require: (name: string) => object) => void;

/** Runs in the browser, from its text, so it can use nothing outside itself. */
function runModules(modules: Record<string, Module>): void {
  const loaded: Record<string, object> = {};
  const load = (name: string): object => {
    if (!loaded[name]) modules[name]?.((loaded[name] = {}), load);
    return loaded[name] as object;
  };
  load("./main.js");
}

function hashOf(text: string): string {
  return `sha256-${createHash("sha256").update(text).digest("base64")}`;
}
