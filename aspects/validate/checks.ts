// Finds the schemas of a function. A misspelt name must not leave arguments unchecked, so all that does not fit throws.
import type { Signature } from "../../runtime/api.js";
import { argumentName, qualifiedName, shortName } from "../names.js";
import { isSchema, type StandardSchema } from "./standard-schema.js";

/** By parameter name, or by position. */
export type ParameterSchemas = Readonly<Record<string, StandardSchema>> | readonly (StandardSchema | undefined)[];

/** By function: `"place"`, `"OrderService.place"` or `"shop.OrderService.place"`. The longest that fits is taken. */
export type Schemas = Readonly<Record<string, ParameterSchemas>>;

export interface Check {
  readonly parameter: string;
  readonly index: number;
  /** The schema is for each of the arguments from `index` on. */
  readonly isRest: boolean;
  readonly schema: StandardSchema;
}

export function checksFor(signature: Signature, schemas: Schemas): Check[] {
  const { parameterNames } = signature;
  const key = [qualifiedName(signature), shortName(signature), signature.name].find((name) =>
    Object.hasOwn(schemas, name),
  );
  const given = key === undefined ? undefined : schemas[key];
  if (!given && parameterNames.length === 0) return [];
  if (!given) misuse(signature, `has no schemas. Add "${shortName(signature)}", with {} if it needs no checks`);
  if (isSchema(given)) misuse(signature, `needs its schemas by parameter, as in { ${parameterNames[0]}: schema }`);

  const isByPosition = Array.isArray(given);
  return Object.entries(given).flatMap(([name, schema]: [string, unknown]) => {
    if (isByPosition && schema === undefined) return [];
    const index = isByPosition ? Number(name) : parameterNames.indexOf(name);
    if (index < 0) misuse(signature, `has no parameter "${name}". It has: ${parameterNames.join(", ")}`);
    const parameter = argumentName(signature, index);
    if (!isSchema(schema)) misuse(signature, `was given something for "${parameter}" that is no Standard Schema`);
    const isRest =
      !!signature.hasRest && index === parameterNames.length - 1 && !(isByPosition && given.length > index + 1);
    return { parameter, index, isRest, schema };
  });
}

export function misuse(signature: Signature, what: string): never {
  throw new TypeError(`aspect-weaver: validate: ${qualifiedName(signature)} ${what}.`);
}
