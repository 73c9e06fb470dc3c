// Checks a config against aspects.schema.json, so that editors and the build agree. A general validator would cost
// more start-up time than all the rest of the weaver, and knows neither places nor misspellings.
import configSchema from "../../aspects.schema.json";
import { error, type Place, type Problem } from "../diagnostics/problem.js";
import { didYouMeanOneOf, quote } from "../diagnostics/suggest.js";
import type { Json } from "./json.js";

/** The keywords that aspects.schema.json uses. */
interface Schema {
  readonly $ref?: string;
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly string[];
  readonly minLength?: number;
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: boolean | Schema;
  readonly required?: readonly string[];
}

const DEFINITIONS: Readonly<Record<string, Schema>> = configSchema.definitions;

export function validateConfig(json: Json): Problem[] {
  return validate(json, configSchema, "The config");
}

function invalid(place: Place, message: string): Problem[] {
  return [error("invalidConfig", place, message)];
}

function validate(json: Json, given: Schema, label: string): Problem[] {
  const schema = DEFINITIONS[given.$ref?.split("/").at(-1) ?? ""] ?? given;
  const types = [schema.type ?? json.type].flat();
  if (!types.includes(json.type)) {
    return invalid(
      json.place,
      `${label} must be ${types.map(withArticle).join(" or ")}, not ${withArticle(json.type)}.`,
    );
  }
  switch (json.type) {
    case "object":
      return validateObject(json, schema, label);
    case "array":
      return json.items.flatMap((item) => validate(item, schema.items ?? {}, `An item of ${label}`));
    case "string":
      return validateString(json, schema, label);
    default:
      return [];
  }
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

function validateObject(json: Json, schema: Schema, label: string): Problem[] {
  const { properties = {}, additionalProperties = true, required = [] } = schema;
  const seen = new Set<string>();
  const problems = json.entries.flatMap(([{ text: key, place }, value]) => {
    if (seen.has(key)) return invalid(place, `Duplicate key ${quote(key)}. One would hide the other; keep one.`);
    seen.add(key);
    const rule = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    if (!rule) return invalid(place, `Unknown key ${quote(key)}.${didYouMeanOneOf(key, Object.keys(properties))}`);
    return validate(value, rule === true ? {} : rule, quote(key));
  });
  const missing = required.filter((key) => !seen.has(key));
  return [
    ...problems,
    ...missing.flatMap((key) => invalid({ ...json.place, length: 1 }, `${label} needs the key ${quote(key)}.`)),
  ];
}
