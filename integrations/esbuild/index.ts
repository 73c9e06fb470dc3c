// The entry `aspect-weaver/esbuild`. unplugin's `load` cannot name files to watch for a module that it leaves alone,
// so this uses the hooks of esbuild itself.
import path from "node:path";
import { createEsbuildPlugin } from "unplugin";
import { isFile } from "../../transformer/paths.js";
import { Failure } from "../../project/diagnostics.js";
import { realPath, SOURCE_FILE } from "../../project/files.js";
import type { Watched } from "../../project/plans/plan-cache.js";
import { type HostOptions, TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import { COMPONENT_FILE } from "../../project/workspace/unlisted-files.js";
import { NAME } from "../bundlers.js";

interface Message {
  readonly text: string;
}

interface HookResult {
  readonly contents?: string;
  readonly loader?: "default" | "js" | "jsx";
  readonly errors?: Message[];
  readonly warnings?: Message[];
  readonly watchFiles?: string[];
  readonly watchDirs?: string[];
}

interface Build {
  readonly initialOptions: {
    absWorkingDir?: string;
    tsconfig?: string;
    metafile?: boolean;
    bundle?: boolean;
    outExtension?: Record<string, string>;
    define?: Record<string, string>;
  };
  onStart(callback: () => void): void;
  onLoad(options: { filter: RegExp; namespace: string }, callback: (args: { path: string }) => HookResult): void;
  onEnd(callback: (result: { metafile?: { inputs: object } }) => HookResult): void;
}

function aspectWeaver(options: HostOptions = {}): { name: string; setup(build: unknown): void } {
  return createEsbuildPlugin(() => ({ name: NAME, esbuild: { setup: (build: Build) => setUp(build, options) } }))();
}

function setUp(build: Build, options: HostOptions): void {
  const { absWorkingDir: folder = process.cwd(), tsconfig, define, bundle, outExtension } = build.initialOptions;
  const nodeEnv = /^["'](.*)["']$/.exec(define?.["process.env.NODE_ENV"] ?? "")?.[1];
  const imports = bundle ? {} : ({ importsOutputs: true, outputEnding: outExtension?.[".js"] ?? ".js" } as const);
  const files = new WovenFiles(folder, { tsconfig, ...options }, { ...TARGETS.bundler, ...imports, nodeEnv });
  const loaded = new Set<string>();
  let watched: Watched | undefined;
  build.initialOptions.metafile = true;

  build.onStart(() => {
    files.refresh();
    loaded.clear();
    watched = undefined;
  });
  build.onLoad({ filter: SOURCE_FILE, namespace: "file" }, ({ path: fileName }) => {
    loaded.add(realPath(fileName));
    const result = load(files, fileName);
    if (watched === files.watched) return result;
    watched = files.watched;
    return { ...result, watchFiles: [...watched.files], watchDirs: [...watched.folders] };
  });
  build.onLoad({ filter: COMPONENT_FILE, namespace: "file" }, ({ path: fileName }) => {
    const warnings: Message[] = [];
    files.checkComponent(fileName, (text) => warnings.push({ text }));
    return { warnings };
  });
  build.onEnd(({ metafile }) => {
    const inputs = Object.keys(metafile?.inputs ?? {}).map((input) => realPath(path.resolve(realPath(folder), input)));
    const missed = inputs.filter((input) => !loaded.has(input) && files.fingerprint(input));
    const fix = `List ${NAME} first in "plugins".`;
    return {
      errors: missed.map((input) => ({ text: `Another plugin loaded ${input}, so it is not woven. ${fix}` })),
      warnings: bundle ? [] : unbuiltAspects(files, loaded),
    };
  });
}

/** Without bundling, esbuild follows no import. Another build may write them, so this is no error. */
function unbuiltAspects(files: WovenFiles, loaded: ReadonlySet<string>): Message[] {
  const imported = new Set([...loaded].flatMap((fileName) => files.addedImportsOf(fileName)));
  return [...imported]
    .filter((module) => isFile(module) && !loaded.has(realPath(module)))
    .map((module) => ({
      text: `Woven code imports ${module}, which this build does not write. Add it to "entryPoints".`,
    }));
}

function load(files: WovenFiles, fileName: string): HookResult {
  const warnings: Message[] = [];
  try {
    const woven = files.load(fileName, (text) => warnings.push({ text }));
    if (!woven) return { warnings };
    const loader = woven.format === "typescript" ? "default" : fileName.endsWith("x") ? "jsx" : "js";
    // esbuild reads the name in a map as a URL.
    const map = { ...woven.map, sources: [encodeURIComponent(path.basename(fileName))] };
    return { warnings, contents: withInlineMap({ ...woven, map }), loader };
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
    return { warnings, errors: [{ text: thrown.message }] };
  }
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
