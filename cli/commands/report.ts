import fs from "node:fs";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf } from "../../transformer/paths.js";
import { conclude } from "../diagnostics.js";
import { Failure } from "../failure.js";
import { openProject } from "../../project/open.js";
import { collectReport } from "../report/collect.js";
import { isReport, renderHtml } from "../report/html.js";
import { count, type Terminal } from "../terminal.js";
import type { ProjectOption } from "../../project/tsconfig.js";

export function report(options: ProjectOption & { readonly out: string }, terminal: Terminal): number {
  const out = terminal.resolve(options.out);
  checkTarget(out, options.out);
  const project = openProject(options, terminal);
  const joinPoints = count(project.plan.matches.length, "advised join point");

  terminal.progress(`Drawing ${joinPoints}`);
  const html = renderHtml(collectReport(project, terminal));
  fs.mkdirSync(folderOf(out), { recursive: true });
  fs.writeFileSync(out, html);
  terminal.print([`Wrote ${terminal.relative(out)}, with ${joinPoints}.`]);
  return conclude(project.diagnostics, terminal);
}

/** A slip after `--out` must not cost a source file, or a page of the project. */
function checkTarget(out: string, typed: string): void {
  const existing = fs.statSync(out, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Failure(`${quote(typed)} is a folder. Give --out the name of a file.`);
  if (existing?.size && !isReport(fs.readFileSync(out, "utf8"))) {
    throw new Failure(`${quote(typed)} exists and is no report, so the report does not replace it.`);
  }
}
