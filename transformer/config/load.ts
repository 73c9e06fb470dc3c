import fs from "node:fs";
import { attempt, error, type Problem, refuse, type Report } from "../diagnostics/problem.js";
import { didYouMean, quote } from "../diagnostics/suggest.js";
import type { NamedPointcut } from "../model/aspects.js";
import { folderOf, resolvePath } from "../paths.js";
import { DESIGNATOR_NAMES } from "../pointcut/parse.js";
import { pointcutText, readAspectEntry } from "./aspect-entry.js";
import type { Config, Declaration } from "./config.js";
import { readConfigFiles } from "./extends.js";
import { compileGlob } from "./glob.js";
import type { Json } from "./json.js";

export interface LoadedConfig {
  /** Undefined if a file is missing or does not fit the schema. */
  readonly config: Config | undefined;
  readonly fileNames: readonly string[];
  readonly problems: readonly Problem[];
}

export function loadConfig(fileName: string): LoadedConfig {
  if (!fs.existsSync(fileName)) return { config: undefined, fileNames: [fileName], problems: [missing(fileName)] };
  const problems: Problem[] = [];
  const report: Report = (problem) => problems.push(problem);
  const { layers, fileNames } = readConfigFiles(fileName, report);
  return { config: problems.length > 0 ? undefined : merge(layers, folderOf(fileName), report), fileNames, problems };
}

function missing(fileName: string): Problem {
  const folder = folderOf(fileName);
  const hint = didYouMean(fileName.slice(folder.length + 1), fs.existsSync(folder) ? fs.readdirSync(folder) : []);
  const mend = `Create it, or give its path as "config" in the tsconfig's plugin entry.`;
  return error("missingConfig", undefined, `Cannot find the aspect-weaver config ${quote(fileName)}.${hint} ${mend}`);
}

function merge(layers: readonly Json[], folder: string, report: Report): Config {
  const all = (key: string): Json[] => layers.flatMap((layer) => layer.get(key) ?? []);
  const joined = (key: string): Json[] => all(key).flatMap((list) => list.items);
  const root = all("root").at(-1);
  const include = all("include").length > 0 ? joined("include").map(readGlob) : [() => true];
  const exclude = joined("exclude").map(readGlob);
  return {
    folder,
    root: root && attempt(report, () => readRoot(root)),
    selects: (file) => include.some((matches) => matches(file)) && !exclude.some((matches) => matches(file)),
    pointcuts: new Map(all("pointcuts").flatMap((pointcuts) => readPointcuts(pointcuts, report))),
    aspects: joined("aspects").flatMap((entry) => attempt(report, () => readAspectEntry(entry, report)) ?? []),
    declarations: joined("declare").map(readDeclaration),
    unmatched: (all("unmatched").at(-1)?.value as Config["unmatched"] | undefined) ?? "warning",
  };
}

function readGlob({ written: { text, place } }: Json): (fileName: string) => boolean {
  return compileGlob(text, folderOf(place.source.fileName));
}

function readRoot({ written: { text, place } }: Json): string {
  const root = resolvePath(folderOf(place.source.fileName), text);
  return fs.existsSync(root) ? root : refuse("invalidConfig", place, `The root folder ${quote(text)} does not exist.`);
}

function readPointcuts(pointcuts: Json, report: Report): [string, NamedPointcut][] {
  return pointcuts.entries.map(([{ text: name, place }, value]) => {
    if (DESIGNATOR_NAMES.includes(name) || !/^[\p{ID_Continue}$.-]+$/u.test(name)) {
      report(
        error(
          "namedPointcut",
          place,
          `${quote(name)} cannot name a pointcut. Use an identifier that is no designator.`,
        ),
      );
    }
    return [name, { ...pointcutText(value), parameters: [] }];
  });
}

function readDeclaration(json: Json): Declaration {
  const { severity, message } = json.value as Declaration;
  return { severity, message, pointcut: pointcutText(json.get("pointcut") as Json) };
}
