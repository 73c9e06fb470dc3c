// Finds the schemas of a function. A misspelt name must not leave arguments unchecked, so all that does not fit throws.
import type { Signature } from "../../runtime/api.js";
import { argumentName, qualifiedName, shortName } from "../names.js";

/** As much of Standard Schema, version 1, as the aspect uses: https://standardschema.dev */
export interface StandardSchema {
  readonly "~standard": { readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult> };
}

export interface SchemaResult {
  readonly issues?: readonly SchemaIssue[] | undefined;
}

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

function isSchema(value: unknown): value is StandardSchema {
  return typeof (value as Partial<StandardSchema> | undefined)?.["~standard"]?.validate === "function";
}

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

export function checksFor(signature: Signature, schemas: Schemas | ParameterSchemas | undefined): Check[] {
  const { parameterNames } = signature;
  if (!schemas) misuse(signature, "needs schemas. Give them to @Validated, to configureAspects or with provideAspect");
  const given = schemasOf(signature, schemas);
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

function schemasOf(signature: Signature, schemas: Schemas | ParameterSchemas): ParameterSchemas | undefined {
  const isForParameter = ([name, value]: [string, unknown]): boolean =>
    signature.parameterNames.includes(name) && isSchema(value);
  if (Array.isArray(schemas) || Object.entries(schemas).some(isForParameter)) return schemas as ParameterSchemas;
  const names = [qualifiedName(signature), shortName(signature), signature.name];
  const key = names.find((name) => Object.hasOwn(schemas, name));
  return key === undefined ? undefined : (schemas as Schemas)[key];
}

export function misuse(signature: Signature, what: string): never {
  throw new TypeError(`aspect-weaver: validate: ${qualifiedName(signature)} ${what}.`);
}
