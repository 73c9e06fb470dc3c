// The entry `aspect-weaver/vite`, for Vite and Vitest.
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import { runtimePackageOf } from "../../transformer/config/packages.js";
import { memoize } from "../../transformer/memo.js";
import { resolvePath } from "../../transformer/paths.js";
import type { Options } from "../../project/options.js";
import { TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { loadWoven, NAME, watchInputs } from "../bundled-project.js";
import { DevServer } from "./dev-server.js";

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
      if (!servers.has(rootOf(this))) watchInputs(this, filesAt(rootOf(this)));
    },
  };
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
