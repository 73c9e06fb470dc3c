import type { Signature } from "./types.js";

class FixedSignature implements Signature {
  constructor(
    readonly name: string,
    readonly declaringType: string,
    readonly parameterNames: readonly string[],
    readonly parameterTypes: readonly string[],
    readonly returnType: string,
    readonly file: string,
    readonly line: number,
  ) {}

  toString(): string {
    return `${this.returnType} ${this.declaringType}.${this.name}(${this.parameterTypes.join(", ")})`;
  }
}

export function signature(...parts: ConstructorParameters<typeof FixedSignature>): Signature {
  return new FixedSignature(...parts);
}
