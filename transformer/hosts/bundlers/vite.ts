// The entry `aspect-weaver/vite`, for Vite and Vitest.
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import { memoize } from "../../memo.js";
import { loadWoven, NAME, openWorkspace, watchInputs, type WovenModule } from "./bundled-project.js";
import { DevServer } from "./dev-server.js";
import type { Options } from "./options.js";

interface Context {
  /** From Vite 6 on. */
  readonly environment?: { readonly config: { readonly root: string } };
  warn(message: string): void;
  addWatchFile(path: string): void;
}

function aspectWeaver(options: Options = {}): { name: string } {
  return createVitePlugin(() => ({ name: NAME, enforce: "pre", vite: hooks(options) }))() as { name: string };
}

function hooks(options: Options): UnpluginOptions["vite"] {
  // The projects of Vitest may share one plugin.
  const workspaceAt = memoize((root: string) => openWorkspace(root, options, { preservesJsx: true }));
  const servers = new Map<string, DevServer>();
  let lastRoot = process.cwd();
  const rootOf = ({ environment }: Context): string => environment?.config.root ?? lastRoot;

  const load = {
    order: "pre" as const,
    handler(this: Context, id: string): WovenModule | undefined {
      servers.get(rootOf(this))?.noteLoad(id);
      return loadWoven(workspaceAt(rootOf(this)), id, (message) => this.warn(message));
    },
  };
  return {
    load,
    config: () => ({
      // No source file imports the runtime, so Vite would find it late and reload the page.
      optimizeDeps: { include: ["aspect-weaver/runtime"] },
      // Workers are bundled without the page's plugins.
      worker: { plugins: () => [{ name: NAME, load }] },
    }),
    configResolved({ root }): void {
      lastRoot = root;
    },
    configureServer({ config: { root }, watcher }): void {
      servers.set(root, new DevServer(workspaceAt(root), watcher));
    },
    buildStart(this: Context): void {
      workspaceAt(rootOf(this)).refresh();
    },
    buildEnd(this: Context): void {
      if (!servers.has(rootOf(this))) watchInputs(this, workspaceAt(rootOf(this)));
    },
  };
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
