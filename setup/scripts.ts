// Whether each script of a package weaves, and the edits that make it so.
import { type Problem, warning } from "../transformer/diagnostics/problem.js";
import { listFew, quote } from "../transformer/diagnostics/suggest.js";
import { isLinkedFromOutside } from "../project/files.js";
import { implied, type Word } from "./command-line.js";
import { scriptsOf } from "./manifest.js";
import type { PendingEdits } from "./pending-edits.js";
import { ScriptContext } from "./script-context.js";
import type { ScriptFix, ScriptStatus, ToolFinding } from "./tool.js";

export interface ScriptResult {
  readonly name: string;
  readonly script: Word;
  /** The worst of its findings. */
  readonly status: ScriptStatus;
  readonly findings: readonly Settled[];
}

type Settled = ToolFinding & { readonly status: ScriptStatus };

/** For the scripts that build, run or test, and the tasks that a tool keeps in their place. */
export function examineScripts(context: ScriptContext): ScriptResult[] {
  const shell = { folder: context.folder, env: {}, callers: [] };
  const scripts = [...scriptsOf(context.manifestOf(context.folder))];
  const tasks = context.tools.flatMap((tool) => tool.tasksOf?.(context) ?? []).map(implied);
  const examined = [
    ...scripts.map(([name, script]) => ({ name, script, findings: context.examineScript(name, shell) })),
    ...tasks.map((script) => ({
      name: script.value.replace(/.* /, ""),
      script,
      findings: context.examineLine(script, shell),
    })),
  ];
  const builders = examined.filter(({ findings }) => findings.some(({ builds }) => builds));
  return examined.flatMap(({ name, script, findings: found }) => {
    const own = builders.filter((builder) => builder.name === name || builder.name === `pre${name}`);
    const findings = found.map((finding) =>
      isSettled(finding) ? withOwnEditsOnly(finding, context) : settle(finding, own[0] ? own : builders),
    );
    return findings.length > 0 ? { name, script, findings, status: worstOf(findings) } : [];
  });
}

/** Other projects may use a file that is linked from outside, and lack the weaver. */
function withOwnEditsOnly(finding: Settled, context: ScriptContext): Settled {
  const { fix, message } = finding;
  const linked = fix?.edits.find(({ fileName }) => isLinkedFromOutside(fileName, context.folder));
  if (!fix || !linked) return finding;
  return {
    ...finding,
    message: `${message} ${context.shown(linked.fileName)} is linked from outside the project.`,
    fix: { ...fix, edits: [], lines: fix.edits.flatMap((edit) => context.edits.newLinesOf(edit)) },
  };
}

function isSettled(finding: ToolFinding): finding is Settled {
  return finding.status !== "output";
}

function worstOf(findings: readonly ToolFinding[]): ScriptStatus {
  const has = (status: ScriptStatus): boolean => findings.some((finding) => finding.status === status);
  return (["unwoven", "unknown"] as const).find(has) ?? "weaves";
}

/** Built code is as woven as the builds that may have written it. */
function settle(
  { message }: ToolFinding,
  builders: readonly { name: string; findings: readonly ToolFinding[] }[],
): Settled {
  if (builders.length === 0) return { status: "unknown", message: `It runs ${message}, which no known script builds.` };
  const worst = worstOf(builders.flatMap(({ findings }) => findings));
  const decisive = builders.filter(({ findings }) => worstOf(findings) === worst).map(({ name }) => name);
  const isCertain = decisive.length === builders.length || decisive.includes("build");
  const names = listFew(decisive.map(quote), 3);
  return { status: isCertain ? worst : "unknown", message: `It runs ${message}, so it depends on ${names}.` };
}

export interface FixedScripts {
  readonly edits: PendingEdits;
  readonly made: readonly ScriptFix[];
  readonly results: readonly ScriptResult[];
}

/** Makes one edit after another. Each is tried first, and left to the user unless it fixes a fault and makes none. */
export function fixScripts(context: ScriptContext, results = examineScripts(context)): FixedScripts {
  for (const { fix } of results.flatMap(({ findings }) => findings)) {
    if (!fix?.edits.length) continue;
    const edited = new ScriptContext(context.ts, context.tools, context.folder, context.edits.with(...fix.edits));
    const after = examineScripts(edited);
    if (!isProgress(results, after)) continue;
    const rest = fixScripts(edited, after);
    return { ...rest, made: [fix, ...rest.made] };
  }
  return { edits: context.edits, made: [], results: results.map(withoutEdits) };
}

function withoutEdits({ findings, ...result }: ScriptResult): ScriptResult {
  const byHand = ({ fix, ...finding }: Settled): Settled => ({
    ...finding,
    fix: fix && { ...fix, edits: [] },
  });
  return { ...result, findings: findings.map(byHand) };
}

function isProgress(before: readonly ScriptResult[], after: readonly ScriptResult[]): boolean {
  const faultsOf = (results: readonly ScriptResult[]): number =>
    results.flatMap(({ findings }) => findings.filter(({ fix }) => fix)).length;
  const wasSound = (name: string): boolean => before.every((old) => old.name !== name || old.status === "weaves");
  return (
    faultsOf(after) < faultsOf(before) && after.every(({ name, status }) => status === "weaves" || !wasSound(name))
  );
}

/** A plan says what is woven only where the weaver runs. */
export function warnOfUnwovenScripts(context: ScriptContext): Problem[] {
  const unwoven = examineScripts(context).filter(({ status }) => status === "unwoven");
  const { source, span: [start, end] = [0, 0] } = unwoven[0]?.script ?? {};
  if (!source) return [];
  const names = listFew(
    unwoven.map(({ name }) => quote(name)),
    8,
  );
  const message =
    `No advice runs under ${unwoven.length === 1 ? "the script" : "the scripts"} ${names}. ` +
    "'aspect-weaver doctor' says why, and 'aspect-weaver init' fixes what it can.";
  return [warning("unwovenScript", { source, start, length: end - start }, message)];
}
