// The entry `aspect-weaver/vite`, for Vite and Vitest.
import path from "node:path";
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import type { Workspace } from "../workspace/workspace.js";
import { loadWoven, NAME, openWorkspace, sourceFileOf } from "./bundled-project.js";
import type { Options } from "./options.js";

interface Watcher {
  add(paths: string[]): void;
  on(name: "all", listener: (event: string, fileName: string) => void): void;
  emit(name: "change", fileName: string): void;
}

function aspectWeaver(options: Options = {}): { name: string } {
  return createVitePlugin(() => describePlugin(options))() as { name: string };
}

function describePlugin(options: Options): UnpluginOptions {
  let workspace: Workspace;
  let server: DevServer | undefined;
  const hooks = {
    configResolved({ root }: { root: string }): void {
      workspace ??= openWorkspace(root, options, true);
    },
    buildStart: (): void => void workspace.refresh(),
    load: {
      order: "pre" as const,
      handler(this: { warn(message: string): void }, id: string): ReturnType<typeof loadWoven> {
        server?.noteLoad(id);
        return loadWoven(workspace, id, (message) => this.warn(message));
      },
    },
  };
  return {
    name: NAME,
    enforce: "pre",
    buildEnd(): void {
      if (!server)
        for (const input of [...workspace.watchedFiles, ...workspace.watchedFolders]) this.addWatchFile(input);
    },
    vite: {
      ...hooks,
      config: () => ({
        // No source file imports the runtime, so Vite would find it late and reload the page.
        optimizeDeps: { include: ["aspect-weaver/runtime"] },
        // Workers are bundled without the page's plugins.
        worker: { plugins: () => [{ name: NAME, load: hooks.load }] },
      }),
      configureServer({ watcher }): void {
        server = new DevServer(workspace, watcher);
      },
    },
  };
}

/** Reports a file as changed when its weaving changes. Vite then reloads it, and Vitest runs its tests again. */
class DevServer {
  readonly #fingerprints = new Map<string, string>();
  readonly #watched = new Set<string>();
  #isWatchingAll = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly watcher: Watcher,
  ) {
    watcher.on("all", (_, fileName) => this.#catchUp(path.resolve(fileName)));
  }

  noteLoad(id: string): void {
    const fileName = sourceFileOf(id);
    if (fileName === undefined) return;
    const isNew = !this.#fingerprints.has(fileName);
    this.#fingerprints.set(fileName, this.workspace.fingerprint(fileName));
    if (isNew && !this.#isWatchingAll) this.#watchInputs();
  }

  #catchUp(changed: string): void {
    this.workspace.refresh();
    for (const [fileName, known] of this.#fingerprints) {
      const fingerprint = this.workspace.fingerprint(fileName);
      this.#fingerprints.set(fileName, fingerprint);
      if (fingerprint !== known && path.resolve(fileName) !== changed) this.watcher.emit("change", fileName);
    }
    if (this.#fingerprints.size > 0) this.#watchInputs();
  }

  /** Vite watches its root folder only. */
  #watchInputs(): void {
    const added = this.workspace.watchedFiles.filter((fileName) => !this.#watched.has(fileName));
    for (const fileName of added) this.#watched.add(fileName);
    this.watcher.add(added);
    this.#isWatchingAll = true;
  }
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
