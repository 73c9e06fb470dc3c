// What the native compiler makes of a planned project. It is kept in memory until all of it is there.
import fs from "node:fs";
import type * as TS from "typescript";
import { folderOf } from "../../transformer/paths.js";
import { isCompiled, type ProgramFile } from "../../transformer/program/compiler-api/program.js";
import type { Weaver } from "../../transformer/weaver.js";
import type { Emitted } from "../../project/compilers/compilation.js";
import { NativeCompilation } from "../../project/compilers/native.js";
import { orElse } from "../../project/files.js";
import { CacheFile } from "../../project/plans/cache-file.js";
import { type Answers, Inputs } from "../../project/workspace/inputs.js";
import type { PlannedProject } from "../../project/workspace/planned-project.js";

/** All that a round has to say and to write, but for what `tsc` says. */
export interface Emission {
  readonly project: PlannedProject;
  /** Undefined if nothing may be written. */
  readonly outputs: readonly Emitted[] | undefined;
  /** What `tsc --noEmit` does not find: an output that would overwrite a source, or a mistake in an unlisted aspect. */
  readonly errors: readonly TS.Diagnostic[];
}

/** `written` has woven the output that is on disk. */
export function emit(project: PlannedProject, written: Weaver | undefined): Emission {
  const { compilation, listed, program, weaver } = project;
  // Only a tsconfig that `tsc` refuses is left to the classic compiler.
  if (!(compilation instanceof NativeCompilation)) return { project, outputs: undefined, errors: [] };
  const all = [...project.files.values()];
  const unlisted = all.map(({ fileName }) => fileName).filter((fileName) => !listed.program.file(fileName));
  const errors = compilation.errorsOfOptionsAnd(unlisted);
  if (project.errors || errors.length > 0) return { project, outputs: undefined, errors };

  const { noEmit, emitDeclarationOnly, declaration, composite } = program.options;
  const stale = noEmit ? [] : all.filter(({ fileName }) => isStale(fileName, project, written));
  const treesOf = (files: readonly ProgramFile[]): TS.SourceFile[] => files.map((file) => file.tree());
  const outputs = [
    ...(emitDeclarationOnly ? [] : compilation.javaScriptOf(treesOf(stale), weaver.planOf)),
    ...(declaration || composite ? compilation.declarationFilesOf(treesOf(stale.filter(isCompiled))) : []),
  ];
  return { project, outputs, errors };
}

function isStale(fileName: string, { localEdits, weaver }: PlannedProject, written: Weaver | undefined): boolean {
  if (!localEdits || !written) return true;
  return localEdits.includes(fileName) || weaver.fingerprint(fileName) !== written.fingerprint(fileName);
}

/** A file that is as it should be keeps its time, so that no watcher starts over for it. */
export function write(outputs: readonly Emitted[]): void {
  const stale = outputs.filter(({ fileName, text }) => !holds(fileName, text));
  for (const folder of new Set(stale.map(({ fileName }) => folderOf(fileName))))
    fs.mkdirSync(folder, { recursive: true });
  for (const { fileName, text } of stale) fs.writeFileSync(fileName, text);
}

function holds(fileName: string, text: string): boolean {
  return fs.existsSync(fileName) && orElse(() => fs.readFileSync(fileName, "utf8"), undefined) === text;
}

interface Built {
  readonly inputs: Answers;
  readonly outputs: Answers;
  readonly warnings: string;
}

/** What an incremental project was last built from, and into. While neither has changed, there is nothing to do. */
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
