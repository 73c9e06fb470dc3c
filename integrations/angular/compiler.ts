// Angular's builders take no transformer. They ask Angular's compiler for its own before each emit, and the weaver adds
// itself there. So types and templates are checked against the source as it is written.
import type * as TS from "typescript";
import { memoize } from "../../transformer/memo.js";
import { folderOf } from "../../transformer/paths.js";
import { Failure, type Warn } from "../../project/diagnostics.js";
import { nearestTsconfig } from "../../project/files.js";
import { TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";

/** The parts of `NgCompiler` that the weaver uses. They are not public. */
interface NgCompiler {
  readonly incrementalCompilation: { safeToSkipEmit(file: TS.SourceFile): boolean };
  getCurrentProgram(): TS.Program;
  prepareEmit(): { transformers: TS.CustomTransformers };
}

export interface CompilerCli {
  readonly NgCompiler?: { readonly prototype: Partial<NgCompiler> };
}

/** Takes the module `@angular/compiler-cli`. The result tells whether an emit has passed through the weaver. */
export function weaveUnderAngular({ NgCompiler }: CompilerCli, warn: Warn): { readonly hasEmitted: boolean } {
  const prepareEmit = NgCompiler?.prototype.prepareEmit;
  if (!NgCompiler || !prepareEmit) {
    throw new Failure("The weaver cannot run in this version of Angular's compiler. Use 'aspect-weaver weave'.");
  }
  const state = { hasEmitted: false };
  const weavingOf = memoize((tsconfig: string) => new Weaving(tsconfig, warn));
  NgCompiler.prototype.prepareEmit = function (this: NgCompiler): ReturnType<NgCompiler["prepareEmit"]> {
    const prepared = prepareEmit.call(this);
    const weaver = weavingOf(String(this.getCurrentProgram().getCompilerOptions().configFilePath)).prepare(this);
    state.hasEmitted = true;
    // Angular's transformers ask the checker about each decorator, and would fail on one that the weaver has made.
    const before = [...(prepared.transformers.before ?? []), weaver];
    return { ...prepared, transformers: { ...prepared.transformers, before } };
  };
  return state;
}

class Weaving {
  readonly #files: WovenFiles;
  /** The fingerprint of each file, as it was last emitted. */
  readonly #emitted = new Map<string, string>();

  constructor(
    tsconfig: string,
    private readonly warn: Warn,
  ) {
    // That of the tests lacks the application's `@Aspect` classes. The tsconfig.json above it leads to both.
    const folder = folderOf(tsconfig);
    this.#files = new WovenFiles(folder, { tsconfig: nearestTsconfig(folder) ?? tsconfig }, TARGETS.tsJestForEsm);
  }

  prepare({ incrementalCompilation: incremental }: NgCompiler): TS.TransformerFactory<TS.SourceFile> {
    const [files, emitted, warn] = [this.#files, this.#emitted, this.warn];
    files.refresh();
    // A file's weaving can change while its text does not.
    const maySkip = incremental.safeToSkipEmit.bind(incremental);
    incremental.safeToSkipEmit = (file): boolean =>
      maySkip(file) && emitted.get(file.fileName) === files.fingerprint(file.fileName, warn);

    const weaver = files.transformer(warn);
    return (context) => {
      const weave = weaver(context);
      return (file) => {
        const woven = weave(file);
        emitted.set(file.fileName, files.fingerprint(file.fileName));
        return woven;
      };
    };
  }
}
