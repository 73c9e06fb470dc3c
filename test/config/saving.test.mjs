// The config as people and their editors save it.
import fs from "node:fs";
import test from "ava";
import { Project } from "../support/project.mjs";

const SOURCES = {
  "src/büro aspekte/prüfung.ts": "export function prüfe() {}",
  "src/café/größe.ts": "export class Größe { ändere() {} }",
  "src/café/alt/größe.ts": "export class Größe { ändere() {} }",
};

const CLEAN = `{
  "root": "./src",
  "exclude": ["src/café/alt/**"],
  "pointcuts": { "größen": "execution(* café..Größe.ändere())" },
  "aspects": [
    {
      "module": "./src/büro aspekte/prüfung.ts",
      "advice": [{ "kind": "before", "pointcut": "größen()", "method": "prüfe" }]
    }
  ]
}
`;

const project = new Project({ files: SOURCES });
const compile = (config) => project.write({ "aspects.config.json": config }).compile({ typeCheck: false });
const expected = compile(CLEAN);

const utf16 = (text) => Buffer.from(text, "utf16le");
const inPaths = (replacement) => CLEAN.replaceAll("/", replacement);

test("the clean file advises one of the two classes", (t) => {
  t.is(expected.output, "");
  t.regex(expected.written["dist/café/größe.js"], /aspect-weaver\/runtime/);
  t.notRegex(expected.written["dist/café/alt/größe.js"], /aspect-weaver\/runtime/);
});

const SAME = {
  "a byte-order mark": `\ufeff${CLEAN}`,
  "two byte-order marks": `\ufeff\ufeff${CLEAN}`,
  "UTF-16 LE": utf16(`\ufeff${CLEAN}`),
  "UTF-16 BE": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 LE without a mark": utf16(CLEAN),
  "UTF-16 BE without a mark": utf16(CLEAN).swap16(),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: `// Größen\n${CLEAN}`.replaceAll("\n", "\r"),
  comments: `// Größen\n${CLEAN.replace('"aspects"', '/* all */ "aspects"')}// the end`,
  "trailing commas": CLEAN.replace('"prüfe" }]', '"prüfe", },],').replace("]\n}", "],\n}"),
  "no-break spaces as indentation": CLEAN.replace(/^ +/gm, (indent) => "\u00a0".repeat(indent.length)),
  "backslashes in paths": inPaths("\\\\"),
  "escaped slashes": inPaths("\\/"),
  "\\u escapes": CLEAN.replace(/[^\0-~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`),
};

for (const [name, config] of Object.entries(SAME)) {
  test(`${name} gives the same output`, (t) => {
    const { output, written } = compile(config);
    t.is(output, "");
    t.deepEqual(written, expected.written);
  });
}

const REFUSED = {
  "a legacy code page": [Buffer.from(CLEAN, "latin1"), /\(3,23\).*neither valid UTF-8 nor UTF-16/],
  "UTF-32": [Buffer.from([...CLEAN].flatMap((letter) => [letter.charCodeAt(0), 0, 0, 0])), /Save it as UTF-8/],
  "a duplicate key": [CLEAN.replace('"root"', '"aspects": [], "root"'), /\(5,3\).*Duplicate key 'aspects'/],
  "a duplicate key inside": [CLEAN.replace('"kind"', '"kind": "after", "kind"'), /\(8,\d+\).*Duplicate key 'kind'/],
  "an empty file": ["", /the file is empty/],
  "only a comment": ["// later\n", /the file is empty/],
  "a cut-off file": [CLEAN.slice(0, -5), /not valid JSON: expected '\]'/],
  "curly quotes": [CLEAN.replace('"root"', "“root”"), /\(2,3\).*straight double quotes/],
  "single quotes": [CLEAN.replace('"./src"', "'./src'"), /\(2,11\).*straight double quotes/],
  "a lone backslash": [CLEAN.replace("./src", ".\\src"), /\(2,11\).*write a backslash as \\\\/],
  "a lone backslash that reads as an escape": [
    CLEAN.replace("src/café/alt", "src\\tests"),
    /\(3,15\).*write a backslash as/,
  ],
  "a Markdown fence": [`\`\`\`json\n${CLEAN}\`\`\``, /\(1,1\).*not valid JSON/],
  "deep nesting": ["[".repeat(100_000), /more than 100 levels deep/],
  "more than 5 MB": [" ".repeat(5 * 1024 * 1024) + CLEAN, /the limit is 5 MB/],
  "a glob with too many alternatives": [CLEAN.replace("alt", "{a,b}".repeat(40)), /\(3,15\).*TS97004/],
};

for (const [name, [config, message]] of Object.entries(REFUSED)) {
  test(`${name} is refused with its cause`, (t) => {
    const { output, written } = compile(config);
    t.regex(output, new RegExp(`^aspects\\.config\\.json.*${message.source}.*\\n$`));
    t.deepEqual(written, {});
  });
}

test("a config that is a folder is refused", (t) => {
  const { output } = new Project({ files: { ...SOURCES, "aspects.config.json/file": "" } }).compile({
    typeCheck: false,
  });
  t.regex(output, /^aspects\.config\.json.*TS97001: Cannot read the config/);
});

test("a build started from another folder, of a project whose path has spaces and brackets, gives the same", (t) => {
  const outer = new Project({});
  const inner = "Meine Projekte (2) [neu]/é";
  for (const name of ["src", "tsconfig.json", "globals.d.ts", "package.json"])
    fs.cpSync(project.path(name), outer.path(inner, name), { recursive: true });
  outer.write({ [`${inner}/aspects.config.json`]: CLEAN });
  t.like(outer.tspc("-p", inner), { status: 0, stdout: "" });
  for (const [name, text] of Object.entries(expected.written)) t.is(outer.read(`${inner}/${name}`), text);
});
