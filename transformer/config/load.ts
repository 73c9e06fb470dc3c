import fs from "node:fs";
import {
  attempt,
  error,
  type Hint,
  type Problem,
  refuse,
  type Report,
  withHint,
  type Written,
} from "../diagnostics/problem.js";
import { quote, suggest } from "../diagnostics/suggest.js";
import { checkedGlob } from "../glob.js";
import type { NamedPointcut } from "../model/aspects.js";
import { folderOf, forwardSlashes, isInPreset, resolvePath } from "../paths.js";
import { DESIGNATOR_NAMES, SHARED_NAMES } from "../pointcut/designators/index.js";
import { pointcutText, readOwnAspect } from "./aspect-entry.js";
import type { AspectEntry, Config, Declaration } from "./config.js";
import { readConfigFiles } from "./extends.js";
import { type Json, readSourceText } from "./json.js";
import { runtimePackageOf } from "./packages.js";
import { activeProfiles } from "./profiles.js";
import { expandUse, readyMadeFinder } from "./ready-made.js";
import { type Schema, validateConfig } from "./schemas.js";

export interface LoadedConfig {
  /** Undefined if a file is missing or does not fit the schema. */
  readonly config: Config | undefined;
  /** The config, its bases, and the manifests in the project. */
  readonly fileNames: readonly string[];
  /** The other files that it depends on, which an install changes: package.json, and the manifests in packages. */
  readonly installedFiles?: readonly string[];
  readonly problems: readonly Problem[];
}

/**
 * `projectFolder` is that of the code to weave, whose package.json says where woven code gets the runtime. An editor
 * gives `readText`, for what is not saved yet.
 */
export function loadConfig(
  fileName: string,
  projectFolder = folderOf(fileName),
  readText = readSourceText,
): LoadedConfig {
  if (!fs.existsSync(fileName)) return { config: undefined, fileNames: [fileName], problems: [missing(fileName)] };
  const problems: Problem[] = [];
  const report: Report = (problem) => problems.push(problem);
  const [manifests, installed] = [new Set<string>(), new Set<string>()];
  const runtimePackage = runtimePackageOf(projectFolder, (name) => installed.add(name));
  const findReadyMade = readyMadeFinder(projectFolder, runtimePackage, (name, isInPackage) =>
    (isInPackage ? installed : manifests).add(name),
  );
  const optionsOf = (use: Written): Schema | undefined =>
    attempt(report, () => findReadyMade(use).manifest.get("options")?.value as Schema | undefined);
  const readEntry = (entry: Json): AspectEntry => {
    const use = entry.get("use")?.written;
    return use ? expandUse(entry, use, findReadyMade(use), report) : readOwnAspect(entry, report);
  };

  const { layers, fileNames } = readConfigFiles(fileName, readText, (json) => validateConfig(json, optionsOf), report);
  const folder = folderOf(fileName);
  const config = problems.length > 0 ? undefined : { folder, runtimePackage, ...merge(layers, readEntry, report) };
  return { config, fileNames: [...fileNames, ...manifests], installedFiles: [...installed], problems };
}

function missing(fileName: string): Problem {
  const cause = withHint(`Cannot find the aspect-weaver config ${quote(fileName)}.`, suggestBeside(fileName));
  return error(
    "missingConfig",
    undefined,
    `${cause} Create it, or give its path as "config" in the tsconfig's plugin entry.`,
  );
}

function suggestBeside(path: string): Hint | undefined {
  const folder = folderOf(path);
  const isFolder = fs.existsSync(folder) && fs.statSync(folder).isDirectory();
  return suggest(path.slice(folder.length + 1), isFolder ? fs.readdirSync(folder) : []);
}

function merge(
  layers: readonly Json[],
  readEntry: (entry: Json) => AspectEntry,
  report: Report,
): Omit<Config, "folder" | "runtimePackage"> {
  const all = (key: string): Json[] => layers.flatMap((layer) => layer.get(key) ?? []);
  const joined = (key: string): Json[] => all(key).flatMap((list) => list.items);
  const readEach = <T>(key: string, read: (item: Json) => T): T[] =>
    joined(key).flatMap((item) => attempt(report, () => [read(item)]) ?? []);

  const root = all("root").at(-1);
  const unmatched = (all("unmatched").at(-1)?.value as Config["unmatched"] | undefined) ?? "warning";
  const include = all("include").length > 0 ? readEach("include", readGlob) : [() => true];
  const exclude = readEach("exclude", readGlob);
  if (unmatched !== "ignore") readEach("include", (glob) => checkStartOfGlob(glob, unmatched, report));
  return {
    root: root && attempt(report, () => readRoot(root)),
    selects: (file) => include.some((matches) => matches(file)) && !exclude.some((matches) => matches(file)),
    pointcuts: mergePointcuts(all("pointcuts").flatMap((pointcuts) => readPointcuts(pointcuts, report))),
    aspects: readEach("aspects", readEntry),
    profiles: activeProfiles(),
    declarations: readEach("declare", readDeclaration),
    unmatched,
  };
}

function readGlob({ written }: Json): (fileName: string) => boolean {
  return checkedGlob(checkedPath(written), folderOf(written.place.source.fileName), written.place);
}

/** A misspelt folder under `include` would leave its files unwoven, while the advice still matches in others. */
function checkStartOfGlob({ written: { text, place } }: Json, severity: Problem["severity"], report: Report): void {
  const start = forwardSlashes(text).replace(/[^/]*[*?[{(].*$/s, "");
  const path = resolvePath(folderOf(place.source.fileName), start);
  if ([path.normalize("NFC"), path.normalize("NFD")].some(fs.existsSync)) return;
  const message = `This glob includes nothing, as there is no ${quote(start)}.`;
  report({ ...error("unmatched", place, message, suggestBeside(path)), severity });
}

function readRoot({ written }: Json): string {
  const { text, place } = written;
  const root = resolvePath(folderOf(place.source.fileName), checkedPath(written));
  return fs.existsSync(root) ? root : refuse("invalidConfig", place, `The root folder ${quote(text)} does not exist.`);
}

/** JSON reads the Windows path "src\tests" as one with a tab in it. */
function checkedPath({ text, place }: Written): string {
  if (!/\p{Cc}/u.test(text)) return text;
  return refuse("invalidConfig", place, "This path holds a control character; write a backslash as \\\\, or use /.");
}

/** The last of a name wins. A preset's `catches` is newer than some configs, and never replaces theirs. */
function mergePointcuts(named: readonly [string, NamedPointcut][]): Map<string, NamedPointcut> {
  const yielding = named.filter(([name, { written }]) => name === "catches" && isInPreset(written.place));
  return new Map([...yielding, ...named.filter((one) => !yielding.includes(one))]);
}

function readPointcuts(pointcuts: Json, report: Report): [string, NamedPointcut][] {
  return pointcuts.entries.map(([{ text: name, place }, value]) => {
    if ((DESIGNATOR_NAMES.includes(name) && !SHARED_NAMES.includes(name)) || !/^[\p{ID_Continue}$.-]+$/u.test(name)) {
      const message = `${quote(name)} cannot name a pointcut. Use an identifier other than a designator such as 'execution' or 'within'.`;
      report(error("namedPointcut", place, message));
    }
    return [name, { ...pointcutText(value), parameters: [] }];
  });
}

function readDeclaration(json: Json): Declaration {
  const { severity, message } = json.value as Declaration;
  return { severity, message, pointcut: pointcutText(json.get("pointcut") as Json) };
}
