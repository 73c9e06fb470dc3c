import path from "node:path";
import type { WovenFiles } from "../../project/plans/woven-files.js";
import { sourceFileOf } from "../bundled-project.js";

export interface Watcher {
  add(paths: string[]): void;
  on(name: "all", listener: (event: string, fileName: string) => void): void;
  emit(name: "change", fileName: string): void;
}

/** A checkout changes many files at once, and needs one new plan. */
const PAUSE_MS = 20;

/** Reports a file as changed when its weaving changes. Vite then reloads it, and Vitest runs its tests again. */
export class DevServer {
  /** Of the files that the server has in its cache. */
  readonly #fingerprints = new Map<string, string>();
  #watched: readonly string[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly woven: WovenFiles,
    private readonly watcher: Watcher,
  ) {
    watcher.on("all", (event, fileName) => {
      if (event === "change") this.#fingerprints.delete(path.resolve(fileName));
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#catchUp(), PAUSE_MS).unref();
    });
  }

  noteLoad(id: string): void {
    const fileName = sourceFileOf(id);
    if (fileName === undefined) return;
    this.#fingerprints.set(path.resolve(fileName), this.woven.fingerprint(fileName));
    this.#watchInputs();
  }

  #catchUp(): void {
    this.woven.refresh();
    const stale = [...this.#fingerprints].filter(([fileName, known]) => this.woven.fingerprint(fileName) !== known);
    for (const [fileName] of stale) this.#fingerprints.delete(fileName);
    for (const [fileName] of stale) this.watcher.emit("change", fileName);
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
