import fs from "node:fs";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure } from "../../project/diagnostics.js";
import { nearestWith } from "../../project/files.js";
import { mistakeIn } from "../../setup/json.js";
import { readSource } from "../../setup/pending-edits.js";
import { ScriptContext } from "../../setup/script-context.js";
import { examineScripts, type ScriptResult } from "../../setup/scripts.js";
import { TOOLS } from "../../integrations/tools.js";
import { distinct } from "../describe.js";
import { locate } from "../diagnostics.js";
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

  const answer: DoctorJson = { scripts: examineScripts(context).map(describeScript) };
  if (options.json) terminal.printJson(answer);
  else terminal.print([...formatScripts(answer.scripts), ...(answer.scripts.length > 0 ? [""] : []), summary(answer)]);
  return answer.scripts.some(({ status }) => status === "unwoven") ? 1 : 0;
}

function summary({ scripts }: DoctorJson): string {
  if (scripts.length === 0) return "No script in package.json builds, runs or tests.";
  const weaving = scripts.filter(({ status }) => status === "weaves").length;
  const isFixable = scripts.some(({ findings }) => findings.some(({ mend }) => mend?.automatic));
  const tally = `${weaving} of ${count(scripts.length, "script")} ${weaving === 1 ? "weaves" : "weave"}.`;
  return isFixable ? `${tally} 'aspect-weaver init' makes each edit that is not marked 'by hand'.` : tally;
}

export function describeScript({ name, script, status, findings }: ScriptResult): ScriptJson {
  return {
    name,
    command: script.value,
    status,
    findings: distinct(findings, ({ message }) => message).map(({ status, message, fix }) => ({
      status,
      message,
      mend: fix ? { description: fix.description, automatic: fix.edit !== undefined } : null,
    })),
  };
}

export function formatScripts(scripts: readonly ScriptJson[]): Line[] {
  return scripts.flatMap(({ name, command, status, findings }) => [
    [LABELS[status], "  ", styled("bold", name), styled("dim", `: ${command}`)],
    ...findings
      .filter((finding) => finding.status !== "weaves")
      .flatMap(({ message, mend: fix }) => [
        INDENT + message,
        ...(fix ? [`${INDENT}To fix${fix.automatic ? "" : " by hand"}: ${fix.description}.`] : []),
      ]),
  ]);
}

/** Refuses a package.json that cannot be read as JSON. */
export function checkManifest(folder: string, terminal: Terminal): void {
  const source = readSource(`${folder}/package.json`);
  const start = source && mistakeIn(source);
  if (!source || start === undefined) return;
  const { file, line, column } = locate({ source, start }, terminal);
  throw new Failure(`${file}(${line},${column}) is not valid JSON. Fix it first.`);
}
