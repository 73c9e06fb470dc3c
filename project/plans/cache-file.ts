// One file in the cache on disk. It is replaced whole, so a reader never sees half of it. Without it, all still works.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { activeProfiles } from "../../transformer/config/profiles.js";
import { folderOf, foldersFrom } from "../../transformer/paths.js";
import { orElse } from "../or-else.js";
import { hashOf } from "../workspace/inputs.js";

const POLL_MS = 25;
/** After this long a lock is taken for one that its process has left behind. */
const PATIENCE_MS = 30_000;
/** Differs after each install of the weaver, and each build. */
const BUILD = (({ ino, ctimeMs }) => `${ino} ${ctimeMs}`)(fs.statSync(__filename));

export class CacheFile<Content> {
  readonly path: string;
  readonly #lock: string;

  /** `subject` tells it from the tsconfig's other files. */
  constructor(tsconfig: string, subject: unknown) {
    const homes = foldersFrom(folderOf(tsconfig)).map((folder) => `${folder}/node_modules`);
    // Messages name files from the current folder. Tests and a dev server would take turns at one file for all profiles.
    const name = hashOf(
      JSON.stringify([tsconfig, subject, process.cwd(), __dirname, activeProfiles(), process.env.ASPECT_WEAVER_NATIVE]),
    );
    this.path = `${homes.find(fs.existsSync) ?? homes[0]}/.cache/aspect-weaver/${name}.json`;
    this.#lock = `${this.path}.lock`;
  }

  /** It may be stale. That of another build of the weaver is not given. */
  read(): Content | undefined {
    const stored = orElse(() => JSON.parse(fs.readFileSync(this.path, "utf8")) as Stored<Content> | null, undefined);
    return stored?.weaver === BUILD ? stored.content : undefined;
  }

  write(content: Content): void {
    const draft = `${this.path}.${randomUUID()}`;
    try {
      fs.mkdirSync(folderOf(this.path), { recursive: true });
      fs.writeFileSync(draft, JSON.stringify({ weaver: BUILD, content } satisfies Stored<Content>));
      fs.renameSync(draft, this.path);
    } catch {
      orElse(() => fs.rmSync(draft), undefined);
    }
  }

  /** Lets one process work at a time, so that parallel tests plan once. */
  inTurn<T>(work: () => T): T {
    orElse(() => fs.mkdirSync(folderOf(this.path), { recursive: true }), undefined);
    while (!this.#takeLock() && this.#isHeld()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
    try {
      return work();
    } finally {
      orElse(() => fs.rmSync(this.#lock), undefined);
    }
  }

  #takeLock(): boolean {
    try {
      fs.writeFileSync(this.#lock, String(process.pid), { flag: "wx" });
      return true;
    } catch (thrown) {
      // Where nothing can be written, there is nothing to wait for.
      return (thrown as NodeJS.ErrnoException).code !== "EEXIST";
    }
  }

  #isHeld(): boolean {
    try {
      const owner = Number(fs.readFileSync(this.#lock, "utf8"));
      const age = Math.abs(Date.now() - fs.statSync(this.#lock).mtimeMs);
      // A lock is empty for an instant.
      return owner > 0 ? age < PATIENCE_MS && process.kill(owner, 0) : age < 1000;
    } catch (thrown) {
      // One that has just gone is tried for again.
      return (thrown as NodeJS.ErrnoException).code === "ENOENT";
    }
  }
}

interface Stored<Content> {
  readonly weaver: string;
  readonly content: Content;
}
