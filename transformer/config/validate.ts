// Checks a config against aspects.schema.json, so that editors and the build agree. A general validator would cost
// more start-up time than all the rest of the weaver, and knows neither places nor misspellings.
import configSchema from "../../aspects.schema.json";
import { error, type Place, type Problem } from "../diagnostics/problem.js";
import { closest, didYouMeanOneOf, quote } from "../diagnostics/suggest.js";
import type { Json } from "./json.js";

/** The keywords that aspects.schema.json uses. */
interface Schema {
  readonly $ref?: string;
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly string[];
  readonly const?: string;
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
  readonly allOf?: readonly { readonly if: Schema; readonly then: Schema }[];
}

type Properties = Readonly<Record<string, Schema | undefined>>;

const DEFINITIONS: Properties = configSchema.definitions;

export function validateConfig(json: Json): Problem[] {
  return validate(json, configSchema, "The config");
}

function invalid(place: Place, message: string): Problem[] {
  return [error("invalidConfig", place, message)];
}

function resolved(schema: Schema): Schema {
  return DEFINITIONS[schema.$ref?.split("/").at(-1) ?? ""] ?? schema;
}

function validate(json: Json, given: Schema, label: string): Problem[] {
  const schema = resolved(given);
  if (schema.not) return invalid(json.place, `${label} cannot be written in JSON. ${schema.description}`);
  const types = [schema.type ?? json.type].flat();
  if (!types.some((type) => hasType(json, type))) {
    const found = json.type === "number" && types.includes("integer") ? json.value : withArticle(json.type);
    return invalid(json.place, `${label} must be ${types.map(withArticle).join(" or ")}, not ${found}.`);
  }
  switch (json.type) {
    case "object":
      return validateObject(json, schema, label);
    case "array":
      return validateArray(json, schema, label);
    case "string":
      return validateString(json, schema, label);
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

function validateString({ written: { text, place } }: Json, schema: Schema, label: string): Problem[] {
  if (schema.enum && !schema.enum.includes(text)) {
    return invalid(place, `${label} cannot be ${quote(text)}.${didYouMeanOneOf(text, schema.enum)}`);
  }
  return schema.minLength && text.trim() === "" ? invalid(place, `${label} must not be empty.`) : [];
}

function validateNumber(json: Json, { minimum = -Infinity, maximum = Infinity }: Schema, label: string): Problem[] {
  const value = json.value as number;
  if (value < minimum) return invalid(json.place, `${label} must be at least ${minimum}.`);
  if (value > maximum) return invalid(json.place, `${label} must be at most ${maximum}.`);
  return Number.isFinite(value) ? [] : invalid(json.place, `${label} is too large a number.`);
}

function validateArray({ items, place }: Json, schema: Schema, label: string): Problem[] {
  if (schema.minItems && items.length === 0) return invalid(place, `${label} must not be empty.`);
  return items.flatMap((item) => validate(item, schema.items ?? {}, `An item of ${label}`));
}

function validateObject(json: Json, schema: Schema, label: string): Problem[] {
  const { additionalProperties = true, required = [] } = schema;
  const properties = propertiesFor(json, schema);
  const seen = new Set<string>();
  const problems = json.entries.flatMap(([{ text: key, place }, value]) => {
    if (seen.has(key)) return invalid(place, `Duplicate key ${quote(key)}. One would hide the other; keep one.`);
    seen.add(key);
    const rule = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    if (!rule) return invalid(place, `Unknown key ${quote(key)}.${hintFor(key, properties)}`);
    return validate(value, rule === true ? {} : rule, quote(key));
  });
  const missing = required.filter((key) => !seen.has(key));
  return [
    ...problems,
    ...missing.flatMap((key) => invalid({ ...json.place, length: 1 }, `${label} needs the key ${quote(key)}.`)),
  ];
}

/** The rule for one key may depend on the value of another, as that for `options` does on `use`. */
function propertiesFor(json: Json, { properties, allOf = [] }: Schema): Properties {
  const holds = (condition: Schema): boolean =>
    Object.entries(condition.properties ?? {}).every(([key, rule]) => json.get(key)?.value === rule?.const);
  return { ...properties, ...allOf.find((branch) => holds(branch.if))?.then.properties };
}

function hintFor(unknown: string, properties: Properties): string {
  const keys = Object.keys(properties).filter((key) => !properties[key]?.not);
  const options = resolved(properties.options ?? {}).properties ?? {};
  if (Object.hasOwn(options, unknown)) return " It belongs under 'options'.";
  // `ttl` for `ttlMs`, or `maxAttempts` for `attempts`: more than a misspelling, and plain all the same.
  const related = keys.find((key) => key.length > 2 && unknown.length > 2 && oneHoldsTheOther(key, unknown));
  if (related !== undefined && closest(unknown, keys) === undefined) return ` Did you mean ${quote(related)}?`;
  return didYouMeanOneOf(unknown, keys);
}

function oneHoldsTheOther(key: string, unknown: string): boolean {
  return key.startsWith(unknown) || unknown.toLowerCase().endsWith(key.toLowerCase());
}
