// Compiles with TypeScript 7.1 and later, in a process of their own.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { lazy, memoize } from "../../transformer/memo.js";
import type { Fs, NativeModules, Sync } from "../../transformer/program/compiler-api/native/api.js";
import { nativeProgram } from "../../transformer/program/compiler-api/native/program.js";
import type { Program, ReferencedProject } from "../../transformer/program/compiler-api/program.js";
import { toSourceFile } from "../diagnostics.js";
import { orElse } from "../files.js";
import { followReferences, tsconfigOf } from "../tsconfig.js";
import type { Inputs } from "../workspace/inputs.js";
import { compileClassically } from "./classic.js";
import type { Compilation, CompilationInput, CompilerSession, Emitted, PlanOf } from "./compilation.js";
import { emitClassically, emitWoven, hasConstEnum, listOutputs, withChangedMetadata } from "./native-emit.js";
import { nativeOptionsOf } from "./native-options.js";

/** "Option has been removed", and the same of a value. */
const REMOVED_OPTION = [5102, 5108];

export class NativeSession implements CompilerSession {
  readonly api: Sync.API;

  /** `inputs` learns of all that the compiler asks of the disk. */
  constructor(
    readonly ts: Compiler,
    readonly modules: NativeModules,
    inputs?: Inputs,
  ) {
    this.api = new modules.sync.API({ cwd: process.cwd(), fs: inputs && recordingCallbacks(modules, inputs) });
  }

  /** The native compiler passes over an option that it has dropped, such as `baseUrl`, and would miss types. */
  compile(input: CompilationInput): Compilation {
    const compilation = this.compileNatively(input);
    if (!compilation.native.getProgramDiagnostics().some(({ code }) => REMOVED_OPTION.includes(code)))
      return compilation;
    compilation.dispose();
    return compileClassically(this.ts, input);
  }

  compileNatively(input: CompilationInput): NativeCompilation {
    const { commandLine, rootNames, options, host } = input;
    const read = this.api.parseConfigFile(tsconfigOf(commandLine.options));
    const { fileExists, readFile, readDirectory = this.ts.sys.readDirectory } = host;
    const system = { ...this.ts.sys, fileExists, readFile, readDirectory };
    const project = {
      session: this,
      input,
      references: followReferences(this.ts, commandLine, system).root.references,
      describe: (rootFiles: readonly string[], given: TS.CompilerOptions) => ({
        rootFiles,
        compilerOptions: nativeOptionsOf(this.ts, this.modules, read.options, commandLine.options, given),
        options: { projectReferences: read.projectReferences },
      }),
    };
    const snapshot = this.api.createSnapshot({ createPrograms: [project.describe(rootNames, options)] });
    return new NativeCompilation(project, snapshot, snapshot.operation.createdPrograms[0]);
  }

  isAlive(): boolean {
    return orElse(() => !!this.api.parseCommandLine([]), false);
  }

  close(): void {
    orElse(() => this.api.close(), undefined);
  }
}

/** What the compilations of one tsconfig have in common. */
interface NativeProject {
  readonly session: NativeSession;
  readonly input: CompilationInput;
  readonly references: readonly ReferencedProject[];
  /** A program with the project's references, as the API takes it. */
  describe(rootNames: readonly string[], options: TS.CompilerOptions): Sync.CreateSnapshotProgramParams;
}

export class NativeCompilation implements Compilation {
  constructor(
    private readonly project: NativeProject,
    private readonly snapshot: Sync.Snapshot,
    readonly native: Sync.Program<Sync.SyntheticProjectId>,
    /** All that are freed with it. */
    private readonly snapshots = [snapshot],
  ) {}

  get program(): Program {
    return this.#program();
  }

