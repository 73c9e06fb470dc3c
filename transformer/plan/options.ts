// The options that the config and the annotations give to a ready-made aspect at one join point.
import type { AnnotationSource, AnnotationUse } from "../model/annotations.js";
import type { Application } from "./apply.js";
import type { OptionsPlan } from "./plan.js";

/** The entry that switches the annotation on, if there is one, and then the entry that the advice is of. */
function entryOptions({ advice, annotated }: Application): object[] {
  const entries = new Set([annotated?.entry ?? advice.aspect, advice.aspect]);
  return [...entries].map(({ options }) => options as object);
}

/** Each option that the build knows of, with its value as it is written. `configureAspects` may add others. */
export function optionsInForce(application: Application): Map<string, string> {
  if (!application.advice.aspect.readyMade) return new Map();
  const asText = (values: object): [string, string][] =>
    Object.entries(values).map(([option, value]) => [option, JSON.stringify(value)]);
  const written = (application.annotated?.uses ?? []).map((use) => use.options());
  return new Map([
    ...entryOptions(application).flatMap(asText),
    ...written.flatMap(({ values, code }) => [...asText(values), ...Object.entries(code)]),
  ]);
}

/** Whether `optionsInForce` has them all. */
export function knowsAllOptions({ annotated }: Application): boolean {
  return annotated?.uses.every((use) => use.options().isComplete) ?? true;
}

/**
 * Which of a site's signatures an advice gets. A signature carries one set of options for each aspect, so a second entry
 * of the same aspect takes a second signature. Only an aspect that has an annotation reads its options there.
 */
export function signatureNumberOf({ advice: { aspect } }: Application, all: readonly Application[]): number {
  if (!aspect.readyMade?.annotation) return 0;
  const entries = all
    .map(({ advice }) => advice.aspect)
    .filter((one) => one.readyMade?.name === aspect.readyMade?.name);
  return [...new Set(entries)].indexOf(aspect);
}

export function planOptions(applications: readonly Application[]): OptionsPlan[] {
  const oneForEachEntry = new Map(applications.map((one) => [one.advice.aspect, one]));
  return [...oneForEachEntry].flatMap(([{ readyMade }, application]) => {
    if (!readyMade?.annotation) return [];
    const entries = entryOptions(application);
    const annotations = (application.annotated?.uses ?? []).map(sourceOfOptions);
    if (annotations.length === 0 && entries.every((options) => Object.keys(options).length === 0)) return [];
    return { signature: signatureNumberOf(application, applications), aspect: readyMade.name, entries, annotations };
  });
}

/** The words that follow a tag are no options. */
function sourceOfOptions(use: AnnotationUse): AnnotationSource {
  const source = use.source();
  return source.kind === "constant" ? { ...source, args: [use.options().values] } : source;
}
