// The schemas of a config and of a manifest. The build joins that of a config with the bundled aspects' options into
// aspects.schema.json, so that editors and the weaver agree.
import type { Problem, Written } from "../diagnostics/problem.js";
import CONFIG from "./config.schema.json";
import type { Json } from "./json.js";
import MANIFEST from "./manifest.schema.json";
import { type Schema, validate } from "./validate.js";

const { aspect: ENTRY, advice: ADVICE } = CONFIG.definitions;

/** `optionsOf` gives the schema for the `options` of a ready-made aspect. */
export function validateConfig(json: Json, optionsOf: (use: Written) => Schema | undefined): Problem[] {
  return validate(json, CONFIG, "The config", (part, schema) => {
    const use = schema === ENTRY ? part.get("use") : undefined;
    const options = use?.type === "string" && use.value !== "" ? optionsOf(use.written) : undefined;
    // What an entry without a pointcut leaves out, each annotation can give.
    return options && { options: part.get("pointcut") ? options : { ...options, required: [] } };
  });
}

/** These rest on the runtime's inner workings, which are not kept for ever. */
const BUNDLED_ONLY = { watch: { type: "string" }, surrounds: { type: "boolean" } };

export function validateManifest(json: Json, isBundled: boolean): Problem[] {
  const advice = { ...ADVICE.properties, pointcut: undefined, ...(isBundled && BUNDLED_ONLY) };
  return validate(json, MANIFEST, "The manifest", (_, schema) =>
    schema === MANIFEST.definitions.advice ? advice : undefined,
  );
}
