import type { JoinPoint } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import { type ErrorFilter, type ErrorSelection, joinErrorCopies, messageOf, selects } from "../errors.js";
import { hasErrorTable, translateByTable, type WrapperClass, wrapError } from "../error-table.js";
import { Options } from "../options.js";

export type { ErrorFilter };

export interface TranslateErrorsOptions extends ErrorSelection {
  /** The class to throw. It is given the message and `{ cause }`. Default: what the table of errors says. */
  readonly to?: WrapperClass | undefined;
  /** Without `to`: the `name` of the `TranslatedError`. */
  readonly name?: string | undefined;
  /** Default: the message of the original. */
  readonly message?: string | undefined;
}

/** What is thrown where there is neither `to` nor a table of errors. */
export class TranslatedError extends Error {
  static {
    joinErrorCopies(this, "TranslatedError");
  }

  override name = "TranslatedError";
  declare readonly cause: unknown;
}

/** Has no options of its own. */
const NOWHERE = { signature: {} } as JoinPoint;

/** Wraps the errors of a layer in one class, with the original as `cause`. */
export class TranslateErrors {
  static {
    joinCopies(this, "translate-errors");
  }

  readonly #options: Options<TranslateErrorsOptions>;

  constructor(options: TranslateErrorsOptions = {}) {
    this.#options = new Options("translate-errors", options, (given) => given);
  }

  /** AfterThrowing advice. */
  translateAt(jp: JoinPoint, error: unknown): void {
    const isOverridden = this.translate !== TranslateErrors.prototype.translate;
    return isOverridden ? this.translate(error) : throwTranslated(error, this.#options.at(jp));
  }

  /** The same with no join point, and so without the options of an annotation. */
  translate(error: unknown): void {
    throwTranslated(error, this.#options.at(NOWHERE));
  }
}

function throwTranslated(error: unknown, options: TranslateErrorsOptions): void {
  const translated = translationOf(error, options);
  if (!Object.is(translated, error)) throw translated;
}

function translationOf(error: unknown, options: TranslateErrorsOptions): unknown {
  const { to, name = "TranslatedError", message } = options;
  if (!to && hasErrorTable()) return selects(options, error) ? translateByTable(error, message) : error;
  const isTranslated = to ? error instanceof to : error instanceof TranslatedError && error.name === name;
  if (isTranslated || !selects(options, error)) return error;
  const wrapper = wrapError(to ?? TranslatedError, message ?? messageOf(error), error);
  return to ? wrapper : Object.assign(wrapper, { name });
}
