// Checks a config or a manifest against its schema. A general validator would cost more start-up time than all the rest
// of the weaver, and knows neither places nor misspellings. The build joins the schema of a config with the bundled
// aspects' options into aspects.schema.json, so that editors and the weaver agree.
import { error, type Hint, type Place, type Problem, type Written } from "../diagnostics/problem.js";
import { closest, correction, quote, suggestOneOf } from "../diagnostics/suggest.js";
import CONFIG from "./config.schema.json";
import type { Json } from "./json.js";
import MANIFEST from "./manifest.schema.json";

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

/** The keywords of JSON Schema that are checked. */
export interface Schema {
  /** To one of the `definitions` of the root. */
  readonly $ref?: string;
  readonly definitions?: Properties;
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly minLength?: number;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly minItems?: number;
  readonly items?: Schema;
  readonly properties?: Properties;
  readonly additionalProperties?: boolean | Schema;
  readonly required?: readonly string[];
  /** Always `{}`, which no value passes. The description says what to do instead. */
  readonly not?: object;
}

type Properties = Readonly<Record<string, Schema | undefined>>;

/** Further rules for the keys of one object, which may depend on what it holds. */
type Refine = (json: Json, schema: Schema) => Properties | undefined;

interface Rules {
  readonly root: Schema;
  readonly refine: Refine;
}

export function validate(json: Json, root: Schema, label: string, refine: Refine = () => undefined): Problem[] {
  return validateValue(json, root, label, { root, refine });
}

function invalid(place: Place, message: string, hint?: Hint): Problem[] {
  return [error("invalidConfig", place, message, hint)];
}

function validateValue(json: Json, given: Schema, label: string, rules: Rules): Problem[] {
  const schema = rules.root.definitions?.[given.$ref?.split("/").at(-1) ?? ""] ?? given;
  if (schema.not) {
    const instead = schema.description?.replace(/\p{Cc}+/gu, " ") ?? "Give it in code, with provideAspect.";
    return invalid(json.place, `${label} cannot be written in JSON. ${instead}`);
  }
  const types = [schema.type ?? json.type].flat();
  if (!types.some((type) => hasType(json, type))) {
    const found = json.type === "number" && types.includes("integer") ? json.value : withArticle(json.type);
    return invalid(json.place, `${label} must be ${types.map(withArticle).join(" or ")}, not ${found}.`);
  }
  if (schema.enum && !schema.enum.includes(json.value)) {
    const { text } = json.written;
    return invalid(json.place, `${label} cannot be ${quote(text)}.`, suggestOneOf(text, schema.enum.map(String)));
  }
  switch (json.type) {
    case "object":
      return validateObject(json, schema, label, rules);
    case "array":
      return validateArray(json, schema, label, rules);
    case "string":
      return validateSize(json, json.written.text.trim().length, schema.minLength, label, "characters");
    case "number":
      return validateNumber(json, schema, label);
    default:
      return [];
  }
}

function hasType(json: Json, type: string): boolean {
  return type === "integer" ? Number.isInteger(json.value) : type === json.type;
}

function withArticle(type: string): string {
  return type === "null" ? type : `${/^[aeiou]/.test(type) ? "an" : "a"} ${type}`;
}

function validateSize({ place }: Json, size: number, least = 0, label: string, unit: string): Problem[] {
  if (size >= least) return [];
  return invalid(place, least === 1 ? `${label} must not be empty.` : `${label} must have at least ${least} ${unit}.`);
}

function validateNumber(json: Json, { minimum = -Infinity, maximum = Infinity }: Schema, label: string): Problem[] {
  const value = json.value as number;
  if (value < minimum) return invalid(json.place, `${label} must be at least ${minimum}.`);
  if (value > maximum) return invalid(json.place, `${label} must be at most ${maximum}.`);
  return Number.isFinite(value) ? [] : invalid(json.place, `${label} is too large a number.`);
}

function validateArray(json: Json, schema: Schema, label: string, rules: Rules): Problem[] {
  const { items } = json;
  return [
    ...validateSize(json, items.length, schema.minItems, label, "items"),
    ...items.flatMap((item) => validateValue(item, schema.items ?? {}, `An item of ${label}`, rules)),
  ];
}

function validateObject(json: Json, schema: Schema, label: string, rules: Rules): Problem[] {
  const { additionalProperties = true, required = [] } = schema;
  const properties = { ...schema.properties, ...rules.refine(json, schema) };
  const seen = new Set<string>();
  const problems = json.entries.flatMap(([{ text: key, place }, value]) => {
    if (seen.has(key)) return invalid(place, `Duplicate key ${quote(key)}. One would hide the other; keep one.`);
    seen.add(key);
    const rule = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    if (!rule) return invalid(place, `Unknown key ${quote(key)}.`, hintFor(key, properties));
    return validateValue(value, rule === true ? {} : rule, quote(key), rules);
  });
  const missing = required.filter((key) => !seen.has(key));
  return [
    ...problems,
    ...missing.flatMap((key) => invalid({ ...json.place, length: 1 }, `${label} needs the key ${quote(key)}.`)),
  ];
}

function hintFor(unknown: string, properties: Properties): Hint | undefined {
  const keys = Object.keys(properties).filter((key) => properties[key] && !properties[key].not);
  const options = properties.options?.properties ?? {};
  if (Object.hasOwn(options, unknown)) return "It belongs under 'options'.";
  // `ttl` for `ttlMs`, or `maxAttempts` for `attempts`: more than a misspelling, and plain all the same.
  const related = keys.find((key) => key.length > 2 && unknown.length > 2 && oneHoldsTheOther(key, unknown));
  if (related !== undefined && closest(unknown, keys) === undefined) return correction(unknown, related);
  return suggestOneOf(unknown, keys);
}

function oneHoldsTheOther(key: string, unknown: string): boolean {
  return key.startsWith(unknown) || unknown.toLowerCase().endsWith(key.toLowerCase());
}
