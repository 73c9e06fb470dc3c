// Bundlers and test runners see one file at a time. For them the weaver keeps whole programs of its own.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { lazy } from "../../memo.js";
import { folderOf, resolvePath } from "../../paths.js";
import { weaveOnce } from "../../weaver.js";
import { BuildFailure } from "../diagnostics.js";
import { Inputs, realPath } from "./inputs.js";
import { BYTE_ORDER_MARK, ParseCache } from "./parse-cache.js";
import { type PlannedProject, type Planning, planProject } from "./project.js";
import { readTsconfigs } from "./tsconfigs.js";

export interface WorkspaceSettings extends Pick<Planning, "ts" | "module" | "preservesJsx"> {
  readonly folder: string;
  /** Relative to `folder`. By default the nearest tsconfig.json. */
  readonly tsconfig: string | undefined;
  /** Relative to the tsconfig. */
  readonly config: unknown;
}

/** A file that the weaver changes. */
export interface PlannedFile {
  readonly project: PlannedProject;
  readonly file: TS.SourceFile;
}

export type Warn = (message: string) => void;

interface Member {
  readonly listedFiles: ReadonlySet<string>;
  readonly folders: readonly string[];
  readonly plan: () => PlannedProject;
}

/** The projects as they were on disk at one time. Each is planned when one of its files is first asked for. */
interface Snapshot {
  readonly inputs: Inputs;
  readonly members: () => readonly Member[];
  readonly planned: PlannedProject[];
}

export class Workspace {
  readonly ts: Compiler;
  readonly #parses: ParseCache;
  readonly #givenWarnings = new Map<unknown, string>();
  #snapshot: Snapshot;

  constructor(private readonly settings: WorkspaceSettings) {
    this.ts = settings.ts;
    this.#parses = new ParseCache(settings.ts);
    this.#snapshot = takeSnapshot(settings, this.#parses);
  }

  /** Catches up with the disk, and tells whether anything had changed. */
  refresh(): boolean {
    const isStale = this.#snapshot.inputs.haveChanged();
    if (isStale) this.#snapshot = takeSnapshot(this.settings, this.#parses);
    return isStale;
  }

  /** Undefined for a file that is left alone. Throws the errors of the file's project, and gives each warning once. */
  planOf(fileName: string, warn: Warn): PlannedFile | undefined {
    const found = this.#find(fileName);
    if (!found) return undefined;
    const { program, weaver, errors, warnings } = found.project;
    const tsconfig = program.getCompilerOptions().configFilePath;
    if (warnings && this.#givenWarnings.get(tsconfig) !== warnings) warn(warnings);
    this.#givenWarnings.set(tsconfig, warnings);
    if (errors) throw new BuildFailure(errors);
    return weaver.planOf(found.file.fileName) ? found : undefined;
  }

  /** For a host's cache: changes whenever the outcome of `planOf` does. */
  fingerprint(fileName: string): string {
    try {
      const found = this.#find(fileName);
      return found ? found.project.errors || found.project.weaver.fingerprint(found.file.fileName) : "";
    } catch (thrown) {
      if (thrown instanceof BuildFailure) return thrown.message;
      throw thrown;
    }
  }

  /** For a host that parses and emits by itself. */
  transformer(warn: Warn): TS.TransformerFactory<TS.SourceFile> {
    return weaveOnce(this.ts, (file) => {
      const planned = this.#planOfText(file, warn);
      return planned?.project.weaver.planOf(planned.file.fileName);
    });
  }

  /** What has gone into the plans so far, packages aside. */
  get watchedFiles(): string[] {
    const { inputs, planned } = this.#snapshot;
    const own = inputs.existingFiles.filter((fileName) => !fileName.includes("/node_modules/"));
    return [...new Set([...own, ...planned.flatMap(({ configFiles }) => configFiles)])];
  }

  /** Where a new file would join a project. Nothing imports a new `@Aspect` class, so no bundler would notice it. */
  get watchedFolders(): string[] {
    return this.#snapshot.planned.length > 0 ? this.#snapshot.members().flatMap(({ folders }) => folders) : [];
  }

  #find(fileName: string): PlannedFile | undefined {
    const path = realPath(fileName);
    const found = this.#lookUp(path);
    // The file may have been saved a moment ago.
    return found && this.#snapshot.inputs.isChanged(found.file.fileName) && this.refresh() ? this.#lookUp(path) : found;
  }

  #lookUp(path: string): PlannedFile | undefined {
    const members = this.#snapshot.members();
    const owner =
      members.find(({ listedFiles }) => listedFiles.has(path)) ?? members.find(({ plan }) => plan().files.has(path));
    const file = owner?.plan().files.get(path);
    return owner && file && { project: owner.plan(), file };
  }

  /** A plan names nodes by their range, so it fits only the text that it was made for. */
  #planOfText(file: TS.SourceFile, warn: Warn): PlannedFile | undefined {
    const planned = this.planOf(file.fileName, warn);
    if (planned) checkCompiler(this.ts, file);
    if (!planned || planned.file.text === file.text) return planned;

    this.#parses.keepsByteOrderMarks = file.text.startsWith(BYTE_ORDER_MARK);
    this.#snapshot = takeSnapshot(this.settings, this.#parses);
    const replanned = this.planOf(file.fileName, warn);
    if (!replanned || replanned.file.text === file.text) return replanned;
    throw new BuildFailure(
      `aspect-weaver: ${file.fileName} is not as it is on disk, so it cannot be woven. ` +
        "Let no loader or plugin change it before TypeScript compiles it.",
    );
  }
}

/** Node kinds differ between versions, so a tree of another version would be misread. */
export function checkCompiler(ts: Compiler, file: TS.Node): void {
  if (ts.isSourceFile(file)) return;
  throw new BuildFailure(
    `aspect-weaver: this build uses another TypeScript than the ${ts.version} that the weaver found. ` +
      "Install the one that it uses, from 4.9 to 6, as the project's 'typescript'.",
  );
}

function takeSnapshot(settings: WorkspaceSettings, parses: ParseCache): Snapshot {
  const { ts, folder, config } = settings;
  const inputs = new Inputs(ts);
  const planned: PlannedProject[] = [];
  const members = lazy(() => {
    const name = settings.tsconfig ?? ts.findConfigFile(resolvePath(folder), inputs.system.fileExists);
    const tsconfigs = readTsconfigs(ts, inputs.system, resolvePath(folder, name ?? "tsconfig.json"), config);
    return tsconfigs.map((tsconfig) => ({
      listedFiles: new Set(tsconfig.commandLine.fileNames.map(realPath)),
      folders: sourceFolders(tsconfig.commandLine),
      plan: lazy(() => {
        const project = planProject({ ...settings, inputs, parses }, tsconfig);
        planned.push(project);
        return project;
      }),
    }));
  });
  return { inputs, members, planned };
}

/** The tsconfig's own folder holds the host's output too, and to watch that would start one build after another. */
function sourceFolders({ fileNames, options }: TS.ParsedCommandLine): string[] {
  const below = `${folderOf(String(options.configFilePath))}/`;
  return [...new Set(fileNames.map(folderOf))].filter((folder) => folder.startsWith(below));
}
