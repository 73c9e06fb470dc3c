// What the native compiler reads, as far as the weaver has to know of it.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { memoize } from "../../transformer/memo.js";
import type { Fs, NativeModules } from "../../transformer/program/compiler-api/native/api.js";
import type { ReferencedProject } from "../../transformer/program/compiler-api/program.js";
import type { Inputs } from "../workspace/inputs.js";
import { withoutNativeOptions } from "./later-options.js";

/** The compiler's file system, taking note of each use. It writes nothing. */
export function notingCallbacks({ fs: { serverFS } }: NativeModules, inputs: Inputs): Fs.FileSystemCallbacks {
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

/** The projects that this one refers to, and theirs. One that cannot be read is left out, as is a way back. */
export function readReferences(ts: Compiler, host: TS.CompilerHost, root: TS.ParsedCommandLine): ReferencedProject[] {
  const { fileExists, readFile, readDirectory = ts.sys.readDirectory } = host;
  const system = withoutNativeOptions({ ...ts.sys, fileExists, readFile, readDirectory });
  const parsing = { ...system, onUnRecoverableConfigFileDiagnostic: (): void => {} };
  const underWay = new Set<string>();
  const read: (tsconfig: string) => ReferencedProject | undefined = memoize((tsconfig) => {
    const commandLine = ts.getParsedCommandLineOfConfigFile(tsconfig, undefined, parsing);
    underWay.add(tsconfig);
    const reference = commandLine && { commandLine, references: referencesOf(commandLine) };
    underWay.delete(tsconfig);
    return reference;
  });
  const referencesOf = ({ projectReferences = [] }: TS.ParsedCommandLine): ReferencedProject[] =>
    projectReferences
      .map((reference) => ts.resolveProjectReferencePath(reference))
      .flatMap((tsconfig) => (underWay.has(tsconfig) ? [] : (read(tsconfig) ?? [])));
  return referencesOf(root);
}
