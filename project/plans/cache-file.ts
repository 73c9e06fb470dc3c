// One file in the cache on disk. It is replaced whole, so a reader never sees half of it. Without it, all still works.
import fs from "node:fs";
import { activeProfiles } from "../../transformer/config/profiles.js";
import { readIfPresent } from "../../transformer/package-json.js";
import { folderOf, foldersFrom } from "../../transformer/paths.js";
import { hashOf, orElse, writeFile } from "../files.js";

const POLL_MS = 25;
/** After this long a lock is taken for one that its process has left behind. */
const PATIENCE_MS = 30_000;
/** Differs after each install of the weaver, and each build. */
const BUILD = (({ ino, ctimeMs }) => `${ino} ${ctimeMs}`)(fs.statSync(__filename));
const CONTENT_KEY = '"content":';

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

  /** It may be stale. That of another build of the weaver is not given, nor one that is damaged. */
  read(): Content | undefined {
    const text = readIfPresent(this.path) ?? "";
    const json = text.slice(text.indexOf(CONTENT_KEY) + CONTENT_KEY.length, -1);
    return text.startsWith(headerOf(json)) ? orElse(() => JSON.parse(json) as Content, undefined) : undefined;
  }

  write(content: Content): void {
    const json = JSON.stringify(content);
    orElse(() => writeFile(this.path, `${headerOf(json)}${json}}`), undefined);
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
      fs.writeFileSync(this.#lock, identityOf(process.pid), { flag: "wx" });
      return true;
    } catch (thrown) {
      // Where nothing can be written, there is nothing to wait for.
      return (thrown as NodeJS.ErrnoException).code !== "EEXIST";
    }
  }

  #isHeld(): boolean {
    try {
      const owner = fs.readFileSync(this.#lock, "utf8");
      const age = Math.abs(Date.now() - fs.statSync(this.#lock).mtimeMs);
      const pid = parseInt(owner);
      // A lock is empty for an instant.
      return pid > 0 ? age < PATIENCE_MS && process.kill(pid, 0) && identityOf(pid) === owner : age < 1000;
    } catch (thrown) {
      // One that has just gone is tried for again.
      return (thrown as NodeJS.ErrnoException).code === "ENOENT";
    }
  }
}

/** The length tells content that has been cut or replaced. A hash would slow down every start. */
function headerOf(json: string): string {
  return `{"weaver":"${BUILD}","length":${json.length},${CONTENT_KEY}`;
}

/** A process id is used again, and soon in a container. Linux also tells when the process started. */
function identityOf(pid: number): string {
  const fieldsAfterName = readIfPresent(`/proc/${pid}/stat`)
    ?.replace(/^.*\) /s, "")
    .split(" ");
  return `${pid} ${fieldsAfterName?.[19] ?? ""}`;
}
