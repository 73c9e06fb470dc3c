// An option of one ready-made aspect may name another entry of the config. Only the build sees all of them.
import { error, type Problem } from "../diagnostics/problem.js";
import { quote, suggestOneOf } from "../diagnostics/suggest.js";
import type { Json } from "./json.js";

export interface Use {
  readonly entry: Json;
  readonly manifest: Json;
}

/** A value under a manifest's `refers`: the class of the entries that may be meant, and the option that names them. */
interface Referent {
  readonly class: string;
  readonly option: string;
}

export function findBrokenReferences(uses: readonly Use[]): Problem[] {
  const namesOf = (referent: Referent): string[] =>
    uses
      .filter(({ manifest }) => manifest.get("class")?.value === referent.class)
      .flatMap(({ entry }) => entry.get("options")?.get(referent.option)?.written.text ?? []);

  return uses.flatMap(({ entry, manifest }) =>
    (manifest.get("refers")?.entries ?? []).flatMap(([option, json]) => {
      const referent = json.value as Referent;
      const given = entry.get("options")?.get(option.text)?.written;
      const names = namesOf(referent);
      if (!given || names.includes(given.text)) return [];
      const cause = `No entry of the aspect ${quote(referent.class)} has ${quote(given.text)} as its ${quote(referent.option)}.`;
      return error("invalidConfig", given.place, cause, suggestOneOf(given.text, names));
    }),
  );
}
