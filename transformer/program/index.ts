import type * as TS from "typescript";
import type { Config } from "../config/config.js";
import { lazy, memoize } from "../memo.js";
import type { Whereabouts } from "../model/join-points.js";
import type { ModuleFile, ProgramModel, ProjectFile, WantedPlaces } from "../model/program.js";
import { resolvePath } from "../paths.js";
import { ownDecoratorsIn } from "./annotations/written.js";
import type { Checker } from "./compiler-api/checker.js";
import { isCompiled, type Program } from "./compiler-api/program.js";
import type { Build, ProgramContext } from "./context.js";
import { annotationsOf } from "./annotations/annotations.js";
import { accessesIn } from "./fields/accesses.js";
import { assertionsIn, callsIn } from "./join-points/calls.js";
import { callbacksIn, executionsIn } from "./join-points/executions.js";
import { handlersIn } from "./join-points/handlers.js";
import { importsOf } from "./modules/imports.js";
import { loadTimeUseOf } from "./modules/load-time.js";
import { assignsExports, formatOf, importFormOf } from "./modules/modules.js";
import { fileKey, pathOf } from "./modules/packages.js";
import { declaredTypeOf } from "./types/declared-types.js";
import { describeWorld } from "./types/world.js";

export interface BuildInput extends Pick<Build, "program" | "runsSources" | "crossFileReads"> {
  readonly checker: Checker;
}

export function createContext(
  { program, checker, runsSources, crossFileReads }: BuildInput,
  config: Config,
): ProgramContext {
  const build: Build = {
    program,
    host: program.host,
    runsSources,
    crossFileReads,
    compiled: new Set(program.files.filter(isCompiled).map((file) => file.tree())),
    root: rootOf(program, config),
    configFolder: config.folder,
    unmatched: config.unmatched,
    declaredTypeOf,
    annotationsOf,
    get context(): ProgramContext {
      return context;
    },
  };
  const context = { ts: program.ts, program, checker, build };
  return context;
}

function rootOf({ ts, options, currentDirectory }: Program, { root, folder }: Config): string {
  const sources = `${folder}/src`;
  return resolvePath(currentDirectory, root ?? options.rootDir ?? (ts.sys.directoryExists(sources) ? sources : folder));
}

export function describeProgram(context: ProgramContext): ProgramModel {
  const files = [...context.build.compiled].map((file) => describeFile(context, file));
  return {
    files: files.sort((left, right) => (left.fileName < right.fileName ? -1 : 1)),
    world: describeWorld(context),
  };
}

function isAmong(places: WantedPlaces = false, where: Whereabouts): boolean {
  return typeof places === "boolean" ? places : places(where);
}

function describeFile(context: ProgramContext, file: TS.SourceFile): ProjectFile {
  const executions = lazy(() => executionsIn(context, file));
  const callbacks = lazy(() => callbacksIn(context, file));
  const handlers = lazy(() => handlersIn(context, file));
  const hoisted = lazy(() => file.statements.filter(context.ts.isFunctionDeclaration));
  return {
    ...describeModuleFile(context, file),
    start: { source: file, start: 0, length: 0 },
    joinPoints: (wanted) => [
      ...executions(),
      ...(wanted.callbacks ? callbacks() : []),
      ...(wanted.calls ? callsIn(context, file, (where) => isAmong(wanted.calls, where)) : []),
      ...(wanted.gets || wanted.sets
        ? accessesIn(context, file, (kind, where) => isAmong(wanted[`${kind}s`], where))
        : []),
      ...(wanted.handlers ? handlers() : []),
    ],
    isHoisted: ({ pos, end }) => hoisted().some((declaration) => declaration.pos <= pos && end <= declaration.end),
    assertions: () => assertionsIn(context, file),
    ownDecorators: lazy(() => ownDecoratorsIn(context, file)),
  };
}

function describeModuleFile(context: ProgramContext, file: TS.SourceFile): ModuleFile {
  return {
    fileName: pathOf(context, file),
    key: () => fileKey(context, file),
    format: () => formatOf(context, file),
    imports: lazy(() => importsOf(context, file)),
    loadTimeUse: lazy(() => loadTimeUseOf(context, file)),
    assignsExports: () => assignsExports(context, file),
    importForm: memoize((module) => importFormOf(context, file, module)),
  };
}
