// The entry `aspect-weaver/rollup`.
import { createRollupPlugin, type UnpluginBuildContext } from "unplugin";
import type { Workspace } from "../workspace/workspace.js";
import { loadWoven, NAME, openWorkspace } from "./bundled-project.js";
import type { Options } from "./options.js";

interface LoadContext extends UnpluginBuildContext {
  warn(message: string): void;
}

function aspectWeaver(options: Options = {}): { name: string } {
  // Rollup's TypeScript plugins turn JSX into calls, so no later step would.
  const workspace = openWorkspace(process.cwd(), options, false);
  return createRollupPlugin(() => ({
    name: NAME,
    buildStart: () => void workspace.refresh(),
    buildEnd(): void {
      watchInputs(this, workspace);
    },
    rollup: {
      load: {
        // @rollup/plugin-typescript loads files too.
        order: "pre",
        handler(this: LoadContext, id: string) {
          return loadWoven(workspace, id, (message) => this.warn(message));
        },
      },
    },
  }))();
}

function watchInputs(context: UnpluginBuildContext, { watchedFiles, watchedFolders }: Workspace): void {
  for (const path of [...watchedFiles, ...watchedFolders]) context.addWatchFile(path);
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
