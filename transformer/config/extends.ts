import { attempt, type Problem, refuse, type Report, type SourceText, type Written } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import { folderOf, isFile, isPath, resolvePath } from "../paths.js";
import { type Json, parseJson } from "./json.js";
import { fileInPackage } from "./packages.js";

export interface ConfigFiles {
  /** Those that are valid, each once, every base before what extends it. */
  readonly layers: readonly Json[];
  /** Every file that was looked for, so that a watcher sees it change or appear. */
  readonly fileNames: readonly string[];
}

export function readConfigFiles(
  fileName: string,
  readText: (fileName: string) => SourceText,
  validate: (json: Json) => Problem[],
  report: Report,
): ConfigFiles {
  const layers: Json[] = [];
  const fileNames = new Set<string>();

  const read = (current: string, extending: readonly string[]): void => {
    fileNames.add(current);
    const json = parseJson(readText(current));
    const problems = validate(json);
    problems.forEach(report);
    if (problems.length > 0) return;
    for (const base of basesOf(json)) attempt(report, () => readBase(base, [...extending, current]));
    layers.push(json);
  };

  const readBase = (base: Written, extending: readonly string[]): void => {
    const found = findBase(base, fileNames);
    if (extending.includes(found))
      refuse(
        "invalidConfig",
        base.place,
        `${quote(base.text)} leads back to this config: 'extends' is circular. Remove it from 'extends'.`,
      );
    if (!fileNames.has(found)) read(found, extending);
  };

  attempt(report, () => read(fileName, []));
  return { layers, fileNames: [...fileNames] };
}

function basesOf(json: Json): Written[] {
  const bases = json.get("extends");
  return bases ? (bases.type === "array" ? bases.items : [bases]).map((base) => base.written) : [];
}

function findBase({ text, place }: Written, fileNames: Set<string>): string {
  const from = place.source.fileName;
  const local = resolvePath(folderOf(from), text);
  const inPackages = (isPath(text) ? [] : [text, `${text}.json`, `${text}/aspects.config.json`])
    .flatMap((specifier) => fileInPackage(specifier, from) ?? [])
    .filter((fileName) => /\.jsonc?$/.test(fileName));
  const found = [...inPackages, local, `${local}.json`].find(isFile);
  if (found !== undefined) return found;
  if (isPath(text)) fileNames.add(local);
  return refuse(
    "missingConfig",
    place,
    `Cannot find the config ${quote(text)} to extend. Give a path relative to this file, or an installed package.`,
  );
}
