import type { Signature } from "./types.js";

class FixedSignature implements Signature {
  declare readonly hasRest?: boolean;

  constructor(
    readonly name: string,
    readonly declaringType: string,
    readonly parameterNames: readonly string[],
    readonly parameterTypes: readonly string[],
    readonly returnType: string,
    readonly file: string,
    readonly line: number,
    hasRest?: boolean,
  ) {
    if (hasRest) this.hasRest = true;
  }

  toString(): string {
    return `${this.returnType} ${this.declaringType}.${this.name}(${this.parameterTypes.join(", ")})`;
  }
}

export function signature(...parts: ConstructorParameters<typeof FixedSignature>): Signature {
  return new FixedSignature(...parts);
}

/** Makes the signatures of one type in one file. Each parameter is given as its name and its type; `true` follows a rest. */
export function signatures(declaringType: string, file: string) {
  return (name: string, line: number, returnType: string, ...parameters: (string | true)[]): Signature => {
    const every = (second: number): string[] =>
      parameters.filter((part, index): part is string => part !== true && index % 2 === second);
    return signature(name, declaringType, every(0), every(1), returnType, file, line, parameters.includes(true));
  };
}
