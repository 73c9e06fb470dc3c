// The entry `aspect-weaver/rollup`.
import { createRollupPlugin } from "unplugin";
import { loadWoven, NAME, openWorkspace, watchInputs } from "./bundled-project.js";
import type { Options } from "./options.js";

function aspectWeaver(options: Options = {}): { name: string } {
  // Rollup's TypeScript plugins turn JSX into calls, so no later step would.
  const workspace = openWorkspace(process.cwd(), options, { preservesJsx: false });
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
        handler(this: { warn(message: string): void }, id: string) {
          return loadWoven(workspace, id, (message) => this.warn(message));
        },
      },
    },
  }))();
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
