// The verdicts on scripts as plain data, as lines, and as the warning of the commands that show the plan.
import type { Compiler } from "../transformer/compiler.js";
import { warning } from "../transformer/diagnostics/problem.js";
import { listFew, quote } from "../transformer/diagnostics/suggest.js";
import { type Diagnostic, fromProblem } from "../project/diagnostics.js";
import { distinct } from "../cli/describe.js";
import type { ScriptJson } from "../cli/json-shapes.js";
import { type Line, styled } from "../cli/terminal.js";
import { Drafts } from "./drafts.js";
import { Site } from "./site.js";
import { judgeScripts, type Verdict } from "./verdicts.js";

const LABELS = {
  weaves: styled("green", "weaves     "),
  unwoven: styled("red", "does not   "),
  unknown: styled("yellow", "cannot tell"),
};
const INDENT = " ".repeat("cannot tell    ".length);

export function describeVerdict({ name, script, status, findings }: Verdict): ScriptJson {
  return {
    name,
    command: script.value,
    status,
    findings: distinct(findings, ({ message }) => message).map(({ status, message, mend }) => ({
      status,
      message,
      mend: mend ? { description: mend.description, automatic: mend.edit !== undefined } : null,
    })),
  };
}

export function formatScripts(scripts: readonly ScriptJson[]): Line[] {
  return scripts.flatMap(({ name, command, status, findings }) => [
    [LABELS[status], "  ", styled("bold", name), styled("dim", `: ${command}`)],
    ...findings
      .filter((finding) => finding.status !== "weaves")
      .flatMap(({ message, mend }) => [
        INDENT + message,
        ...(mend ? [`${INDENT}To mend${mend.automatic ? "" : " by hand"}: ${mend.description}.`] : []),
      ]),
  ]);
}

/** A plan says what is woven only where the weaver runs. */
export function warnOfUnwovenScripts(ts: Compiler, folder: string): Diagnostic[] {
  const unwoven = judgeScripts(new Site(ts, folder, new Drafts())).filter(({ status }) => status === "unwoven");
  const { source, span: [start, end] = [0, 0] } = unwoven[0]?.script ?? {};
  if (!source) return [];
  const names = listFew(
    unwoven.map(({ name }) => quote(name)),
    8,
  );
  const message =
    `No advice runs under ${unwoven.length === 1 ? "the script" : "the scripts"} ${names}. ` +
    "'aspect-weaver doctor' says why, and 'aspect-weaver init' mends what it can.";
  return [fromProblem(warning("unwovenScript", { source, start, length: end - start }, message))];
}
