// Files that a host loads and no tsconfig lists: tests and scripts, and the scripts in Vue and Svelte components.
import type * as TS from "typescript";
import { folderOf, foldersFrom, relativePath } from "../../transformer/paths.js";
import { JAVASCRIPT_ENDINGS, realPath, TYPESCRIPT_ENDINGS, USUAL_OUTPUT, WOVEN_LIST } from "../files.js";

/** The files to plan beside a project's own. */
export interface UnlistedFiles {
  readonly folder: string;
  /** Components are planned to learn what they miss. They are not woven. */
  readonly kind: "sources" | "components";
}

export const COMPONENT_FILE = /\.(?:vue|svelte)$/;
/** The compiler knows a component's scripts under this name. `a.svelte.ts` would be a module of Svelte's. */
const SCRIPTS_ENDING = ".scripts.ts";
/** An attribute may hold a `>`, as in `generic="T extends Array<string>"`. */
const COMMENT_OR_SCRIPT = /<!--[^]*?-->|<script\b(?:"[^"]*"|'[^']*'|[^"'>])*>([^]*?)<\/script\s*>/g;

export function scriptsFileOf(component: string): string {
  return component + SCRIPTS_ENDING;
}

/** Undefined for any other file than a component's scripts. */
export function componentOf(fileName: string): string | undefined {
  const stem = fileName.slice(0, -SCRIPTS_ENDING.length);
  return fileName.endsWith(SCRIPTS_ENDING) && COMPONENT_FILE.test(stem) ? stem : undefined;
}

export function scriptsIn(component: string): string {
  return [...component.matchAll(COMMENT_OR_SCRIPT)].map(([, script = ""]) => script).join("\n");
}

/** A file system in which each component has a module beside it that holds its scripts. */
export function withComponentScripts(system: TS.System): TS.System {
  return {
    ...system,
    fileExists: (fileName) => system.fileExists(componentOf(fileName) ?? fileName),
    readFile(fileName) {
      const component = componentOf(fileName);
      const text = system.readFile(component ?? fileName);
      return component && text !== undefined ? `${scriptsIn(text)}\nexport {};` : text;
    },
  };
}

/** Without built JavaScript, and without the files of another project that is woven, or that `weave` has written. */
export function findUnlisted(
  system: TS.System,
  { folder, kind }: UnlistedFiles,
  { fileNames, options }: TS.ParsedCommandLine,
): string[] {
  const read = (endings: readonly string[]): string[] =>
    system.readDirectory(folder, endings, ["**/*.d.*"], ["**/*", ".*"]);
  if (kind === "components") return read([".vue", ".svelte"]).map(scriptsFileOf);

  const isBuilt = (fileName: string): boolean =>
    USUAL_OUTPUT.test(relativePath(folder, fileName)) || foldersFrom(fileName).includes(options.outDir ?? "");
  const isAnothers = (within: string): boolean =>
    within.startsWith(`${folder}/`) &&
    [[WOVEN_LIST], ["tsconfig.json", "aspects.config.json"]].some((names) =>
      names.every((name) => system.fileExists(`${within}/${name}`)),
    );
  const listed = new Set(fileNames.map(realPath));
  const javaScript = options.allowJs ? read(JAVASCRIPT_ENDINGS).filter((fileName) => !isBuilt(fileName)) : [];
  return [...read(TYPESCRIPT_ENDINGS), ...javaScript].filter(
    (fileName) => !listed.has(realPath(fileName)) && !foldersFrom(folderOf(fileName)).some(isAnothers),
  );
}
