// All that the folder of woven sources is to hold.
import fs from "node:fs";
import path from "node:path";
import type { Compiler } from "../../transformer/compiler.js";
import { nearestPackageJson } from "../../transformer/package-json.js";
import { asUrlPath, folderOf, relativeImport } from "../../transformer/paths.js";
import { refuseSyntaxErrors, withSpecifiers } from "../../project/plans/outputs.js";
import { withMappings } from "../../project/text/mappings.js";
import { sourceMapOf, withMapAt } from "../../project/text/source-map.js";
import { weaveSource } from "../../project/text/weave-source.js";
import type { PlannedProject } from "../../project/workspace/project.js";
import type { PlannedFile } from "../../project/workspace/snapshot.js";
import { movedSpecifiers, type Moving, replacingSpecifiers, specifierFor, specifiersIn } from "./imports.js";
import type { Mirror } from "./mirror.js";
import type { Contents, OutFolder } from "./out-folder.js";

type Entry = readonly [fileName: string, content: string | Buffer];

export function contentsOf(ts: Compiler, sources: readonly PlannedFile[], mirror: Mirror, out: OutFolder): Contents {
  const namesSources = sources.some((source) => importsSources(ts, source));
  const copies = [...mirror.files].map((fileName): Entry => [mirror.placeOf(fileName), fs.readFileSync(fileName)]);
  const woven = sources.flatMap((source) =>
    weave({ ts, mirror, namesSources, options: source.project.program.options }, source),
  );
  const [main] = [...new Set(sources.map(({ project }) => project))].sort((a, b) => b.files.size - a.files.size);
  return new Map([...copies, ...woven, ...(main ? settingsOf(main, mirror, out) : [])]);
}

function importsSources(ts: Compiler, { project, file }: PlannedFile): boolean {
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions, erasableSyntaxOnly } = project.tsconfig.options;
  if (allowImportingTsExtensions || rewriteRelativeImportExtensions || erasableSyntaxOnly) return true;
  return specifiersIn(ts, file).some(({ text }) => /^\..*\.[cm]?tsx?$/.test(text));
}

/** Nothing for a file that stays as it is. */
function weave(moving: Moving, { project: { compilation, weaver }, file }: PlannedFile): Entry[] {
  const { ts, mirror, options } = moving;
  const { fileName } = file;
  if (fileName.endsWith(".json")) return [];
  const [plan, moved] = [weaver.planOf(fileName), movedSpecifiers(moving, file)];
  if (!plan && moved.size === 0) return [];
  refuseSyntaxErrors(compilation, file);

  const aim = (module: string, own: string): string => {
    const specifier = specifierFor(moving, fileName, module);
    return own.includes("%") ? asUrlPath(specifier) : specifier;
  };
  const woven = weaveSource(ts, file, plan && withSpecifiers(plan, aim), {
    emitDecoratorMetadata: options.emitDecoratorMetadata,
    // The code that is woven in has no types.
    banner: plan && "// @ts-nocheck",
    after: replacingSpecifiers(ts, moved),
  });
  const place = mirror.placeOf(fileName);
  const map = sourceMapOf(withMappings(woven), asUrlPath(relativeImport(place, fileName)), file.text);
  return [
    [place, withMapAt(woven.code, encodeURIComponent(`${path.basename(place)}.map`))],
    [`${place}.map`, JSON.stringify(map)],
  ];
}

/** So that tools treat the copies as they would the sources. */
function settingsOf({ tsconfig: { options, fileNames } }: PlannedProject, mirror: Mirror, out: OutFolder): Entry[] {
  const [given, place] = [String(options.configFilePath), `${out.path}/tsconfig.json`];
  const rootDir = options.rootDir && relativeImport(place, mirror.placeOf(options.rootDir));
  const tsconfig = {
    extends: relativeImport(place, given),
    compilerOptions: { rootDir, plugins: [] },
    files: fileNames
      .filter((name) => mirror.files.has(name))
      .map((name) => relativeImport(place, mirror.placeOf(name))),
    include: [],
  };
  const type = nearestPackageJson(folderOf(given))?.type;
  const manifest =
    type === nearestPackageJson(folderOf(out.path))?.type ? [] : [[`${out.path}/package.json`, { type }] as const];
  return [[place, tsconfig] as const, ...manifest].map(([name, json]) => [name, `${JSON.stringify(json, null, 2)}\n`]);
}
