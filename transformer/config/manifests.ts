// A ready-made aspect describes itself, in a manifest.json beside its code.
import fs from "node:fs";
import { Refusal, refuse, type Written } from "../diagnostics/problem.js";
import { chooseFrom, quote, suggest } from "../diagnostics/suggest.js";
import { lazy } from "../memo.js";
import { folderOf, isFile, isPath, resolvePath } from "../paths.js";
import { readSourceText } from "./decode.js";
import { type Json, parseJson } from "./json.js";
import { fileInPackage, isInstalled } from "./packages.js";
import { validateManifest } from "./schemas.js";

const MANIFEST = "manifest.json";
const BUNDLED = resolvePath(__dirname, "../../aspects");

const bundledNames = lazy(() => fs.readdirSync(BUNDLED).filter((name) => isFile(`${BUNDLED}/${name}/${MANIFEST}`)));

/** The annotations of the bundled aspects, whether or not a config uses them. */
export const bundledAnnotations = lazy(() =>
  bundledNames().flatMap((name) => {
    const manifest = JSON.parse(fs.readFileSync(`${BUNDLED}/${name}/${MANIFEST}`, "utf8")) as Record<string, string>;
    return { name, className: manifest.class as string, annotation: manifest.annotation };
  }),
);

export interface ReadyMade {
  /** The specifier of its code. */
  readonly module: string;
  /** It fits its schema. */
  readonly manifest: Json;
}

/** Finds what the value of `use` names. `onFile` hears of each manifest that is looked for. */
export function readyMadeFinder(
  projectFolder: string,
  runtimePackage: string,
  onFile: (fileName: string, isInPackage: boolean) => void,
): (use: Written) => ReadyMade {
  const find = (use: Written): ReadyMade => {
    const { text, place } = use;
    const isBundled = bundledNames().includes(text);
    const module = isBundled ? `${runtimePackage}/aspects/${text}` : text;
    const config = place.source.fileName;
    const found = isPath(text)
      ? resolvePath(folderOf(config), text, MANIFEST)
      : (manifestInPackage(module, `${projectFolder}/package.json`) ?? manifestInPackage(module, config));
    const fileName = found ?? (isBundled ? `${BUNDLED}/${text}/${MANIFEST}` : refuseUnknown(use));
    onFile(fileName, !isPath(text));
    if (isFile(fileName)) return { module, manifest: readManifest(fileName, isBundled) };
    const fix = `Name the folder that holds the aspect's index.ts and its ${MANIFEST}, relative to this file.`;
    return refuse("unknownModule", place, `There is no ${quote(`${text}/${MANIFEST}`)}. ${fix}`);
  };
  const found = new Map<string, ReadyMade>();
  return (use) => {
    const key = JSON.stringify([use.place.source.fileName, use.text]);
    if (!found.has(key)) found.set(key, find(use));
    return found.get(key) as ReadyMade;
  };
}

/** A package keeps it under its own name, or beside the file that the name leads to. */
function manifestInPackage(module: string, from: string): string | undefined {
  const named = fileInPackage(`${module}/${MANIFEST}`, from);
  const code = named ? undefined : fileInPackage(module, from);
  const beside = code && `${folderOf(code)}/${MANIFEST}`;
  return beside && isFile(beside) ? beside : named;
}

function refuseUnknown({ text, place }: Written): never {
  if (isInstalled(text, place.source.fileName)) {
    const fix = "Give it one, or name it under 'module' and list its 'advice'.";
    refuse("unknownModule", place, `${quote(text)} has no ${MANIFEST}, so it is no ready-made aspect. ${fix}`);
  }
  const others = "For an aspect that is not bundled, install its package, or start a path with './'.";
  const hint = suggest(text, bundledNames()) ?? `${chooseFrom(bundledNames())} ${others}`;
  return refuse("invalidConfig", place, `'use' cannot be ${quote(text)}.`, hint);
}

function readManifest(fileName: string, isBundled: boolean): Json {
  const manifest = parseJson(readSourceText(fileName));
  const [problem] = validateManifest(manifest, isBundled);
  if (problem) throw new Refusal(problem);
  return manifest;
}
