// The entry `aspect-weaver/vite`, for Vite and Vitest.
import path from "node:path";
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import { runtimePackageOf } from "../../transformer/config/packages.js";
import { memoize } from "../../transformer/memo.js";
import { resolvePath } from "../../transformer/paths.js";
import { type HostOptions, TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { inRounds, ServedFiles } from "../../project/watch.js";
import { addWatchFiles, loadWoven, NAME, sourceFileOf } from "../bundlers.js";

interface Context {
  /** From Vite 6 on. */
  readonly environment?: { readonly config: { readonly root: string } };
  warn(message: string): void;
  addWatchFile(path: string): void;
}

function aspectWeaver(options: HostOptions = {}): { name: string } {
  return createVitePlugin(() => ({ name: NAME, enforce: "pre", vite: hooks(options) }))() as { name: string };
}

function hooks(options: HostOptions): UnpluginOptions["vite"] {
  // The projects of Vitest may share one plugin.
  const filesAt = memoize((root: string) => new WovenFiles(root, options, TARGETS.bundler));
  const servers = new Map<string, DevServer>();
  let lastRoot = process.cwd();
  const rootOf = ({ environment }: Context): string => environment?.config.root ?? lastRoot;

  const load = {
    order: "pre" as const,
    handler(this: Context, id: string): ReturnType<typeof loadWoven> {
      servers.get(rootOf(this))?.noteLoad(id);
      return loadWoven(filesAt(rootOf(this)), id, (message) => this.warn(message));
    },
  };
  return {
    load,
    config: ({ root = "." }) => ({
      // No source file imports the runtime, so Vite would find it late and reload the page.
      optimizeDeps: { include: [`${runtimePackageOf(resolvePath(root))}/runtime`] },
      // Workers are bundled without the page's plugins.
      worker: { plugins: () => [{ name: NAME, load }] },
    }),
    configResolved({ root }): void {
      lastRoot = root;
    },
    configureServer({ config: { root }, watcher }): void {
      servers.set(root, new DevServer(filesAt(root), watcher));
    },
    buildStart(this: Context): void {
      filesAt(rootOf(this)).refresh();
    },
    buildEnd(this: Context): void {
      if (!servers.has(rootOf(this))) addWatchFiles(this, filesAt(rootOf(this)));
    },
  };
}

interface Watcher {
  add(paths: string[]): void;
  on(name: "all", listener: (event: string, fileName: string) => void): void;
  emit(name: "change", fileName: string): void;
}

/** Reports a file as changed when its weaving changes. Vite then reloads it, and Vitest runs its tests again. */
class DevServer {
  readonly #served: ServedFiles;
  #watched: readonly string[] = [];

  constructor(
    private readonly woven: WovenFiles,
    private readonly watcher: Watcher,
  ) {
    this.#served = new ServedFiles(woven);
    const rounds = inRounds(() => this.#reportOutdated());
    watcher.on("all", (event, fileName) => {
      if (event === "change") this.#served.delete(path.resolve(fileName));
      rounds.soon();
    });
  }

  noteLoad(id: string): void {
    const fileName = sourceFileOf(id);
    if (fileName === undefined) return;
    this.#served.add(path.resolve(fileName));
    this.#watchInputs();
  }

  #reportOutdated(): void {
    for (const fileName of this.#served.outdated()) {
      this.#served.delete(fileName);
      this.watcher.emit("change", fileName);
    }
  }

  /** Vite watches its root folder only. */
  #watchInputs(): void {
    const { files } = this.woven.watched;
    if (files === this.#watched) return;
    const known = new Set(this.#watched);
    this.watcher.add(files.filter((fileName) => !known.has(fileName)));
    this.#watched = files;
  }
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
