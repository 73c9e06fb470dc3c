import fs from "node:fs";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure, fromProblem } from "../../project/diagnostics.js";
import { nearestWith } from "../../project/files.js";
import { configPathOf } from "../../project/tsconfig.js";
import { mistakeIn } from "../../setup/json.js";
import { readSource } from "../../setup/pending-edits.js";
import { ScriptContext } from "../../setup/script-context.js";
import { examineScripts, type ScriptResult } from "../../setup/scripts.js";
import type { ScriptFix, ScriptStatus } from "../../setup/tool.js";
import { TOOLS } from "../../integrations/tools.js";
import { distinct } from "../describe.js";
import { conclude, locate } from "../diagnostics.js";
import type { DoctorJson, ScriptJson } from "../json-shapes.js";
import type { ProjectOption } from "../projects.js";
import { count, type Line, styled, type Terminal } from "../terminal.js";

const LABELS = {
  weaves: styled("green", "weaves     "),
  unwoven: styled("red", "does not   "),
  unknown: styled("yellow", "cannot tell"),
};
const INDENT = " ".repeat("cannot tell    ".length);

export function doctor(options: ProjectOption & { readonly json?: boolean }, terminal: Terminal): number {
  const start = terminal.resolve(options.project ?? ".");
  if (!fs.existsSync(start)) throw new Failure(`Cannot find ${quote(terminal.relative(start))}.`);
  const folder = nearestWith(start, "package.json");
  if (folder === undefined) throw new Failure("There is no package.json here or above, and so no script to examine.");
  checkManifest(folder, terminal);
  const context = new ScriptContext(findCompiler(folder).ts, TOOLS, folder);

  const results = examineScripts(context);
  const answer: DoctorJson = { scripts: results.map(describeScript) };
  if (options.json) terminal.printJson(answer);
  else terminal.print([...formatScripts(results), ...(results.length > 0 ? [""] : []), summary(answer)]);

  const configs = new Set(context.projectsAt(folder).map(({ options }) => configPathOf(options)));
  const mistakes = [...configs].flatMap((config) => context.mistakesIn(config)).map(fromProblem);
  const has = (status: ScriptStatus): boolean => results.some((result) => result.status === status);
  return conclude(mistakes, terminal) || (has("unwoven") || !has("weaves") ? 1 : 0);
}

function summary({ scripts }: DoctorJson): string {
  if (scripts.length === 0) return "No script in package.json builds, runs or tests, so none weaves.";
  const having = (status: ScriptStatus): number => scripts.filter((script) => script.status === status).length;
  const weaving = having("weaves");
  const isFixable = scripts.some(({ findings }) => findings.some(({ mend }) => mend?.automatic));
  const tally =
    having("unknown") === scripts.length
      ? "Cannot tell whether any script weaves. Call assertWoven() where the program starts, to find out."
      : `${weaving} of ${count(scripts.length, "script")} ${weaving === 1 ? "weaves" : "weave"}.`;
  return isFixable ? `${tally} 'aspect-weaver init' makes each edit that is not marked 'by hand'.` : tally;
}

function describeScript({ name, script, status, findings }: ScriptResult): ScriptJson {
  return {
    name,
    command: script.value,
    status,
    findings: distinct(findings, ({ message }) => message).map(({ status, message, fix }) => ({
      status,
      message,
      mend: fix ? { description: fix.description, automatic: fix.edits.length > 0 } : null,
    })),
  };
}

export function formatScripts(results: readonly ScriptResult[]): Line[] {
  return results.flatMap(({ name, script, status, findings }) => [
    [LABELS[status], "  ", styled("bold", name), styled("dim", `: ${script.value}`)],
    ...distinct(findings, ({ message }) => message)
      .filter((finding) => finding.status !== "weaves")
      .flatMap(({ message, fix }) => [message, ...(fix ? formatFix(fix) : [])].map((line) => INDENT + line)),
  ]);
}

function formatFix({ description, edits, lines = [] }: ScriptFix): string[] {
  if (edits.length > 0) return [`To fix: ${description}.`];
  return [`To fix by hand: ${description}.`, ...lines.map((line) => `  ${line}`)];
}

/** Refuses a package.json that cannot be read as JSON. */
export function checkManifest(folder: string, terminal: Terminal): void {
  const source = readSource(`${folder}/package.json`);
  const start = source && mistakeIn(source);
  if (!source || start === undefined) return;
  const { file, line, column } = locate({ source, start }, terminal);
  throw new Failure(`${file}(${line},${column}) is not valid JSON. Fix it first.`);
}
