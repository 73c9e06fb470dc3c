// What all bundlers share. The weaver loads each file that it changes, as JavaScript, and leaves the rest to them.
// To load the file, and not to transform it, means that the text that is woven is the text that was planned.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { didYouMeanOneOf, quote } from "../../diagnostics/suggest.js";
import { resolvePath } from "../../paths.js";
import { BuildFailure, formatDiagnostics } from "../diagnostics.js";
import { findCompiler } from "../find-compiler.js";
import type { PlannedFile } from "../workspace/snapshot.js";
import { type Warn, Workspace } from "../workspace/workspace.js";
import type { Options } from "./options.js";

export const NAME = "aspect-weaver";
export const SOURCE_FILE = /\.[cm]?[jt]sx?$/;

export interface WovenModule {
  readonly code: string;
  readonly map: { version: 3; names: string[]; mappings: string; sources: string[]; sourcesContent: string[] };
}

export function openWorkspace(
  folder: string,
  options: Options,
  { preservesJsx }: { preservesJsx: boolean },
): Workspace {
  checkOptions(options);
  const { tsconfig, config } = options;
  const { ts } = findCompiler(tsconfig === undefined ? folder : resolvePath(folder, tsconfig, ".."));
  return new Workspace({
    ts,
    folder,
    tsconfig,
    config,
    module: ts.ModuleKind.Preserve ?? ts.ModuleKind.ESNext,
    preservesJsx,
  });
}

function checkOptions(options: Options): void {
  const known = ["tsconfig", "config"];
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key))
      throw new BuildFailure(`${NAME}: Unknown option ${quote(key)}.${didYouMeanOneOf(key, known)}`);
    if (value !== undefined && typeof value !== "string")
      throw new BuildFailure(`${NAME}: The option ${quote(key)} must be a path.`);
  }
}

/** The source file behind a module id, unless the id asks for something else than its code. */
export function sourceFileOf(id: string): string | undefined {
  const [fileName = "", query = ""] = id.split("?");
  const isAsset = /(?:^|&)(?:raw|url|worker|sharedworker)(?:&|$)/.test(query);
  return SOURCE_FILE.test(fileName) && !isAsset && !/^\0|[\\/]node_modules[\\/]/.test(fileName) ? fileName : undefined;
}

export function loadWoven(workspace: Workspace, id: string, warn: Warn): WovenModule | undefined {
  const fileName = sourceFileOf(id);
  const planned = fileName === undefined ? undefined : workspace.planOf(fileName, warn);
  return planned && emit(workspace.ts, planned);
}

export function withInlineMap({ code, map }: WovenModule): string {
  return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString("base64")}`;
}

export function watchInputs(context: { addWatchFile(path: string): void }, { watched }: Workspace): void {
  for (const path of [...watched.files, ...watched.folders]) context.addWatchFile(path);
}

function emit(ts: Compiler, { project: { program, weaver }, file }: PlannedFile): WovenModule {
  // The compiler would emit its best guess, and the bundler would never see the mistake.
  const mistakes = program.getSyntacticDiagnostics(file);
  if (mistakes.length > 0) throw new BuildFailure(formatDiagnostics(ts, mistakes, { pretty: false }));

  const written = { code: "", map: "" };
  const write: TS.WriteFileCallback = (name, text) => (written[name.endsWith(".map") ? "map" : "code"] = text);
  program.emit(file, write, undefined, false, { before: [weaver.transformer] });
  const { names, mappings } = JSON.parse(written.map) as WovenModule["map"];
  return {
    code: written.code.replace(/\/\/# sourceMappingURL=.*$/, ""),
    map: { version: 3, names, mappings, sources: [file.fileName], sourcesContent: [file.text] },
  };
}
