// Keeps a running host up to date. Where the host has a watcher that takes more files, that one is used.
import fs from "node:fs";
import { folderOf, resolvePath } from "../transformer/paths.js";
import { orElse } from "./files.js";
import type { Watched } from "./plans/plan-cache.js";
import type { WovenFiles } from "./plans/woven-files.js";

/** A checkout changes many files at once, and needs one new plan. */
const PAUSE_MS = 30;

/** Runs `round` when asked to, and never two at a time. */
export function inRounds(round: () => unknown): { now(): void; soon(): void } {
  let timer: NodeJS.Timeout | undefined;
  let lastRound: Promise<unknown> = Promise.resolve();
  const now = (): void => void (lastRound = lastRound.then(round));
  const soon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(now, PAUSE_MS).unref();
  };
  return { now, soon };
}

/** Calls `catchUp` now, and whenever something stirs in or beside what it gave last. It must bear idle calls. */
export function watchInputs(catchUp: () => Watched | Promise<Watched>): void {
  const watchers = new Map<string, fs.FSWatcher>();
  const { now, soon } = inRounds(async () => {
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
  });
  now();
}

/** The files that a host has taken and keeps. One is outdated when its weaving changes, even if its text has not. */
export class ServedFiles {
  /** By the name that the host has for the file. */
  readonly #fingerprints = new Map<string, string>();

  constructor(private readonly files: WovenFiles) {}

  add(fileName: string): void {
    this.#fingerprints.set(fileName, this.files.fingerprint(resolvePath(fileName)));
  }

  delete(fileName: string): void {
    this.#fingerprints.delete(fileName);
  }

  /** Catches up with the disk first. */
  outdated(): string[] {
    this.files.refresh();
    return [...this.#fingerprints]
      .filter(([fileName, known]) => this.files.fingerprint(resolvePath(fileName)) !== known)
      .map(([fileName]) => fileName);
  }
}
