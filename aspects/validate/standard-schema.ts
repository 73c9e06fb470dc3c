// As much of Standard Schema, version 1, as the aspect uses: https://standardschema.dev

export interface StandardSchema {
  readonly "~standard": { readonly validate: (value: unknown) => Verdict | Promise<Verdict> };
}

export interface Verdict {
  readonly issues?: readonly SchemaIssue[] | undefined;
}

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export function isSchema(value: unknown): value is StandardSchema {
  return typeof (value as Partial<StandardSchema> | undefined)?.["~standard"]?.validate === "function";
}
