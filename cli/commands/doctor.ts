import fs from "node:fs";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { foldersFrom } from "../../transformer/paths.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure } from "../../project/diagnostics.js";
import type { ProjectOption } from "../../project/tsconfig.js";
import { describeVerdict, formatScripts } from "../../setup/describe.js";
import { Drafts } from "../../setup/drafts.js";
import { checkManifest } from "../../setup/manifest.js";
import { Site } from "../../setup/site.js";
import { judgeScripts } from "../../setup/verdicts.js";
import type { DoctorJson } from "../json-shapes.js";
import { count, type Terminal } from "../terminal.js";

export function doctor(options: ProjectOption & { readonly json?: boolean }, terminal: Terminal): number {
  const start = terminal.resolve(options.project ?? ".");
  if (!fs.existsSync(start)) throw new Failure(`Cannot find ${quote(terminal.relative(start))}.`);
  const folder = foldersFrom(start).find((path) => fs.existsSync(`${path}/package.json`));
  if (folder === undefined) throw new Failure("There is no package.json here or above, and so no script to examine.");
  const site = new Site(findCompiler(folder).ts, folder, new Drafts());
  checkManifest(site.manifestOf(folder), terminal);

  const answer: DoctorJson = { scripts: judgeScripts(site).map(describeVerdict) };
  if (options.json) terminal.printJson(answer);
  else terminal.print([...formatScripts(answer.scripts), ...(answer.scripts.length > 0 ? [""] : []), summary(answer)]);
  return answer.scripts.some(({ status }) => status === "unwoven") ? 1 : 0;
}

function summary({ scripts }: DoctorJson): string {
  if (scripts.length === 0) return "No script in package.json builds, runs or tests.";
  const weaving = scripts.filter(({ status }) => status === "weaves").length;
  const isMendable = scripts.some(({ findings }) => findings.some(({ mend }) => mend?.automatic));
  const tally = `${weaving} of ${count(scripts.length, "script")} ${weaving === 1 ? "weaves" : "weave"}.`;
  return isMendable ? `${tally} 'aspect-weaver init' makes each edit that is not marked 'by hand'.` : tally;
}
