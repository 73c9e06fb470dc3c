// The entry `aspect-weaver/rollup`.
import { createRollupPlugin } from "unplugin";
import { type HostOptions, TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { addWatchFiles, loadWoven, NAME } from "../bundlers.js";

function aspectWeaver(options: HostOptions = {}): { name: string } {
  const files = new WovenFiles(process.cwd(), options, TARGETS.rollup);
  return createRollupPlugin(() => ({
    name: NAME,
    buildStart: () => files.refresh(),
    buildEnd(): void {
      addWatchFiles(this, files);
    },
    rollup: {
      load: {
        // @rollup/plugin-typescript loads files too.
        order: "pre",
        handler(this: { warn(message: string): void }, id: string) {
          return loadWoven(files, id, (message) => this.warn(message));
        },
      },
    },
  }))();
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
