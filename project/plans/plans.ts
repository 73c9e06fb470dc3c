// The plans of a tsconfig's projects, already carried out. Plain data, as it is kept on disk.
import type { MappedCode } from "../text/source-map.js";
import type { Answers } from "../workspace/inputs.js";
import type { Target } from "./targets.js";

/** With the state of the disk, they decide the plans. */
export interface PlanSettings {
  /** Absolute. */
  readonly tsconfig: string;
  /** Relative to the tsconfig. */
  readonly config: string | undefined;
  readonly target: Target;
  /** Set to learn about the TypeScript files under this folder that no project has. They are not woven. */
  readonly straysIn?: string;
}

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
  /** By real path. */
  readonly files: Readonly<Record<string, FileEntry>>;
}

export interface FileEntry {
  /** As the inputs know it. */
  readonly name: string;
  /** Or it would be, if it is a stray. */
  readonly isWoven: boolean;
  /** Undefined where the host is to take the file as it is. */
  readonly output?: Output | undefined;
  /** Why there is no output. */
  readonly failure?: string;
}

export interface Output extends MappedCode {
  /** Changes whenever the code does. */
  readonly key: string;
  /** `typescript` also for a JavaScript source that has not been compiled. */
  readonly format: "typescript" | "module" | "commonjs";
}
