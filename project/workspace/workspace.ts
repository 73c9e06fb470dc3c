// Bundlers and test runners see one file at a time. For them the weaver keeps whole programs of its own.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { FilePlan } from "../../transformer/plan/plan.js";
import { Failure, type Warn, warnOnce } from "../diagnostics.js";
import { realPath } from "../files.js";
import { refuseChangedText } from "../plans/woven-files.js";
import { BYTE_ORDER_MARK, ParseCache } from "./parse-cache.js";
import { type PlannedFile, Snapshot, type WorkspaceSettings } from "./snapshot.js";

export class Workspace {
  readonly ts: Compiler;
  readonly #parses: ParseCache;
  readonly #givenWarnings = new Map<string, string>();
  #snapshot: Snapshot;

  constructor(private readonly settings: WorkspaceSettings) {
    this.ts = settings.ts;
    this.#parses = new ParseCache(settings.ts);
    this.#snapshot = new Snapshot(settings, this.#parses);
  }

  get snapshot(): Snapshot {
    return this.#snapshot;
  }

  /** Catches up with the disk, and tells whether anything had changed. */
  refresh(): boolean {
    const edited = this.#snapshot.catchUp();
    if (!edited) this.#startAfresh();
    return edited?.length !== 0;
  }

  /** Ends the native compiler's process. Nothing may be asked after that. */
  close(): void {
    this.#snapshot.close();
  }

  #startAfresh(): void {
    this.#snapshot.close();
    this.#snapshot = new Snapshot(this.settings, this.#parses);
  }

  /** Undefined for a file that is left alone. Throws the errors of the file's project. */
  #planOf(fileName: string, warn: Warn): PlannedFile | undefined {
    const found = this.#find(fileName);
    if (!found) return undefined;
    warnOnce(this.#givenWarnings, String(found.project.program.options.configFilePath), found.project.warnings, warn);
    if (found.project.errors) throw new Failure(found.project.errors);
    return found.project.weaver.planOf(found.file.fileName) && found;
  }

  /** For a host that parses and emits by itself. */
  planOfTree(file: TS.SourceFile, warn: Warn): FilePlan | undefined {
    const planned = this.#planOfText(file, warn);
    return planned?.project.weaver.planOf(planned.file.fileName);
  }

  #find(fileName: string): PlannedFile | undefined {
    const path = realPath(fileName);
    const found = this.#snapshot.find(path);
    // The file may have been saved a moment ago.
    return found && this.#snapshot.inputs.isChanged(found.file.fileName) && this.refresh()
      ? this.#snapshot.find(path)
      : found;
  }

  /** A plan names nodes by their range, so it fits only the text that it was made for. */
  #planOfText(file: TS.SourceFile, warn: Warn): PlannedFile | undefined {
    const planned = this.#planOf(file.fileName, warn);
    if (planned) checkCompiler(this.ts, file);
    if (!planned || planned.file.text === file.text) return planned;

    this.#parses.keepsByteOrderMarks = file.text.startsWith(BYTE_ORDER_MARK);
    this.#startAfresh();
    const replanned = this.#planOf(file.fileName, warn);
    return !replanned || replanned.file.text === file.text ? replanned : refuseChangedText(file.fileName);
  }
}

/** Node kinds differ between versions, so a tree of another version would be misread. */
export function checkCompiler(ts: Compiler, file: TS.Node): void {
  if (ts.isSourceFile(file)) return;
  throw new Failure(
    `aspect-weaver: this build uses another TypeScript than the ${ts.version} that the weaver found. ` +
      "Install the one that it uses, from 4.9 to 6, as the project's 'typescript'.",
  );
}
