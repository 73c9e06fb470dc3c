// The entry `aspect-weaver/esbuild`. unplugin's `load` cannot name files to watch for a module that it leaves alone,
// so this uses the hooks of esbuild itself.
import path from "node:path";
import { createEsbuildPlugin } from "unplugin";
import { BuildFailure } from "../diagnostics.js";
import type { Watched } from "../workspace/snapshot.js";
import type { Workspace } from "../workspace/workspace.js";
import { loadWoven, NAME, openWorkspace, SOURCE_FILE, sourceFileOf, withInlineMap } from "./bundled-project.js";
import type { Options } from "./options.js";

interface Message {
  readonly text: string;
}

interface Outcome {
  readonly contents?: string;
  readonly loader?: "js" | "jsx";
  readonly errors?: Message[];
  readonly warnings?: Message[];
  readonly watchFiles?: string[];
  readonly watchDirs?: string[];
}

interface Build {
  readonly initialOptions: { absWorkingDir?: string; tsconfig?: string; metafile?: boolean };
  onStart(callback: () => void): void;
  onLoad(options: { filter: RegExp; namespace: string }, callback: (args: { path: string }) => Outcome): void;
  onEnd(callback: (result: { metafile?: { inputs: object } }) => Outcome): void;
}

function aspectWeaver(options: Options = {}): { name: string; setup(build: unknown): void } {
  return createEsbuildPlugin(() => ({ name: NAME, esbuild: { setup: (build: Build) => setUp(build, options) } }))();
}

function setUp(build: Build, options: Options): void {
  const { absWorkingDir: folder = process.cwd(), tsconfig } = build.initialOptions;
  const workspace = openWorkspace(folder, { tsconfig, ...options }, { preservesJsx: true });
  const loaded = new Set<string>();
  let watched: Watched | undefined;
  build.initialOptions.metafile = true;

  build.onStart(() => {
    workspace.refresh();
    loaded.clear();
    watched = undefined;
  });
  build.onLoad({ filter: SOURCE_FILE, namespace: "file" }, ({ path: fileName }) => {
    loaded.add(fileName);
    const outcome = load(workspace, fileName);
    if (watched === workspace.watched) return outcome;
    watched = workspace.watched;
    return { ...outcome, watchFiles: [...watched.files], watchDirs: [...watched.folders] };
  });
  build.onEnd(({ metafile }) => {
    const inputs = Object.keys(metafile?.inputs ?? {}).map((input) => path.resolve(folder, input));
    const missed = inputs.filter((input) => !loaded.has(input) && sourceFileOf(input) && workspace.fingerprint(input));
    const mend = `List ${NAME} first in "plugins".`;
    return { errors: missed.map((input) => ({ text: `Another plugin loaded ${input}, so it is not woven. ${mend}` })) };
  });
}

function load(workspace: Workspace, fileName: string): Outcome {
  const warnings: Message[] = [];
  try {
    const woven = loadWoven(workspace, fileName, (text) => warnings.push({ text }));
    if (!woven) return { warnings };
    return { warnings, contents: withInlineMap(woven), loader: fileName.endsWith("x") ? "jsx" : "js" };
  } catch (thrown) {
    if (!(thrown instanceof BuildFailure)) throw thrown;
    return { warnings, errors: [{ text: thrown.message }] };
  }
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
