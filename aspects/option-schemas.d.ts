// The build writes this module from the manifests, so that the weaver and `configureAspects` go by the same schemas.

/** The part of JSON Schema that `configureAspects` checks. */
export interface OptionSchema {
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly minimum?: number;
  readonly maximum?: number;
}

/** By the name of each ready-made aspect, then of each option. */
export const OPTION_SCHEMAS: Readonly<Record<string, Readonly<Record<string, OptionSchema>>>>;
