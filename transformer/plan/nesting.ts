// `"inside": "transactional"` moves an aspect's advice inside that of another, at the join points that they share.
import type { AspectEntry } from "../config/config.js";
import { error, type Problem } from "../diagnostics/problem.js";
import { quote, suggestOneOf } from "../diagnostics/suggest.js";
import type { AspectDefinition } from "../model/aspects.js";
import type { Application } from "./apply.js";

function namesOf({ readyMade, code }: AspectDefinition): string[] {
  return readyMade ? [readyMade.name, code.name] : [code.name];
}

function insideOf({ advice, annotated }: Application): string | undefined {
  return advice.aspect.inside ?? annotated?.entry.inside;
}

/** Advice that is outside the aspect that it names goes right inside it. All else keeps its order. */
export function nestInside(applications: readonly Application[]): readonly Application[] {
  if (!applications.some(insideOf)) return applications;
  const nested: Application[] = [];
  let waiting = [...applications];
  const isReady = (application: Application): boolean => {
    const name = insideOf(application);
    return name === undefined || !waiting.some(({ advice }) => namesOf(advice.aspect).includes(name));
  };
  while (waiting.length > 0) {
    // None is ready only in a circle, which has been reported.
    const next = (waiting.find(isReady) ?? waiting[0]) as Application;
    nested.push(next);
    waiting = waiting.filter((one) => one !== next);
  }
  return nested;
}

/** `entries` has the aspects too whose annotation is not written anywhere. */
export function checkInside(aspects: readonly AspectDefinition[], entries: readonly AspectEntry[]): Problem[] {
  const known = [
    ...new Set([
      ...entries.flatMap(({ readyMade }) => (readyMade ? [readyMade.name, readyMade.className] : [])),
      ...aspects.flatMap(namesOf),
    ]),
  ];
  const around = ({ inside }: AspectDefinition): AspectDefinition[] =>
    aspects.filter((other) => inside !== undefined && namesOf(other).includes(inside));
  return aspects.flatMap((aspect) => {
    const { inside, place, code } = aspect;
    if (inside === undefined) return [];
    const lead = `${code.name} cannot go inside ${quote(inside)}`;
    if (!known.includes(inside))
      return error(
        "invalidConfig",
        place,
        `${lead}: no aspect of this build has that name.`,
        suggestOneOf(inside, known),
      );
    // The set grows while it is read.
    const outer = new Set(around(aspect));
    for (const one of outer) for (const next of around(one)) outer.add(next);
    return outer.has(aspect)
      ? error("invalidConfig", place, `${lead}: that would put it inside itself. Remove one 'inside'.`)
      : [];
  });
}
