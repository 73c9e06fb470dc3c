// `"use": "logging"` stands for a module, a class and its advice. A manifest.json beside the code says which.
import fs from "node:fs";
import {
  error,
  type Place,
  type Problem,
  Refusal,
  refuse,
  type Report,
  type Written,
  writtenAt,
} from "../diagnostics/problem.js";
import { chooseFrom, quote, suggest } from "../diagnostics/suggest.js";
import { lazy } from "../memo.js";
import type { WrittenOptions } from "../model/annotations.js";
import type { AdviceDefinition, AspectSettings, PointcutText, ReadyMadeAspect, Sort } from "../model/aspects.js";
import { folderOf, isFile, isPath, resolvePath } from "../paths.js";
import { pointcutText, profilesOf, readAdvice } from "./aspect-entry.js";
import type { AspectEntry } from "./config.js";
import { type Json, parseJson, readSourceText } from "./json.js";
import { fileInPackage, isInstalled } from "./packages.js";
import { type Schema, validate, validateManifest } from "./schemas.js";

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

interface ReadyMade {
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

const KEYS_THAT_USE_REPLACES = ["module", "class", "advice", "adviceOrder"];
const FUNCTIONS: readonly Sort[] = ["sync", "async"];

interface Manifest
  extends
    Pick<AspectSettings, "adviceOrder">,
    Partial<Pick<ReadyMadeAspect, "name" | "annotation" | "whenSet" | "refers">> {
  readonly class: string;
  readonly peer?: { readonly name: string; readonly version?: string };
  readonly options?: Schema;
}

export function expandUse(entry: Json, use: Written, { module, manifest }: ReadyMade, report: Report): AspectEntry {
  checkKeys(entry, report);
  const needs = (what: string): never =>
    refuse("invalidConfig", use.place, `The aspect ${quote(use.text)} needs ${what}.`);
  const readyMade = describeReadyMade(entry, use, manifest);
  const written = entry.get("pointcut");
  const annotation = written ? undefined : (readyMade.annotation ?? needs("a 'pointcut'"));
  const pointcut = written ? pointcutText(written) : annotatedWith(annotation as string, use.place);
  if (written && readyMade.required.length > 0 && !entry.get("options"))
    needs(`'options', with ${readyMade.required.map(quote).join(" and ")}`);

  const advice = (manifest.get("advice") as Json).items.map((json): AdviceDefinition => {
    const { serves = FUNCTIONS, reusesResults, watch, surrounds } = json.value as Partial<AdviceDefinition>;
    return { ...readAdvice(json, pointcut), place: use.place, serves, reusesResults, watch, surrounds };
  });
  // With options, if only empty ones, a factory given to `provideAspect` can always read them.
  const { order, inside, reentrant, options = {} } = entry.value as AspectSettings;
  return {
    module: writtenAt(module, use.place),
    className: manifest.get("class")?.written,
    advice,
    place: use.place,
    options,
    readyMade,
    annotation,
    order,
    inside,
    adviceOrder: (manifest.value as Manifest).adviceOrder,
    reentrant,
    profiles: profilesOf(entry),
  };
}

/** Says which kinds of join point to look at. The plan tells this annotation from others of its name. */
function annotatedWith(annotation: string, place: Place): PointcutText {
  return { written: writtenAt(`@annotation(${annotation})`, place), folder: folderOf(place.source.fileName) };
}

function describeReadyMade(entry: Json, use: Written, manifest: Json): ReadyMadeAspect {
  const { name, annotation, whenSet = {}, refers = {}, options = {}, ...rest } = manifest.value as Manifest;
  return {
    name: name ?? (isPath(use.text) ? folderOf(manifest.place.source.fileName).replace(/^.*\//, "") : use.text),
    className: rest.class,
    annotation,
    required: options.required ?? [],
    whenSet,
    refers,
    placeOf: (option) => entry.get("options")?.get(option)?.place,
    check: (given, place) => checkWrittenOptions(given, options, place),
    missingPeer: () => missingPeer(use, manifest),
  };
}

/** The schema speaks of JSON. Of an option that is given in code, or can only be, just the name is checked. */
function checkWrittenOptions({ values, code }: WrittenOptions, schema: Schema, place: Place): Problem[] {
  const properties = Object.entries(schema.properties ?? {}).map(([key, rule]) => [
    key,
    rule?.not || Object.hasOwn(code, key) ? {} : rule,
  ]);
  const relaxed = { ...schema, required: [], properties: Object.fromEntries(properties) as Schema["properties"] };
  const text = JSON.stringify({ ...values, ...code });
  const problems = validate(parseJson({ fileName: place.source.fileName, text }), relaxed, "The options");
  return problems.map(({ message }) => error("annotationOptions", place, message));
}

function checkKeys(entry: Json, report: Report): void {
  for (const [{ text, place }] of entry.entries) {
    if (!KEYS_THAT_USE_REPLACES.includes(text)) continue;
    const message = `${quote(text)} cannot stand beside 'use': a ready-made aspect brings its own class and advice.`;
    report(error("invalidConfig", place, `${message} Remove one of the two.`));
  }
}

/** It is the aspect that will load the peer, so the peer is looked for from there. */
function missingPeer({ text, place }: Written, manifest: Json): Problem | undefined {
  const { peer } = manifest.value as Manifest;
  if (!peer || isInstalled(peer.name, manifest.place.source.fileName)) return undefined;
  const cause = `The aspect ${quote(text)} needs the package ${quote(peer.name)}, which is not installed.`;
  const wanted = quote(peer.version === undefined ? peer.name : `${peer.name}@${peer.version}`).slice(1, -1);
  return error("unknownModule", place, `${cause} Run: npm install ${wanted}`);
}
