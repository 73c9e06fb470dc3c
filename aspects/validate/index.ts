import type { JoinPoint, Signature } from "../../runtime/api.js";
import { remember } from "../../runtime/state.js";
import { joinCopies } from "../copies.js";
import { joinErrorCopies } from "../errors.js";
import { shortName } from "../names.js";
import { Options } from "../options.js";
import { type Check, checksFor, misuse, type ParameterSchemas, type Schemas } from "./checks.js";
import type { SchemaResult, StandardSchema } from "./checks.js";

export interface ValidateOptions {
  /** By function, then by parameter: `{ "OrderService.place": { order: schema } }`. For one function, by parameter. */
  readonly schemas: Schemas | ParameterSchemas;
}

export interface ValidationIssue {
  /** The parameter's name, then the way into its value. */
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

const ISSUES_IN_MESSAGE = 5;

/** Thrown in place of running the body. */
export class ValidationError extends Error {
  static {
    joinErrorCopies(this, "ValidationError");
  }

  override name = "ValidationError";

  constructor(
    method: string,
    readonly issues: readonly ValidationIssue[],
  ) {
    const shown = issues
      .slice(0, ISSUES_IN_MESSAGE)
      .map(({ path, message }) => `${path.map(String).join(".")}: ${message}`);
    const more = issues.length > shown.length ? [`and ${issues.length - shown.length} more`] : [];
    super(`Invalid arguments for ${method}: ${[...shown, ...more].join("; ")}`);
  }
}

/** Checks arguments against schemas before the body runs. The body gets them as they were passed. */
export class Validate {
  static {
    joinCopies(this, "validate");
  }

  readonly #options: Options<Partial<ValidateOptions>, (signature: Signature) => readonly Check[]>;

  constructor(options: Partial<ValidateOptions> = {}) {
    this.#options = new Options("validate", options, ({ schemas }) => {
      const checks = new WeakMap<Signature, readonly Check[]>();
      return (signature) => remember(checks, signature, () => checksFor(signature, schemas));
    });
  }

  /** Before advice for functions that cannot wait. */
  validate(jp: JoinPoint): void {
    const pending = this.#check(jp);
    if (!pending) return;
    pending.catch(() => {});
    misuse(jp.signature, "is not async, so it cannot wait for an async schema");
  }

  /** Before advice for async functions. They fail by rejecting, and wait only if a schema is async. */
  validateAsync(jp: JoinPoint): Promise<void> | void {
    try {
      return this.#check(jp);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #check(jp: JoinPoint): Promise<void> | void {
    const { signature, args } = jp;
    const checks = this.#options.at(jp)(signature);
    const checked = checks.flatMap((check) => argumentsFor(check, args));
    const results = checked.map(({ schema, value }) => schema["~standard"].validate(value));
    if (results.every(isSettled)) return conclude(signature, checked, results);
    return Promise.all(results).then((settled) => conclude(signature, checked, settled));
  }
}

interface CheckedArgument {
  readonly place: readonly PropertyKey[];
  readonly value: unknown;
  readonly schema: StandardSchema;
}

function argumentsFor({ parameter, index, isRest, schema }: Check, args: readonly unknown[]): CheckedArgument[] {
  if (!isRest) return [{ place: [parameter], value: args[index], schema }];
  return args.slice(index).map((value, position) => ({ place: [parameter, position], value, schema }));
}

function isSettled(result: SchemaResult | Promise<SchemaResult>): result is SchemaResult {
  return !("then" in result);
}

function conclude(signature: Signature, checked: readonly CheckedArgument[], results: readonly SchemaResult[]): void {
  if (!results.some(({ issues }) => issues)) return;
  const issues = checked.flatMap(({ place }, index) =>
    (results[index]?.issues ?? []).map(({ path = [], message }) => ({
      path: [...place, ...path.map((segment) => (typeof segment === "object" ? segment.key : segment))],
      message,
    })),
  );
  throw new ValidationError(shortName(signature), issues);
}
