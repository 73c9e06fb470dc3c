// The projects of the open documents. One is watched from when a document of it is opened until the last is closed.
import type { Location } from "vscode-languageserver";
import { type Documents, isBefore, type OpenFile } from "./documents.js";
import { type Mark, merged } from "./plans/marks.js";
import { ProjectFinder } from "./plans/projects.js";
import { PlannerThread, WatchedProject, type WorkspaceServices } from "./plans/watched-project.js";

/** A mark at its place in the document as it is now. */
export interface ShownMark extends Mark {
  readonly location: Location;
}

export class EditorWorkspace {
  readonly #projects = new Map<string, WatchedProject>();
  readonly #services: WorkspaceServices;
  #finder = new ProjectFinder([]);

  constructor(
    private readonly documents: Documents,
    onChange: () => void,
  ) {
    this.#services = { planner: new PlannerThread(), openTexts: () => documents.texts, onChange };
  }

  get projects(): WatchedProject[] {
    return [...this.#projects.values()];
  }

  changeFolders(added: readonly string[], removed: readonly string[]): void {
    this.#finder = new ProjectFinder([...this.#finder.folders.filter((folder) => !removed.includes(folder)), ...added]);
  }

  projectsOf(file: OpenFile): WatchedProject[] {
    this.#checkLayout();
    return this.#watching(file);
  }

  /** Plans the projects that have changed, and lets go of the others. Gives the documents that are in a project. */
  async catchUp(): Promise<OpenFile[]> {
    this.#checkLayout();
    const served = this.documents.all.filter((file) => this.#watching(file).length > 0);
    const wanted = new Set(served.flatMap((file) => this.#watching(file)));
    const unwanted = [...this.#projects].filter(([, project]) => !wanted.has(project));
    for (const [key] of unwanted) this.#projects.delete(key);
    if (unwanted.length > 0) this.#services.onChange();
    await Promise.all([
      ...unwanted.map(([, project]) => project.close()),
      ...[...wanted].map((project) => project.catchUp()),
    ]);
    return served;
  }

  /** In the order of the text, and without those whose text has been deleted since. */
  async marksIn(file: OpenFile): Promise<ShownMark[]> {
    const marks = await Promise.all(this.projectsOf(file).map((project) => project.marksIn(file.path, file.isSource)));
    const locate = this.documents.locator();
    return merged(marks.flat())
      .sort((left, right) => left.place.start - right.place.start)
      .map((mark) => ({ ...mark, location: locate(mark.place) }))
      .filter(({ location: { range } }) => isBefore(range.start, range.end));
  }

  #checkLayout(): void {
    if (this.#finder.isStale()) this.#finder = new ProjectFinder(this.#finder.folders);
  }

  #watching({ fileName, isSource }: OpenFile): WatchedProject[] {
    const found = isSource ? this.#finder.compiling(fileName) : this.#finder.configuredBy(fileName);
    return found.map(({ tsconfig, config }) => {
      const key = JSON.stringify([tsconfig, config]);
      const project = this.#projects.get(key) ?? new WatchedProject({ tsconfig, config }, this.#services);
      this.#projects.set(key, project);
      return project;
    });
  }
}
