// `"use": "logging"` stands for a module, a class and its advice.
import { error, refuse, type Report, type Written, writtenAt } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import type { AdviceDefinition, AspectSettings, Sort } from "../model/aspects.js";
import { pointcutText, profilesOf, readAdvice } from "./aspect-entry.js";
import type { AspectEntry } from "./config.js";
import type { Json } from "./json.js";
import type { ReadyMade } from "./manifests.js";
import { isInstalled } from "./packages.js";

const KEYS_THAT_USE_REPLACES = ["module", "class", "advice", "adviceOrder"];
const FUNCTIONS: readonly Sort[] = ["sync", "async"];

interface Manifest extends Pick<AspectSettings, "adviceOrder"> {
  readonly peer?: { readonly name: string; readonly version?: string };
  readonly options?: { readonly required?: readonly string[] };
}

export function expandUse(entry: Json, use: Written, { module, manifest }: ReadyMade, report: Report): AspectEntry {
  checkKeys(entry, report);
  checkPeer(use, manifest, report);
  const needs = (what: string): never =>
    refuse("invalidConfig", use.place, `The aspect ${quote(use.text)} needs ${what}.`);
  const pointcut = pointcutText(entry.get("pointcut") ?? needs("a 'pointcut'"));
  const { adviceOrder, options: { required = [] } = {} } = manifest.value as Manifest;
  if (required.length > 0 && !entry.get("options")) needs(`'options', with ${required.map(quote).join(" and ")}`);

  const advice = (manifest.get("advice") as Json).items.map((json): AdviceDefinition => {
    const { serves = FUNCTIONS, reusesResults, watch, surrounds } = json.value as Partial<AdviceDefinition>;
    return { ...readAdvice(json, pointcut), place: use.place, serves, reusesResults, watch, surrounds };
  });
  // With options, if only empty ones, a factory given to `provideAspect` can always read them.
  const { order, reentrant, options = {} } = entry.value as AspectSettings;
  return {
    module: writtenAt(module, use.place),
    className: manifest.get("class")?.written,
    advice,
    place: use.place,
    options,
    order,
    adviceOrder,
    reentrant,
    profiles: profilesOf(entry),
  };
}

function checkKeys(entry: Json, report: Report): void {
  for (const [{ text, place }] of entry.entries) {
    if (!KEYS_THAT_USE_REPLACES.includes(text)) continue;
    const message = `${quote(text)} cannot stand beside 'use': a ready-made aspect brings its own class and advice.`;
    report(error("invalidConfig", place, `${message} Remove one of the two.`));
  }
}

/** It is the aspect that will load the peer, so the peer is looked for from there. */
function checkPeer({ text, place }: Written, manifest: Json, report: Report): void {
  const { peer } = manifest.value as Manifest;
  if (!peer || isInstalled(peer.name, manifest.place.source.fileName)) return;
  const cause = `The aspect ${quote(text)} needs the package ${quote(peer.name)}, which is not installed.`;
  const wanted = quote(peer.version === undefined ? peer.name : `${peer.name}@${peer.version}`).slice(1, -1);
  report(error("unknownModule", place, `${cause} Run: npm install ${wanted}`));
}
