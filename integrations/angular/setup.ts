import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, foldersFrom } from "../../transformer/paths.js";
import { Arguments, reworded } from "../../setup/command-line.js";
import { valueIn } from "../../setup/json.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { building, type Command, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const VALUED = "-c --configuration --project --port --host --base-href --output-path --include --browsers --reporters";
const TARGETS = new Map(
  Object.entries({ build: "build", b: "build", serve: "serve", s: "serve", dev: "serve", test: "test", t: "test" }),
);
/** Those that compile with `@angular/build`, ahead of time unless they are told not to. */
const KNOWN_BUILDER = /^@angular(?:\/build|-devkit\/build-angular):(?:application|dev-server|unit-test)$/;

interface AngularTarget {
  readonly builder?: string;
  readonly options?: TargetOptions;
  readonly configurations?: Readonly<Record<string, TargetOptions>>;
}

interface TargetOptions {
  readonly aot?: boolean;
  readonly tsConfig?: string;
}

export const angular: Tool = {
  programs: ["ng"],
  // The config that counts is the one of each application.
  isRunner: true,
  examine: (command, context) => examineAngular(command, context, false),
};

/** `isPrefixed`: the command is `aspect-weaver ng`. */
export function examineAngular(command: Command, context: ScriptContext, isPrefixed: boolean): readonly ToolFinding[] {
  const args = new Arguments(command.args, VALUED);
  const [verb = "", operand = args.value("--project")] = args.operands.map(({ value }) => value);
  const [named, target] = verb === "run" ? (operand ?? "").split(":") : [operand, TARGETS.get(verb)];
  if (target === undefined) return [];
  const config = foldersFrom(command.folder)
    .map((folder) => context.find(folder, ["angular.json"]))
    .find(Boolean);
  const projects = Object.keys(valueIn(config, "projects") ?? {}).filter((name) => !named || name === named);
  if (!config || projects.length === 0) return [unknown("ng finds no such project in an angular.json.")];

  return projects.flatMap((project) => {
    const [own, build] = [targetIn(config, project, target), targetIn(config, project, "build")];
    const finding = examineBuilders([own, build], args) ?? examineProgram(command, isPrefixed);
    const root = folderOf(config.fileName);
    const tsconfig = build?.options?.tsConfig?.includes("/") ? build.options.tsConfig : undefined;
    return context.givenAspects(
      [target === "build" ? building(finding) : finding],
      { ...command, folder: root },
      tsconfig,
    );
  });
}

function targetIn(config: SourceText, project: string, name: string): AngularTarget | undefined {
  const under = (key: string): unknown => valueIn(config, "projects", project, key, name);
  return (under("architect") ?? under("targets")) as AngularTarget | undefined;
}

/** Undefined where the weaver can run in all of them. */
function examineBuilders(targets: readonly (AngularTarget | undefined)[], args: Arguments): ToolFinding | undefined {
  const other = targets.map((target) => target?.builder ?? "").find((builder) => !KNOWN_BUILDER.test(builder));
  if (other?.endsWith(":karma")) {
    return unwoven("Karma's builder runs no weaver.", "use the builder '@angular/build:unit-test'");
  }
  if (other !== undefined) return unknown(`${quote(other)} is not a builder that aspect-weaver knows.`);
  const options = targets.flatMap((target) => [target?.options, ...Object.values(target?.configurations ?? {})]);
  const isJit = args.has("--no-aot") || args.value("--aot") === "false" || options.some((one) => one?.aot === false);
  return isJit ? unwoven("Angular's JIT compilation runs no weaver.", "turn 'aot' on") : undefined;
}

function examineProgram({ program }: Command, isPrefixed: boolean): ToolFinding {
  if (isPrefixed) return weaves("'aspect-weaver ng' weaves.");
  const edit = program.value === "ng" ? reworded([{ word: program, before: "aspect-weaver " }]) : undefined;
  return unwoven("Angular's builders run no plugins.", "run ng as 'aspect-weaver ng'", edit);
}
