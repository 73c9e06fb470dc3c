// Puts the data, the style and the script into one page. The project's text is in the data alone, never in markup.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { ReportData } from "./page/data.js";

const PAGE_FOLDER = path.join(__dirname, "page");
const DATA_START = '<script type="application/json" id="report">';

export function isReport(html: string): boolean {
  return html.includes("<title>Aspects</title>") && html.includes(DATA_START);
}

export function renderHtml(report: ReportData): string {
  const script = bundleScript();
  const style = readPageFile("style.css");
  const policy = `default-src 'none'; script-src '${hashOf(script)}'; style-src '${hashOf(style)}'`;
  // Without a `<`, no text can close the element or open a comment in it.
  const data = JSON.stringify(report).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Aspects</title>
<style>${style}</style>
</head>
<body>
<noscript>This report is drawn by JavaScript. 'aspect-weaver list' prints the same as text.</noscript>
${DATA_START}${data}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** The compiled modules of page/, each in a function, with a `require` that finds them. */
function bundleScript(): string {
  const modules = fs
    .readdirSync(PAGE_FOLDER)
    .filter((name) => name.endsWith(".js"))
    .sort()
    .map((name) => `"./${name}"(exports, require) {\n${readPageFile(name)}}`);
  return `(${String(runModules)})({\n${modules.join(",\n")}\n});`;
}

/** A browser turns CRLF into LF before it checks the hash. */
function readPageFile(name: string): string {
  return fs.readFileSync(path.join(PAGE_FOLDER, name), "utf8").replaceAll("\r\n", "\n");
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
