import { pathToFileURL } from "node:url";
import { fileInPackage } from "../../transformer/config/packages.js";
import { Failure } from "../../project/diagnostics.js";
import { type CompilerCli, weaveUnderAngular } from "../../integrations/angular/compiler.js";
import type { Terminal } from "../terminal.js";

const COMPILES = /^(?:build|b|serve|s|dev|test|t)$/;

/** Runs the project's Angular CLI in this process, which then ends as Angular has it. */
export async function ng(args: readonly string[], terminal: Terminal): Promise<number> {
  const [bin, compiler] = ["@angular/cli/bin/ng.js", "@angular/compiler-cli"].map((name) =>
    fileInPackage(name, terminal.resolve("package.json")),
  );
  if (bin === undefined || compiler === undefined) {
    throw new Failure("Cannot find Angular. Install it with 'npm install -D @angular/cli @angular/compiler-cli'.");
  }
  // In a worker thread the weaver would not be there.
  process.env.NG_BUILD_PARALLEL_TS = "false";
  const warn = (message: string): void => terminal.warn(message.split("\n"));
  const weaving = weaveUnderAngular((await import(pathToFileURL(compiler).href)) as CompilerCli, warn);

  const mustCompile =
    COMPILES.test(args[0] ?? "") && !args.some((arg) => /^--(?:help|json-help|list-tests)$/.test(arg));
  process.on("exit", (code) => {
    if (code !== 0 || !mustCompile || weaving.hasEmitted) return;
    warn("error: Angular has compiled without the weaver, so no advice runs. 'aspect-weaver doctor' may say why.");
    process.exitCode = 1;
  });
  process.argv = [process.execPath, bin, ...args];
  await import(pathToFileURL(bin).href);
  return 0;
}
