// The command line's grammar. Each command has a file in commands/, and gives its exit code.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { printable } from "../transformer/diagnostics/printable.js";
import { VERSION } from "../transformer/package-json.js";
import { Failure, messageOf } from "../project/diagnostics.js";
import type { serve } from "../lsp/server.js";
import type { build } from "./commands/build.js";
import type { doctor } from "./commands/doctor.js";
import type { init } from "./commands/init.js";
import type { list } from "./commands/list.js";
import type { lock } from "./commands/lock.js";
import type { match } from "./commands/match.js";
import type { nest } from "./commands/nest.js";
import type { ng } from "./commands/ng.js";
import type { report } from "./commands/report.js";
import type { show } from "./commands/show.js";
import type { weave } from "./commands/weave.js";
import type { why } from "./commands/why.js";
import { conclude } from "./diagnostics.js";
import { styled, type Terminal } from "./terminal.js";

const JSON_OPTION = ["--json", "print JSON, for scripts"] as const;

/** Only a native build, which waits for `tsc`, gives its exit code later. */
type ExitCode = number | Promise<number>;

interface Commands {
  build: typeof build;
  doctor: typeof doctor;
  init: typeof init;
  list: typeof list;
  lock: typeof lock;
  match: typeof match;
  nest: typeof nest;
  ng: typeof ng;
  report: typeof report;
  show: typeof show;
  weave: typeof weave;
  why: typeof why;
}

/** A run loads the one command that it needs, which spares it a tenth of a second. */
function load<Name extends keyof Commands>(name: Name): Commands[Name] {
  return (createRequire(__filename)(`./commands/${name}.js`) as Commands)[name];
}

export function main(args: readonly string[], terminal: Terminal): ExitCode {
  let exitCode = 0 as ExitCode;
  try {
    // All their arguments are those of the program that they run.
    if (args[0] === "nest" || args[0] === "ng") exitCode = load(args[0])(args.slice(1), terminal);
    else createParser(terminal, (code) => void (exitCode = code)).parse(args, { from: "user" });
    return typeof exitCode === "number" ? exitCode : exitCode.catch((thrown: unknown) => fail(thrown, terminal));
  } catch (thrown) {
    return thrown instanceof CommanderError ? thrown.exitCode : fail(thrown, terminal);
  } finally {
    terminal.endProgress();
  }
}

function createParser(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  const parser = new Command("aspect-weaver")
    .description("Weaves aspects into TypeScript, and shows what is woven and why.")
    .option("-p, --project <path>", "a tsconfig, or its folder (default: the nearest tsconfig.json)")
    .version(VERSION, "-v, --version")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => terminal.write(text),
      writeErr: (text) => terminal.writeError(printable(text)),
    })
    .showHelpAfterError("Add --help for usage.")
    .addHelpText("after", examples("init", "doctor", "build", "why OrderService.save", "help why"))
    .exitOverride();
  const command = (usage: string, description: string, ...uses: string[]): Command =>
    parser
      .command(usage)
      .description(description)
      .addHelpText("after", examples(...uses));
  const withProject = <Options>(options: Options): Options => ({ ...parser.opts(), ...options });

  command(
    "init",
    "write a config and a first aspect, and add the weaver to the scripts in package.json",
    "init",
    "init --dry-run",
  )
    .option("--dry-run", "show the edits, and make none")
    .action((options) => exit(load("init")(withProject(options), terminal)));
  command("doctor", "check which scripts in package.json run the weaver", "doctor", "doctor --json")
    .option(...JSON_OPTION)
    .action((options) => exit(load("doctor")(withProject(options), terminal)));
  command("build", "compile and weave, with no ts-patch", "build", "build -p packages/api --watch")
    .option("-w, --watch", "build again whenever a source or the config changes")
    .option("--no-native", "on TypeScript 7, compile with aspect-weaver's own TypeScript 6")
    .action((options) => exit(load("build")(withProject(options), terminal)));
  command("weave", "write a woven copy of the sources, as TypeScript", "weave --out .aspect-weaver --watch")
    .requiredOption("-o, --out <folder>", "where to write them")
    .option("-w, --watch", "write again whenever a source or the config changes")
    .action((options) => exit(load("weave")(withProject(options), terminal)));
  command("nest", "run the Nest CLI, and weave under its SWC builder", "nest start --watch -b swc");
  command("ng", "run the Angular CLI, and weave what it compiles", "ng serve", "ng build");
  command("list", "list each advised join point and its advice", "list", "list --json")
    .option(...JSON_OPTION)
    .action((options) => exit(load("list")(withProject(options), terminal)));
  command("lock", "write aspects.lock, so that a review shows lost advice", "lock", "lock --check")
    .option("--check", "write nothing, and fail if the lock is out of date")
    .action((options) => exit(load("lock")(withProject(options), terminal)));
  command("match", "list what a pointcut would select", "match 'execution(public * *Service.*(..))'")
    .argument("<pointcut>", "in quotes; it may use the project's named pointcuts")
    .option(...JSON_OPTION)
    .action((pointcut, options) => exit(load("match")(pointcut, withProject(options), terminal)));
  command("why", "say why each advice does or does not apply", "why OrderService.save", "why src/orders.ts:42")
    .argument("<target>", "Type.method, a function, a type, file:line or a file")
    .option(...JSON_OPTION)
    .action((target, options) => exit(load("why")(target, withProject(options), terminal)));
  command("show", "show a file's woven JavaScript, as a diff", "show src/orders.ts")
    .argument("<file>", "a source file")
    .action((file, options) => exit(load("show")(file, withProject(options), terminal)));
  command("report", "write an HTML map of what is woven", "report", "report --out build/aspects.html")
    .option("-o, --out <file>", "where to write the page", "aspects-report.html")
    .action((options) => exit(load("report")(withProject(options), terminal)));
  command("lsp", "serve lenses, hovers, diagnostics and completion to an editor", "lsp --stdio")
    .requiredOption("--stdio", "talk over standard input and output")
    .option("--clientProcessId <pid>", "exit when that process ends")
    .action(() => (createRequire(__filename)("../lsp/server.js") as { serve: typeof serve }).serve());
  return parser;
}

function examples(...uses: string[]): string {
  return ["\nExamples:", ...uses.map((use) => `  aspect-weaver ${use}`)].join("\n");
}

function fail(thrown: unknown, terminal: Terminal): number {
  if (thrown instanceof Failure) conclude(thrown.diagnostics, terminal);
  else if (process.env.ASPECT_WEAVER_DEBUG) throw thrown;
  const message = messageOf(thrown) ?? `${String(thrown)}. This is a bug; ASPECT_WEAVER_DEBUG=1 shows where.`;
  terminal.warn([[styled("red", "error"), `: ${message}`]]);
  return 1;
}
