import fs from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { fileInPackage } from "../../transformer/config/packages.js";
import { Failure } from "../../project/diagnostics.js";
import { orElse } from "../../project/files.js";
import type { HostOptions } from "../../project/plans/targets.js";
import { weaveUnderSwc } from "../../integrations/nest/swc.js";
import type { Terminal } from "../terminal.js";

interface NestProject {
  readonly compilerOptions?: {
    readonly tsConfigPath?: string;
    readonly plugins?: readonly { readonly name?: string; readonly options?: HostOptions }[];
  };
  readonly projects?: Readonly<Record<string, NestProject>>;
}

/** Runs the project's Nest CLI in this process, which then ends as Nest has it. */
export function nest(args: readonly string[], terminal: Terminal): number {
  const bin = fileInPackage("@nestjs/cli/bin/nest.js", terminal.resolve("package.json"));
  if (bin === undefined) throw new Failure("Cannot find the Nest CLI. Install it with 'npm install -D @nestjs/cli'.");
  const swc = orElse(() => createRequire(bin).resolve("@swc/cli/lib/swc/dir"), undefined);
  const warn = (message: string): void => terminal.warn(message.split("\n"));
  if (swc !== undefined) weaveUnderSwc(swc, () => optionsOf(args), warn);

  process.argv = [process.execPath, bin, ...args];
  void import(pathToFileURL(bin).href);
  return 0;
}

/** The tsconfig that Nest builds with, and the config that the entry of the plugin names. */
function optionsOf(args: readonly string[]): HostOptions {
  const fileName = valueOf(args, "-c", "--config") ?? ["nest-cli.json", ".nest-cli.json"].find(fs.existsSync);
  const root = fileName === undefined ? {} : (JSON.parse(fs.readFileSync(fileName, "utf8").trim()) as NestProject);
  const app = Object.entries(root.projects ?? {}).find(([name]) => args.slice(1).includes(name))?.[1];
  const { tsConfigPath, plugins } = { ...root.compilerOptions, ...app?.compilerOptions };
  return {
    tsconfig: valueOf(args, "-p", "--path") ?? tsConfigPath ?? ["tsconfig.build.json"].find(fs.existsSync),
    config: plugins?.find(({ name }) => name === "aspect-weaver/nest")?.options?.config,
  };
}

function valueOf(given: readonly string[], short: string, long: string): string | undefined {
  const args = given.flatMap((arg) => (arg.startsWith(`${long}=`) ? [long, arg.slice(long.length + 1)] : arg));
  const index = args.findIndex((arg) => [short, long, "--"].includes(arg));
  return index < 0 || args[index] === "--" ? undefined : args[index + 1];
}
