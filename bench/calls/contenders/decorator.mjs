// One decorator per aspect, which replaces the method by a wrapper that holds the concern.
import { ASPECTS, each, IMPORT_TALLIES, services } from "../workload.mjs";
import { inlineConcern } from "./hand.mjs";

function writeDecorator(benchCase, aspect) {
  const [modifier, wait] = benchCase.isAsync ? ["async", "await"] : ["", ""];
  return `
    export function ${aspect.name}(_prototype: object, name: string, descriptor: PropertyDescriptor) {
      const original = descriptor.value;
      descriptor.value = ${modifier} function (this: any, a: number, b: number) {
        ${inlineConcern(benchCase, aspect, "name", `result = ${wait} original.call(this, a, b);`)}
      };
    }`;
}

export const decorator = {
  name: "decorator",
  title: "Decorator",
  files: (benchCase) => ({
    "aspects.ts": IMPORT_TALLIES + each(ASPECTS, (aspect) => writeDecorator(benchCase, aspect)),
    "services.ts": services(benchCase, {
      imports: `import * as aspects from "./aspects.js";`,
      onMethod: ({ aspect }) => `@aspects.${aspect.name}`,
    }),
  }),
};
