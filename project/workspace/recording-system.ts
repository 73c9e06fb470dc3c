import type * as TS from "typescript";
import { type Compiler, internals } from "../../transformer/compiler.js";
import type { Inputs } from "./inputs.js";

export type NotingSystem = TS.System & Required<Pick<TS.System, "realpath">>;

/** The compiler's file system, taking note of each use. */
export function notingSystem(ts: Compiler, inputs: Inputs): NotingSystem {
  const { sys } = ts;
  const realpath = (path: string): string => inputs.ask("realPath", path);
  const entriesOf = (folder: string): { files: string[]; directories: string[] } => {
    const lines = inputs.ask("entries", folder).split("\n");
    const after = (kind: string): string[] =>
      lines.filter((line) => line.startsWith(kind)).map((line) => line.slice(kind.length));
    return { files: after("file "), directories: after("folder ") };
  };
  return {
    ...sys,
    realpath,
    fileExists: (path) => inputs.ask("kind", path) === "file",
    directoryExists: (path) => inputs.ask("kind", path) === "folder",
    getDirectories: (folder) => entriesOf(folder).directories,
    readFile: (fileName) => sys.readFile(inputs.add(fileName)),
    readDirectory: (folder, endings, exclude, include, depth) =>
      internals(ts).matchFiles(
        ...[folder, endings, exclude, include, sys.useCaseSensitiveFileNames, sys.getCurrentDirectory()],
        ...[depth, entriesOf, realpath],
      ),
  };
}
