import type { Signature } from "./types.js";

/** What the return type says of a function's result. The plan works it out where there is `around` advice. */
export type ResultKind = typeof IMMEDIATE | typeof PROMISE | typeof LATER;

/** Nothing says that it ends after the call. */
export const IMMEDIATE = 0;
/** A `Promise` or `PromiseLike`, of which callers can use nothing more. */
export const PROMISE = 1;
/** It may end after the call, and be more than a promise: a query builder, an Observable, or a union with a promise. */
export const LATER = 2;

/** The type of the parameter through which a handler of Express fails without throwing. */
export const EXPRESS_NEXT = "NextFunction";

class FixedSignature implements Signature {
  declare readonly hasRest?: boolean;
  // These two stay out of JSON and of what a logger prints.
  readonly #resultKind: ResultKind;
  readonly #caller: string | undefined;

  constructor(
    readonly name: string,
    readonly declaringType: string,
    readonly parameterNames: readonly string[],
    readonly parameterTypes: readonly string[],
    readonly returnType: string,
    readonly file: string,
    readonly line: number,
    hasRest: boolean,
    resultKind: ResultKind,
    caller: string | undefined,
  ) {
    if (hasRest) this.hasRest = true;
    this.#resultKind = resultKind;
    this.#caller = caller;
  }

  get resultKind(): ResultKind {
    return this.#resultKind;
  }

  get caller(): string | undefined {
    return this.#caller;
  }

  toString(): string {
    return `${this.returnType} ${this.declaringType}.${this.name}(${this.parameterTypes.join(", ")})`;
  }
}

export function resultKindOf(signature: Signature): ResultKind {
  return (signature as Partial<FixedSignature>).resultKind ?? IMMEDIATE;
}

/** Each parameter is given as its name and its type. `true` follows a rest parameter. */
export type ParameterList = (string | true)[];

/** Makes the signatures of one type in one file. At calls, they are those that one function makes. */
export function signaturesOf(declaringType: string, file: string, caller?: string) {
  return (
    name: string,
    line: number,
    returnType: string,
    kind: ResultKind,
    ...parameters: ParameterList
  ): Signature => {
    const everyOther = (first: number): string[] =>
      parameters.filter((part, index): part is string => part !== true && index % 2 === first);
    const [names, types, hasRest] = [everyOther(0), everyOther(1), parameters.includes(true)];
    return new FixedSignature(name, declaringType, names, types, returnType, file, line, hasRest, kind, caller);
  };
}
