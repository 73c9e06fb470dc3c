// `"use": "logging"` stands for a module, a class and its advice.
import {
  error,
  type Place,
  type Problem,
  refuse,
  type Report,
  type Written,
  writtenAt,
} from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import type { WrittenOptions } from "../model/annotations.js";
import type { AdviceDefinition, AspectSettings, PointcutText, ReadyMadeAspect, Sort } from "../model/aspects.js";
import { folderOf, isPath } from "../paths.js";
import { pointcutText, profilesOf, readAdvice } from "./aspect-entry.js";
import type { AspectEntry } from "./config.js";
import { type Json, parseJson } from "./json.js";
import type { ReadyMade } from "./manifests.js";
import { isInstalled } from "./packages.js";
import { type Schema, validate } from "./validate.js";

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
