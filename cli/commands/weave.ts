import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, foldersFrom, relativePath, resolvePath } from "../../transformer/paths.js";
import { Failure, messageOf, warnOnce } from "../../project/diagnostics.js";
import { followingLinks, isInPackage } from "../../project/files.js";
import { openWorkspace } from "../../project/plans/make-plans.js";
import { TARGETS } from "../../project/plans/targets.js";
import { parseTsconfig, tsconfigOf } from "../../project/tsconfig.js";
import { watchInputs } from "../../project/watch.js";
import type { PlannedFile, Workspace, WorkspaceSnapshot } from "../../project/workspace/workspace.js";
import { PendingEdits } from "../../setup/pending-edits.js";
import { findTsconfig, type ProjectOption } from "../projects.js";
import { count, type Terminal } from "../terminal.js";
import { contentsOf, Mirror } from "../weaving/contents.js";
import { OutFolder } from "../weaving/out-folder.js";

interface Options extends ProjectOption {
  readonly out: string;
  readonly watch?: boolean;
}

export function weave(options: Options, terminal: Terminal): number {
  const weaving = new Weaving(findTsconfig(options, terminal), terminal.resolve(options.out), terminal);
  if (!options.watch) return weaving.round() ? 0 : 1;
  watchInputs(() => {
    weaving.round();
    const { files, folders } = weaving.workspace.snapshot.watched;
    return { files, folders: [...folders, ...weaving.folders] };
  });
  return 0;
}

class Weaving {
  readonly workspace: Workspace;
  /** Those that were copied. */
  folders: readonly string[] = [];
  readonly #root: string;
  readonly #out: OutFolder;
  readonly #reported = new Map<string, string>();

  constructor(
    tsconfig: string,
    out: string,
    private readonly terminal: Terminal,
  ) {
    this.#root = followingLinks(folderOf(tsconfig));
    this.#out = new OutFolder(followingLinks(out));
    const settings = {
      tsconfig: resolvePath(this.#root, relativePath(folderOf(tsconfig), tsconfig)),
      config: undefined,
    };
    const isCopy = (fileName: string): boolean => this.#out.holds(fileName) && this.#out.written().has(fileName);
    this.workspace = openWorkspace({ ...settings, target: TARGETS.tsx }, isCopy);
  }

  /** Tells whether it went well. Says nothing where nothing has changed since the last. */
  round(): boolean {
    const { terminal, workspace } = this;
    workspace.refresh();
    try {
      const sources = sourcesOf(workspace.snapshot);
      const { planned } = workspace.snapshot;
      const report = planned
        .flatMap((one) => [workspace.snapshot.warningsOf(one), one.errors].filter(Boolean))
        .join("\n");
      if (planned.some(({ errors }) => errors)) {
        this.#report(report);
        return false;
      }
      const changes = this.#write(sources);
      if (!this.#report(report) && changes === 0) return true;
      const woven = sources.filter(({ project, file }) => project.weaver.planOf(file.fileName)).length;
      terminal.print([`Wove ${woven} of ${count(sources.length, "file")} into ${terminal.relative(this.#out.path)}`]);
      return true;
    } catch (thrown) {
      const message = messageOf(thrown);
      if (message === undefined) throw thrown;
      // The compiler's diagnostics say "error" themselves.
      this.#report(/\berror TS\d/.test(message) ? message : `error: ${message}`);
      return false;
    }
  }

  #write(sources: readonly PlannedFile[]): number {
    const [out, { ts, snapshot }] = [this.#out, this.workspace];
    const listed = snapshot.planned.flatMap(({ tsconfig }) => tsconfig.fileNames.filter((name) => !isInPackage(name)));
    const names = [...sources.map(({ file }) => file.fileName), ...listed];
    const inside = [`${this.#root}/tsconfig.json`, ...names].find((name) => out.holds(name));
    if (inside !== undefined) {
      throw new Failure(`--out holds the project's own ${quote(this.terminal.relative(inside))}. Choose a new folder.`);
    }
    const mirror = new Mirror(this.#root, out, names);
    if (foldersFrom(out.path).some((folder) => mirror.folders.includes(folder))) this.#refuseIfIncluded();
    this.folders = mirror.folders;
    return out.update(contentsOf(ts, sources, mirror, out));
  }

  /** In a folder of sources, the compiler and the other tools would take the copies for sources too. */
  #refuseIfIncluded(): void {
    const { ts, snapshot } = this.workspace;
    const copy = { fileName: `${this.#out.path}/copy.ts`, text: "" };
    const system = new PendingEdits().with(copy).system(ts);
    const including = snapshot.planned
      .map(({ tsconfig }) => tsconfigOf(tsconfig.options))
      .find((tsconfig) => parseTsconfig(ts, tsconfig, system).fileNames.includes(copy.fileName));
    if (including === undefined) return;
    const name = quote(this.terminal.relative(including));
    throw new Failure(
      `${name} would take the copies in --out for sources. Choose another folder, or exclude it there.`,
    );
  }

  /** Tells whether it is news. */
  #report(text: string): boolean {
    return warnOnce(this.#reported, this.#root, text, () => this.terminal.warn(text.split("\n")));
  }
}

function sourcesOf(snapshot: WorkspaceSnapshot): PlannedFile[] {
  const paths = new Set(snapshot.planAll().flatMap(({ files }) => [...files.keys()]));
  return [...paths].flatMap((path) => snapshot.find(path) ?? []);
}
