// Whether each script of a package weaves, and the edits that make it so.
import { listFew, quote } from "../transformer/diagnostics/suggest.js";
import type { Drafts, Source } from "./drafts.js";
import type { Finding, Mend, Status } from "./host.js";
import { scriptsOf } from "./manifest.js";
import { Site } from "./site.js";
import type { Word } from "./words.js";

export interface Verdict {
  readonly name: string;
  readonly script: Word;
  /** The worst of its findings. */
  readonly status: Status;
  readonly findings: readonly Settled[];
}

type Settled = Finding & { readonly status: Status };

/** For the scripts that build, run or test. */
export function judgeScripts(site: Site): Verdict[] {
  const examined = [...scriptsOf(site.manifestOf(site.folder))].map(([name, script]) => ({
    name,
    script,
    findings: site.examineScript(name, { folder: site.folder, env: {}, callers: [] }),
  }));
  const builders = examined.filter(({ findings }) => findings.some(({ builds }) => builds));
  return examined.flatMap(({ name, script, findings: found }) => {
    const own = builders.filter((builder) => builder.name === name || builder.name === `pre${name}`);
    const findings = found.map((finding) => (isSettled(finding) ? finding : settle(finding, own[0] ? own : builders)));
    return findings.length > 0 ? { name, script, findings, status: worstOf(findings) } : [];
  });
}

function isSettled(finding: Finding): finding is Settled {
  return finding.status !== "output";
}

function worstOf(findings: readonly Finding[]): Status {
  const has = (status: Status): boolean => findings.some((finding) => finding.status === status);
  return (["unwoven", "unknown"] as const).find(has) ?? "weaves";
}

/** Built code is as woven as the builds that may have written it. */
function settle({ message }: Finding, builders: readonly { name: string; findings: readonly Finding[] }[]): Settled {
  if (builders.length === 0) return { status: "unknown", message: `It runs ${message}, which no known script builds.` };
  const worst = worstOf(builders.flatMap(({ findings }) => findings));
  const decisive = builders.filter(({ findings }) => worstOf(findings) === worst).map(({ name }) => name);
  const isCertain = decisive.length === builders.length || decisive.includes("build");
  const names = listFew(decisive.map(quote), 3);
  return { status: isCertain ? worst : "unknown", message: `It runs ${message}, so it depends on ${names}.` };
}

export interface Mended {
  readonly drafts: Drafts;
  readonly made: readonly (Mend & { readonly edit: Source })[];
  readonly verdicts: readonly Verdict[];
}

/** Makes one edit after another. Each is tried first, and left to the user unless it mends a fault and makes none. */
export function mendScripts(site: Site, verdicts = judgeScripts(site)): Mended {
  for (const { mend } of verdicts.flatMap(({ findings }) => findings)) {
    if (!mend?.edit) continue;
    const edited = new Site(site.ts, site.folder, site.drafts.with(mend.edit));
    const after = judgeScripts(edited);
    if (!isProgress(verdicts, after)) continue;
    const rest = mendScripts(edited, after);
    return { ...rest, made: [{ ...mend, edit: mend.edit }, ...rest.made] };
  }
  return { drafts: site.drafts, made: [], verdicts: verdicts.map(withoutEdits) };
}

function withoutEdits({ findings, ...verdict }: Verdict): Verdict {
  const byHand = ({ mend, ...finding }: Settled): Settled => ({
    ...finding,
    mend: mend && { ...mend, edit: undefined },
  });
  return { ...verdict, findings: findings.map(byHand) };
}

function isProgress(before: readonly Verdict[], after: readonly Verdict[]): boolean {
  const faultsOf = (verdicts: readonly Verdict[]): number =>
    verdicts.flatMap(({ findings }) => findings.filter(({ mend }) => mend)).length;
  const wasSound = (name: string): boolean => before.every((old) => old.name !== name || old.status === "weaves");
  return (
    faultsOf(after) < faultsOf(before) && after.every(({ name, status }) => status === "weaves" || !wasSound(name))
  );
}
