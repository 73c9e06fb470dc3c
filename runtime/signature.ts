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
