import type * as TS from "typescript";
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { isJavaScriptProject } from "../../project/tsconfig.js";
import { Arguments } from "../../setup/command-line.js";
import { isWrappedBy, literal, prepend, wrapped } from "../../setup/config-edits.js";
import { type ConfigFile, configNames, type ConfigObject, objectsOf, regExpOf } from "../../setup/config-file.js";
import { hasSourceTests } from "../../setup/entries.js";
import { setKey } from "../../setup/json.js";
import { type Splice, spliced } from "../../setup/pending-edits.js";
import { examineConfig } from "../../setup/plugin-list.js";
import { type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const TS_JEST = "aspect-weaver/ts-jest";
/** It stands in front of any other transformer. */
const ANY = "aspect-weaver/jest";
const NAMES = configNames("jest.config", "js ts mjs mts cjs cts json");

export const jest: Tool = {
  programs: ["jest"],
  examine(command, context) {
    const args = new Arguments(command.args, "-c --config");
    if (args.has("--projects --transform --preset"))
      return [unknown("Jest gets its transformers on the command line.")];
    const isJavaScript = context.projectsAt(command.folder).some(isJavaScriptProject);
    const lacksTransform = (config?: SourceText): ToolFinding => {
      if (!hasSourceTests(command, context)) return unknown("Jest runs JavaScript.");
      const fix = `give its config a 'transform' with ${isJavaScript ? "" : `${TS_JEST} or `}${ANY}`;
      return unwoven("Jest compiles with Babel alone.", fix, isJavaScript && config ? withBabel(config) : undefined);
    };
    const search = { folder: command.folder, given: args.value("-c --config"), names: [...NAMES, "package.json"] };
    return [
      examineConfig(
        search,
        context,
        (file) => examineJestConfig(file, () => lacksTransform(file.source)),
        lacksTransform,
      ),
    ];
  },
};

/** Puts the weaver in front of the transformer that Jest uses by default. For a config in JSON. */
function withBabel(config: SourceText): SourceText {
  const path = [...(config.fileName.endsWith("/package.json") ? ["jest"] : []), "transform", "\\.[jt]sx?$"];
  return { ...config, text: setKey(config.text, path, [ANY, { use: "babel-jest" }]) };
}

function examineJestConfig(file: ConfigFile, lacksTransform: () => ToolFinding): ToolFinding {
  if (isWrappedBy(file, ANY)) return weaves(`${file.name} has ${ANY}.`);
  const [root, ...others] = objectsOf(file, file.exported) ?? [];
  const isManifest = file.source.fileName.endsWith("/package.json");
  const [config] = root && isManifest ? (objectsOf(file, file.valueAt(root.object, "jest")) ?? []) : [root];
  if (isManifest && !config) return lacksTransform();

  const elsewhere = file.source.text.includes("aspect-weaver/") ? undefined : tsconfigElsewhere(file);
  if (elsewhere) {
    const fix = `use ${TS_JEST} for ts-jest, with 'config': the path from ${quote(elsewhere)} to the aspects' config`;
    return unwoven(`${file.name} lacks the weaver.`, fix);
  }

  const finding = config && others.length === 0 ? examineTransform(config, lacksTransform) : undefined;
  if (finding) return finding;
  if (file.source.text.includes("aspect-weaver/") || file.reaches(ANY)) {
    return unknown(`${file.name} names aspect-weaver, but may not use it for every file.`);
  }
  const fix = file.isJson
    ? `name ${TS_JEST} or ${ANY} in each 'transform'`
    : `wrap the config in withAspects() from ${ANY}`;
  return unwoven(`${file.name} lacks the weaver.`, fix, wrapped(file, ANY, true));
}

/** One that ts-jest is given in a subfolder, where the weaver would look for its config in vain. */
function tsconfigElsewhere(file: ConfigFile): string | undefined {
  return file
    .all(file.ts.isObjectLiteralExpression)
    .flatMap((object) => file.valueAt(object, "tsconfig") ?? [])
    .map((value) => nameOf(file, value)?.text)
    .find((path) => path?.replace(/^(?:<rootDir>\/|\.\.?\/)+/, "").includes("/"));
}

/** Undefined unless the config says in plain words which transformers get TypeScript files. */
function examineTransform({ file, object }: ConfigObject, lacksTransform: () => ToolFinding): ToolFinding | undefined {
  const { ts } = file;
  if (file.member(object, "projects") || file.mayOverride(object, "transform")) return undefined;
  const transform = file.valueAt(object, "transform");
  if (transform && !ts.isObjectLiteralExpression(transform)) return undefined;
  const entries = transformersOf(file, transform);
  if (!entries) return undefined;

  const lacking = entries.filter((entry) => ![TS_JEST, ANY].includes(nameOf(file, entry)?.text ?? ""));
  if (entries.length > 0 && lacking.length === 0) return weaves(`${file.name} has the weaver in 'transform'.`);
  const fixed = (transformer: string, splices: readonly Splice[]): ToolFinding =>
    unwoven(`${file.name} lacks the weaver.`, `name ${transformer} in 'transform'`, spliced(file.source, splices));
  if (lacking[0]) {
    if (!lacking.every((entry) => nameOf(file, entry))) return undefined;
    const transformer = nameOf(file, lacking[0])?.text === "ts-jest" ? TS_JEST : ANY;
    return fixed(
      transformer,
      lacking.flatMap((entry) => withWeaver(file, entry)),
    );
  }

  // An entry of the config comes before those of its preset.
  const preset = file.valueAt(object, "preset");
  if (!preset) return file.isJson || !lacksTransform().fix ? lacksTransform() : undefined;
  const [isDefault, esm] = /^ts-jest(?:\/presets\/default(-esm)?)?$/.exec(nameOf(file, preset)?.text ?? "") ?? [];
  if (!isDefault) return undefined;
  const value = esm ? `[${literal(file, TS_JEST)}, { ${keyOf(file, "useESM")}: true }]` : literal(file, TS_JEST);
  const entry = `${literal(file, "\\.m?tsx?$")}: ${value}`;
  const splice = transform
    ? prepend(file, transform, entry)
    : prepend(file, object, `${keyOf(file, "transform")}: { ${entry} }`);
  return fixed(TS_JEST, [splice]);
}

/** The entries that Jest would take for a .ts and a .tsx file: for each, the first that matches. */
function transformersOf(
  file: ConfigFile,
  transform: TS.ObjectLiteralExpression | undefined,
): TS.Expression[] | undefined {
  const { ts } = file;
  const members = [...(transform?.properties ?? [])];
  if (!members.every(ts.isPropertyAssignment) || !members.every(({ name }) => ts.isStringLiteralLike(name)))
    return undefined;
  const [plain, jsx] = ["/src/a.ts", "/src/a.tsx"].map((path) =>
    members.find(({ name }) => regExpOf((name as TS.StringLiteral).text)?.test(path)),
  );
  return plain ? [...new Set([plain, jsx ?? plain])].map(({ initializer }) => initializer) : [];
}

/** Of `"name"` or `["name", options]`. */
function nameOf(file: ConfigFile, entry: TS.Expression): TS.StringLiteralLike | undefined {
  const value = file.resolve(entry);
  const name = file.ts.isArrayLiteralExpression(value) ? value.elements[0] : value;
  return name && file.ts.isStringLiteralLike(name) ? name : undefined;
}

/** `"aspect-weaver/ts-jest"`, or `["aspect-weaver/jest", { use: "@swc/jest" }]` */
function withWeaver(file: ConfigFile, entry: TS.Expression): Splice[] {
  const name = nameOf(file, entry);
  if (name?.text === "ts-jest") return [{ start: name.getStart() + 1, text: "aspect-weaver/" }];
  return [
    { start: entry.getStart(), text: `[${literal(file, ANY)}, { ${keyOf(file, "use")}: ` },
    { start: entry.end, text: " }]" },
  ];
}

function keyOf({ isJson }: ConfigFile, key: string): string {
  return isJson ? `"${key}"` : key;
}
