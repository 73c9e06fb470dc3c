// For hosts whose own watcher cannot be told of more files.
import fs from "node:fs";
import { folderOf } from "../../transformer/paths.js";
import { orElse } from "../files.js";
import type { Watched } from "./plans.js";

/** A checkout changes many files at once, and needs one new plan. */
const PAUSE_MS = 30;

/** Calls `catchUp` now, and whenever something stirs in or beside what it gave last. It must bear idle calls. */
export function keepUp(catchUp: () => Watched | Promise<Watched>): void {
  const watchers = new Map<string, fs.FSWatcher>();
  let timer: NodeJS.Timeout | undefined;
  let lastRound: Promise<void>;

  const soon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => (lastRound = lastRound.then(round)), PAUSE_MS);
  };
  const round = async (): Promise<void> => {
    const { files, folders } = await catchUp();
    // Editors save by renaming, and a folder may be made anew, so each round watches folders afresh.
    const earlier = new Map(watchers);
    watchers.clear();
    for (const folder of new Set([...files.map(folderOf), ...folders])) {
      const watcher = orElse(() => fs.watch(folder, soon).on("error", soon), undefined);
      if (watcher) watchers.set(folder, watcher);
    }
    // What happened during the round has yet to be heard of, or was not watched at all.
    setImmediate(() => setImmediate(() => earlier.forEach((watcher) => watcher.close())));
    if ([...watchers.keys()].some((folder) => !earlier.has(folder))) soon();
  };
  lastRound = round();
}
