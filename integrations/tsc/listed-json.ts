import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";

const NOT_UNDER_ROOT_DIR = 6059;

/**
 * The config is listed in the tsconfig so that `-b` sees it change, and it is seldom under `rootDir`. No compiler emits
 * such a file, but early versions of TypeScript 5 call it an error.
 */
export function allowListedJson(ts: Compiler, program: TS.Program): void {
  const listed = program.getRootFileNames().filter((fileName) => fileName.endsWith(".json"));
  const isAboutListed = ({ code, messageText }: TS.Diagnostic): boolean =>
    code === NOT_UNDER_ROOT_DIR &&
    listed.some((name) => ts.flattenDiagnosticMessageText(messageText, "\n").includes(name));
  const own = program.getOptionsDiagnostics.bind(program);
  program.getOptionsDiagnostics = (token): readonly TS.Diagnostic[] => own(token).filter((one) => !isAboutListed(one));
}
