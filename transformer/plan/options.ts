// The options that the config and the annotations give to a ready-made aspect at one join point.
import type { AnnotationSource, AnnotationUse, WrittenOptions } from "../model/annotations.js";
import type { Application } from "./apply.js";
import type { OptionsPlan } from "./plan.js";

/** The entry that switches the annotation on, if there is one, and then the entry that the advice is of. */
function entryOptions({ advice, annotated }: Application): object[] {
  const entries = new Set([annotated?.entry ?? advice.aspect, advice.aspect]);
  return [...entries].map(({ options }) => options as object);
}

/** What the entries and the annotations give together. `configureAspects` may add to it. */
export function mergedOptions(application: Application): WrittenOptions {
  const entries = application.advice.aspect.readyMade ? entryOptions(application) : [];
  const none: WrittenOptions = { values: {}, code: {}, isComplete: true };
  const layers = [
    ...entries.map((values) => ({ ...none, values: { ...values } })),
    ...(application.annotated?.uses ?? []).map((use) => use.options()),
  ];
  const without = <T>(some: Readonly<Record<string, T>>, others: object): Record<string, T> =>
    Object.fromEntries(Object.entries(some).filter(([option]) => !Object.hasOwn(others, option)));
  return layers.reduce(
    (below, above) => ({
      values: { ...without(below.values, above.code), ...above.values },
      code: { ...without(below.code, above.values), ...above.code },
      isComplete: below.isComplete && above.isComplete,
    }),
    none,
  );
}

/** Each of the merged options, with its value as text. */
export function optionsInForce(application: Application): Map<string, string> {
  const { values, code } = mergedOptions(application);
  const constants = Object.entries(values).map(([option, value]) => [option, JSON.stringify(value)] as const);
  return new Map([...constants, ...Object.entries(code)]);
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
