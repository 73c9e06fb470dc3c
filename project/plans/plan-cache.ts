// The plans of one tsconfig: from memory, else from disk, else made anew. Only the last loads a compiler.
import { createRequire } from "node:module";
import { lazy } from "../../transformer/memo.js";
import { Failure } from "../diagnostics.js";
import type { MappedCode } from "../text/source-map.js";
import { type Answers, Inputs, type InputScope } from "../workspace/inputs.js";
import type { UnlistedFiles } from "../workspace/unlisted-files.js";
import type { Workspace } from "../workspace/workspace.js";
import { CacheFile } from "./cache-file.js";
import type * as Planner from "./make-plans.js";
import type { Target } from "./targets.js";

/** With the state of the disk, they decide the plans. */
export interface PlanSettings {
  /** Absolute. */
  readonly tsconfig: string;
  /** Relative to the tsconfig. */
  readonly config: string | undefined;
  readonly target: Target;
  /** Set to plan files that no project has, as if the first had them. */
  readonly unlisted?: UnlistedFiles;
}

/** The plans of a tsconfig's projects, already carried out. Plain data, as it is kept on disk. */
export interface Plans {
  readonly inputs: Answers;
  readonly projects: readonly ProjectPlan[];
  /** No project is left to plan. */
  readonly isComplete: boolean;
  /** Why the projects cannot be told. Empty where they can. */
  readonly failure: string;
  readonly watched: Watched;
}

export interface Watched {
  /** Of packages, only what tells of an install. A config is among them even while it is missing. */
  readonly files: readonly string[];
  /** Where a new file would join a project. Nothing imports a new `@Aspect` class, so no bundler would notice it. */
  readonly folders: readonly string[];
}

export interface ProjectPlan {
  readonly tsconfig: string;
  /** As text, empty where there are none. */
  readonly errors: string;
  readonly warnings: string;
  /** The package that woven code imports. */
  readonly runtimePackage: string | undefined;
  /** The tsconfig's `paths` and `baseUrl`, as patterns and the absolute paths that they stand for. */
  readonly aliases: Readonly<Record<string, readonly string[]>>;
  /** Its tsconfig takes JavaScript files. */
  readonly allowsJs: boolean;
  /** By real path. */
  readonly files: Readonly<Record<string, FileEntry>>;
}

export interface FileEntry {
  /** As the inputs know it. */
  readonly name: string;
  readonly isWoven: boolean;
  /** For a host that does not bundle: the project's files that the weaver has made it import. */
  readonly imports?: readonly string[];
  /** Undefined where the host is to take the file as it is. */
  readonly output?: Output | undefined;
  /** Why there is no output. */
  readonly failure?: string;
  /** Of a file that no tsconfig lists. Those of the others are their project's. */
  readonly warnings?: string;
}

export interface Output extends MappedCode {
  /** Changes whenever the code does. */
  readonly key: string;
  /** `typescript` also for a JavaScript source that has not been compiled. */
  readonly format: "typescript" | "module" | "commonjs";
}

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
