// The plans of one tsconfig: from memory, else from disk, else made anew. Only the last loads a compiler.
import { createRequire } from "node:module";
import { lazy } from "../../transformer/memo.js";
import { Failure } from "../diagnostics.js";
import { Inputs, type InputScope } from "../workspace/inputs.js";
import type { Workspace } from "../workspace/workspace.js";
import { CacheFile } from "./cache-file.js";
import type * as Planner from "./make-plans.js";
import type { FileEntry, Plans, PlanSettings, ProjectPlan } from "./plans.js";

export interface FoundFile extends FileEntry {
  readonly project: ProjectPlan;
}

const planner = lazy(() => createRequire(__filename)("./make-plans.js") as typeof Planner);

export class PlanCache {
  readonly #file: CacheFile<Plans>;
  #plans: Plans | undefined;
  #isStale = true;
  #workspace: Workspace | undefined;

  constructor(private readonly settings: PlanSettings) {
    this.#file = new CacheFile(settings.tsconfig, settings);
  }

  get fileName(): string {
    return this.#file.path;
  }

  /** For a host that weaves syntax trees. */
  get workspace(): Workspace {
    return (this.#workspace ??= planner().openWorkspace(this.settings));
  }

  /** Catches up with the disk, and tells whether anything had changed. */
  refresh(scope?: InputScope): boolean {
    this.#isStale ||= !this.#plans || new Inputs(this.#plans.inputs).haveChanged(scope);
    if (this.#isStale) this.#workspace?.refresh();
    return this.#isStale;
  }

  /** As they were last seen. Another thread may `adopt` them, and need not read and check the file again. */
  get plans(): Plans | undefined {
    return this.#plans;
  }

  adopt(plans: Plans | undefined): void {
    this.#plans = plans;
    this.#isStale = false;
  }

  /** Frees the compiler's programs, in a process that seldom plans twice. */
  release(): void {
    this.#workspace?.close();
    this.#workspace = undefined;
  }

  /** Of the project that was planned first. */
  first(): ProjectPlan {
    return this.#plansFor(undefined).projects[0] as ProjectPlan;
  }

  /** The file with this real path, if a project has it. */
  find(path: string): FoundFile | undefined {
    const plans = this.#plansFor(path);
    const found = findIn(plans, path);
    // It may have been saved a moment ago.
    const isOutdated = found && new Inputs(plans.inputs).isChanged(found.name) && this.refresh();
    return isOutdated ? findIn(this.#plansFor(path), path) : found;
  }

  /** Whether the plans in memory have the file. */
  knows(path: string): boolean {
    return !!this.#plans && !!findIn(this.#plans, path);
  }

  #plansFor(path: string | undefined): Plans {
    const serves = (plans: Plans): boolean => path === undefined || plans.isComplete || !!findIn(plans, path);
    if (!this.#plans || this.#isStale || !serves(this.#plans)) {
      const ifFresh = (plans: Plans | undefined): Plans | undefined =>
        plans && serves(plans) && !new Inputs(plans.inputs).haveChanged() ? plans : undefined;
      const afterOthers = (): Plans => {
        const stored = this.#file.read();
        return ifFresh(stored) ?? this.#make(path, stored ?? this.#plans);
      };
      this.#plans = ifFresh(this.#file.read()) ?? this.#file.inTurn(afterOthers);
      this.#isStale = false;
    }
    if (this.#plans.failure) throw new Failure(this.#plans.failure);
    return this.#plans;
  }

  /** Plans the earlier projects too, so that processes do not take turns at dropping each other's. */
  #make(path: string | undefined, earlier: Plans | undefined): Plans {
    const samples = earlier?.projects.flatMap(({ files }) => Object.keys(files).slice(-1)) ?? [];
    this.#workspace?.refresh();
    const plans = planner().makePlans(this.workspace, this.settings, [...samples, ...(path ? [path] : [])], earlier);
    // An error may not come again, as when the stack overflowed.
    if (!plans.failure && plans.projects.every(({ errors }) => !errors)) this.#file.write(plans);
    return plans;
  }
}

function findIn({ projects }: Plans, path: string): FoundFile | undefined {
  const project = projects.find(({ files }) => Object.hasOwn(files, path));
  return project && { ...(project.files[path] as FileEntry), project };
}
