import type { JoinPoint, Signature } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import { joinErrorCopies } from "../error-copies.js";
import { shortName } from "../names.js";
import { type Check, checksFor, misuse, type Schemas } from "./checks.js";
import type { StandardSchema, Verdict } from "./standard-schema.js";

export interface ValidateOptions {
  /** By function, then by parameter: `{ "OrderService.place": { order: schema } }`. */
  readonly schemas: Schemas;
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

  readonly #schemas: Schemas;
  readonly #checks = new WeakMap<Signature, readonly Check[]>();

  constructor(options: ValidateOptions) {
    if (!options?.schemas) {
      throw new TypeError(
        "aspect-weaver: the validate aspect needs schemas. Before the first advised call: " +
          "provideAspect(new Validate({ schemas })).",
      );
    }
    this.#schemas = options.schemas;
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

  #check({ signature, args }: JoinPoint): Promise<void> | void {
    const checks = this.#checks.get(signature) ?? checksFor(signature, this.#schemas);
    this.#checks.set(signature, checks);
    const subjects = checks.flatMap((check) => subjectsOf(check, args));
    const verdicts = subjects.map(({ schema, value }) => schema["~standard"].validate(value));
    if (verdicts.every(isSettled)) return conclude(signature, subjects, verdicts);
    return Promise.all(verdicts).then((settled) => conclude(signature, subjects, settled));
  }
}

/** One argument to check. */
interface Subject {
  readonly place: readonly PropertyKey[];
  readonly value: unknown;
  readonly schema: StandardSchema;
}

function subjectsOf({ parameter, index, isRest, schema }: Check, args: readonly unknown[]): Subject[] {
  if (!isRest) return [{ place: [parameter], value: args[index], schema }];
  return args.slice(index).map((value, position) => ({ place: [parameter, position], value, schema }));
}

function isSettled(verdict: Verdict | Promise<Verdict>): verdict is Verdict {
  return !("then" in verdict);
}

function conclude(signature: Signature, subjects: readonly Subject[], verdicts: readonly Verdict[]): void {
  if (!verdicts.some(({ issues }) => issues)) return;
  const issues = subjects.flatMap(({ place }, index) =>
    (verdicts[index]?.issues ?? []).map(({ path = [], message }) => ({
      path: [...place, ...path.map((segment) => (typeof segment === "object" ? segment.key : segment))],
      message,
    })),
  );
  throw new ValidationError(shortName(signature), issues);
}
