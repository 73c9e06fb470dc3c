// What an incremental project was last built from, and into. While neither has changed, there is nothing to do.
import type { Emitted } from "../../../project/compilers/compilation.js";
import { CacheFile } from "../../../project/plans/cache-file.js";
import { type Answers, Inputs } from "../../../project/workspace/inputs.js";

interface Built {
  readonly inputs: Answers;
  readonly outputs: Answers;
  readonly warnings: string;
}

export class BuildRecord {
  readonly #file: CacheFile<Built>;

  constructor(tsconfig: string) {
    this.#file = new CacheFile(tsconfig, "build");
  }

  /** Where `tsc` can keep what it has checked, for a project that names no place. */
  get buildInfo(): string {
    return this.#file.path.replace(/\.json$/, ".tsbuildinfo");
  }

  /** Undefined unless the last build still holds. */
  read(): Pick<Built, "warnings"> | undefined {
    const built = this.#file.read();
    return built && [built.inputs, built.outputs].every((some) => !new Inputs(some).haveChanged()) ? built : undefined;
  }

  write(inputs: Inputs, written: readonly Emitted[], warnings: string): void {
    const outputs = new Inputs();
    for (const { fileName } of written) outputs.add(fileName);
    this.#file.write({ inputs: inputs.answers, outputs: outputs.answers, warnings });
  }
}
