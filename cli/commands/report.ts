import fs from "node:fs";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { Failure } from "../../project/diagnostics.js";
import { writeFile } from "../../project/files.js";
import { conclude } from "../diagnostics.js";
import { openProject, type ProjectOption } from "../projects.js";
import { collectReport } from "../report/collect.js";
import { isReport, renderHtml } from "../report/html.js";
import { count, type Terminal } from "../terminal.js";

export function report(options: ProjectOption & { readonly out: string }, terminal: Terminal): number {
  const out = terminal.resolve(options.out);
  checkTarget(out, options.out);
  const project = openProject(options, terminal);
  const joinPoints = count(project.plan.matches.length, "advised join point");

  terminal.progress(`Drawing ${joinPoints}`);
  const html = renderHtml(collectReport(project, terminal));
  writeFile(out, html);
  terminal.print([`Wrote ${terminal.relative(out)}, with ${joinPoints}.`]);
  return conclude(project.diagnostics, terminal);
}

/** A slip after `--out` must not cost a source file, or a page of the project. */
function checkTarget(out: string, typed: string): void {
  const existing = fs.statSync(out, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Failure(`${quote(typed)} is a folder. Give --out the name of a file.`);
  if (existing?.size && !isReport(fs.readFileSync(out, "utf8"))) {
    throw new Failure(`${quote(typed)} is not a report, so this command does not replace it. Give --out another name.`);
  }
}
