import { joinCopies } from "../copies.js";
import { type ErrorFilter, type ErrorSelection, messageOf, selects } from "../errors.js";
import { joinErrorCopies } from "../error-copies.js";

export type { ErrorFilter };

type WrapperClass = new (message: string, options: { cause: unknown }) => Error;

export interface TranslateErrorsOptions extends ErrorSelection {
  /** The class to throw. It is given the message and `{ cause }`. Default: `TranslatedError`. */
  readonly to?: WrapperClass | undefined;
  /** Without `to`: the `name` of the `TranslatedError`. */
  readonly name?: string | undefined;
  /** Default: the message of the original. */
  readonly message?: string | undefined;
}

/** What is thrown where no class is given. */
export class TranslatedError extends Error {
  static {
    joinErrorCopies(this, "TranslatedError");
  }

  override name = "TranslatedError";
  declare readonly cause: unknown;
}

/** Wraps the errors of a layer in one class, with the original as `cause`. */
export class TranslateErrors {
  static {
    joinCopies(this, "translate-errors");
  }

  readonly #options: TranslateErrorsOptions;

  constructor(options: TranslateErrorsOptions = {}) {
    this.#options = options;
  }

  /** AfterThrowing advice. */
  translate(error: unknown): void {
    if (!this.#isTranslated(error) && selects(this.#options, error)) throw this.#wrap(error);
  }

  #isTranslated(error: unknown): boolean {
    const { to, name = "TranslatedError" } = this.#options;
    return to ? error instanceof to : error instanceof TranslatedError && error.name === name;
  }

  #wrap(cause: unknown): Error {
    const { to, name = "TranslatedError", message = messageOf(cause) } = this.#options;
    if (!to) return Object.assign(new TranslatedError(message, { cause }), { name });
    const wrapper = new to(message, { cause });
    // Many error classes take a message and nothing else.
    if (wrapper.cause !== cause) {
      Object.defineProperty(wrapper, "cause", { value: cause, writable: true, configurable: true });
    }
    return wrapper;
  }
}