  readonly #program = lazy(() => {
    const { session, input, references } = this.project;
    const { ts, modules, api } = session;
    const create = (rootNames: readonly string[], options: TS.CompilerOptions): Sync.Program =>
      this.#derive(rootNames, options).native;
    return nativeProgram({ ts, modules, api, host: input.host, references, create }, this.native, input.options);
  });

  withRoots(added: readonly string[]): NativeCompilation {
    return this.#derive([...new Set([...this.native.getRootFileNames(), ...added])], this.project.input.options);
  }

  afterEdits(fileNames: readonly string[]): NativeCompilation {
    const { id } = this.native;
    const snapshot = this.snapshot.update({ fileNotifications: { changed: [...fileNames] }, ensurePrograms: [id] });
    return new NativeCompilation(this.project, snapshot, snapshot.getProgram(id) as typeof this.native);
  }

  syntaxErrors(file?: TS.SourceFile): TS.Diagnostic[] {
    return this.#asClassic(this.native.getSyntacticDiagnostics(file?.fileName));
  }

  readonly declarationsOf = memoize(({ fileName }: TS.SourceFile) => {
    const output = this.native.getDeclarationEmit([fileName]);
    const declarations = listOutputs(output).find((one) => !one.fileName.endsWith(".map"));
    return output.diagnostics.length === 0 ? declarations?.text : undefined;
  });

  javaScriptOf(files: readonly TS.SourceFile[], planOf: PlanOf): Emitted[] {
    const unadvised = files.map(({ fileName }) => fileName).filter((fileName) => !planOf(fileName));
    return [...this.#emitUnwoven(unadvised), ...this.#emitWoven(files, planOf)];
  }

  #emitUnwoven(fileNames: readonly string[]): Emitted[] {
    return fileNames.length > 0 ? listOutputs(this.#emitter().native.getJavaScriptEmit(fileNames)) : [];
  }

  #emitWoven(files: readonly TS.SourceFile[], planOf: PlanOf): Emitted[] {
    const advised = files.flatMap((file) => {
      const plan = planOf(file.fileName);
      return plan ? { file, plan } : [];
    });
    if (advised.length === 0) return [];
    const { snapshot, native } = this.#emitter();
    const { ts, options, rootNames } = this.program;
    const { session, input } = this.project;
    const woven = emitWoven({ ts, options, modules: session.modules, snapshot, id: native.id }, advised);

    const changed = options.emitDecoratorMetadata
      ? withChangedMetadata(woven, (names) => this.#emitUnwoven(names))
      : [];
    if (changed.length === 0) return woven;
    const sound = woven.filter(({ source }) => !changed.includes(source));
    return [...sound, ...emitClassically(ts, { ...input, rootNames }, changed, planOf)];
  }

  /**
   * To inline constants, the compiler works out the type of every property access, which takes most of an emit's time.
   * `isolatedModules` spares it that, and changes nothing in the output of a program that has no `const enum`.
   */
  readonly #emitter: () => NativeCompilation = lazy(() => {
    const { options, rootNames } = this.program;
    const inlines = !options.isolatedModules && !options.verbatimModuleSyntax;
    if (!inlines || hasConstEnum(this.program)) return this;
    const isolated = this.project.describe(rootNames, { ...options, isolatedModules: true });
    const { id } = this.native;
    const snapshot = this.snapshot.update({ reconfigurePrograms: [{ id, ...isolated }] });
    this.snapshots.push(snapshot);
    return new NativeCompilation(this.project, snapshot, snapshot.getProgram(id) as typeof this.native);
  });

  /** Their .d.ts files, and the maps of those. */
  declarationFilesOf(files: readonly TS.SourceFile[]): Emitted[] {
    return files.length > 0 ? listOutputs(this.native.getDeclarationEmit(files.map(({ fileName }) => fileName))) : [];
  }

  /** What is wrong with the options, or in these files. */
  errorsOfOptionsAnd(fileNames: readonly string[]): TS.Diagnostic[] {
    const { native } = this;
    const inFiles = fileNames.flatMap((name) => [
      ...native.getSyntacticDiagnostics(name),
      ...native.getSemanticDiagnostics(name),
    ]);
    return this.#asClassic([...native.getProgramDiagnostics(), ...inFiles]);
  }

  #asClassic(diagnostics: readonly Sync.Diagnostic[]): TS.Diagnostic[] {
    const { session, input } = this.project;
    return diagnostics.map((diagnostic) => {
      const { category, code, fileName, pos, end } = diagnostic;
      const text = fileName && input.host.readFile(fileName);
      const file = fileName && text !== undefined ? toSourceFile(session.ts, { fileName, text }) : undefined;
      const messageText = session.modules.sync.flattenDiagnosticMessage(diagnostic, "\n");
      return { category, code, messageText, file, start: file && pos, length: file && end - pos };
    });
  }

  dispose(): void {
    for (const snapshot of this.snapshots.splice(0)) snapshot.dispose();
  }

  #derive(rootNames: readonly string[], options: TS.CompilerOptions): NativeCompilation {
    const snapshot = this.snapshot.update({ createPrograms: [this.project.describe(rootNames, options)] });
    this.snapshots.push(snapshot);
    return new NativeCompilation(this.project, snapshot, snapshot.operation.createdPrograms[0], this.snapshots);
  }
}

/** The compiler's file system, which records each use. It writes nothing. */
function recordingCallbacks({ fs: { serverFS } }: NativeModules, inputs: Inputs): Fs.FileSystemCallbacks {
  return {
    fileExists: (path) => inputs.ask("kind", path) === "file",
    directoryExists: (path) => inputs.ask("kind", path) === "folder",
    realpath: (path) => inputs.ask("realPath", path),
    getAccessibleEntries: (folder) => (inputs.ask("entries", folder), serverFS.useOS),
    readFile: (fileName) => (inputs.add(fileName), serverFS.useOS),
    stat: serverFS.useOS,
    writeFile: serverFS.error,
    removeFile: serverFS.error,
  };
}
