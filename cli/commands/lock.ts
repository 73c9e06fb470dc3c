import fs from "node:fs";
import { decodeText } from "../../transformer/config/json.js";
import { ALL_PROFILES } from "../../transformer/config/profiles.js";
import { CODES } from "../../transformer/diagnostics/problem.js";
import { listFew, quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, isFile, resolvePath } from "../../transformer/paths.js";
import { Failure } from "../../project/diagnostics.js";
import { writeFiles } from "../../project/files.js";
import { followReferences, parseTsconfig, tsconfigOf } from "../../project/tsconfig.js";
import { conclude } from "../diagnostics.js";
import { describeDifference } from "../lock/difference.js";
import { formatLock, LOCK_NAME, type LockItem, nameIn, parseLock } from "../lock/format.js";
import { itemsOf } from "../lock/items.js";
import { diagnosticsOf, findTsconfig, type OpenProject, openProjects, type ProjectOption } from "../projects.js";
import { count, type Line, type Terminal } from "../terminal.js";

/** One `aspects.lock`: what it says, and what it should. */
interface Lock {
  readonly fileName: string;
  /** Why there is nothing to compare with. Goes on from the name of the file. */
  readonly fault: string | undefined;
  readonly items: readonly LockItem[];
  readonly difference: readonly Line[];
  /** The tsconfigs that share the lock, and that this run is not about. Their items are kept as they are. */
  readonly otherProjects: readonly string[];
}

const MISSING = "does not exist";

/** These errors leave the plan whole, and the difference may show their cause. */
const AFTER_MATCHING: readonly number[] = [CODES.unknownType, CODES.unmatched, CODES.declared];

export function lock(options: ProjectOption & { readonly check?: boolean }, terminal: Terminal): number {
  const projects = openProjects(options, terminal, { profiles: ALL_PROFILES });
  const diagnostics = diagnosticsOf(projects);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (errors.some(({ code }) => !options.check || !AFTER_MATCHING.includes(code)))
    throw new Failure(
      `${LOCK_NAME} cannot be ${options.check ? "checked" : "written"} until this is fixed.`,
      diagnostics,
    );

  const tsconfigs = tsconfigsUnder(findTsconfig(options, terminal), projects[0]);
  // A project of a solution that has lost its config has lost all its advice.
  const leftBehind = tsconfigs.map(folderOf).filter((folder) => isFile(`${folder}/${LOCK_NAME}`));
  const folders = [...new Set([...projects.map(({ config }) => config.folder), ...leftBehind])].sort();
  const locks = folders.map((folder) => compare(folder, projects, tsconfigs, terminal));
  const stale = locks.filter(({ fault, difference }) => fault !== undefined || difference.length > 0);

  if (!options.check) writeFiles(stale.map(({ fileName, items }) => [fileName, formatLock(items)]));
  terminal.print(locks.flatMap((one) => describe(one, !!options.check, terminal)));
  return Math.max(conclude(diagnostics, terminal), options.check && stale.length > 0 ? 1 : 0);
}

/** The tsconfig, and the projects that it stands for if it is a solution. */
function tsconfigsUnder(tsconfig: string, { ts, tsconfig: planned }: OpenProject): string[] {
  if (tsconfigOf(planned.options) === tsconfig) return [tsconfig];
  return followReferences(ts, parseTsconfig(ts, tsconfig)).all.map(({ fileName }) => fileName);
}

function compare(
  folder: string,
  projects: readonly OpenProject[],
  tsconfigs: readonly string[],
  terminal: Terminal,
): Lock {
  const fileName = resolvePath(folder, LOCK_NAME);
  const content = isFile(fileName) ? parseLock(decodeText(fs.readFileSync(fileName))) : { fault: MISSING };
  if ("isNewer" in content)
    throw new Failure(
      `${quote(terminal.relative(fileName))} ${content.fault}. Upgrade aspect-weaver. Nothing was written.`,
    );

  const old = "items" in content ? content.items : [];
  const pathOf = (project: string): string => resolvePath(folder, nameIn(project));
  const others = [...new Set(old.map(({ project }) => project))].filter(
    (project) =>
      !tsconfigs.some((tsconfig) => tsconfig.normalize() === pathOf(project).normalize()) && isFile(pathOf(project)),
  );
  const items = [
    ...old.filter(({ project }) => others.includes(project)),
    ...projects.filter(({ config }) => config.folder === folder).flatMap(itemsOf),
  ];
  const fault = "fault" in content ? content.fault : undefined;
  return {
    fileName,
    fault,
    items,
    difference: fault ? [] : describeDifference(old, items),
    otherProjects: others.map(pathOf),
  };
}

function describe(
  { fileName, fault, items, difference, otherProjects }: Lock,
  isCheck: boolean,
  terminal: Terminal,
): Line[] {
  const shown = (name: string): string => quote(terminal.relative(name));
  const size = count(
    items.reduce((sum, item) => sum + item.count, 0),
    "advised join point",
  );
  const conclusion = (): string => {
    if (!fault && difference.length === 0) return `${shown(fileName)} is up to date: ${size}.`;
    if (!isCheck) return `Wrote ${shown(fileName)}: ${size}.`;
    return fault
      ? `${shown(fileName)} ${fault}. Run 'aspect-weaver lock' to write it anew, and review the result.`
      : `${shown(fileName)} is out of date. If these changes are meant, run 'aspect-weaver lock'.`;
  };
  const others = listFew(otherProjects.map(shown), 8);
  return [
    ...difference,
    ...(!isCheck && fault && fault !== MISSING ? [`The old ${shown(fileName)} ${fault}.`] : []),
    conclusion(),
    ...(others ? [`It also has ${others}, which this run left alone. Name each with -p.`] : []),
  ];
}
