// The program that every contender advises: classes of small methods, shared out among the aspects.
import { range } from "../repeat.mjs";

const METHOD_NAMES = ["add", "scale", "convert", "reconcile"];
const ROUNDS = 32;

export const ASPECTS = range(4).map((index) => ({ name: `Aspect${index}`, tally: `tally${index}` }));

export const SERVICES = range(8).map((index) => {
  const aspect = ASPECTS[index % ASPECTS.length];
  const methods = METHOD_NAMES.map((name, place) => ({
    name,
    aspect,
    factor: 2 + index * METHOD_NAMES.length + place,
  }));
  return { name: `Service${index}`, instance: `service${index}`, aspect, methods };
});

export const METHOD_COUNT = SERVICES.length * METHOD_NAMES.length;

export const servicesOf = (aspect) => SERVICES.filter((service) => service.aspect === aspect);

/** The text that `write` gives for each item, one below the other. */
export const each = (items, write) => items.map(write).join("\n");

/** The statement that is the whole concern. */
export const add = ({ tally }, amount) => `${tally}.sum = (${tally}.sum + ${amount}) | 0;`;

const TALLIES = ASPECTS.map(({ tally }) => tally).join(", ");

/** As constants of the module: a concern that is as cheap as can be hides none of the cost of advising. */
export const IMPORT_TALLIES = `import * as shared from "./shared.js"; const { ${TALLIES} } = shared;`;

/** What `recover` advice returns. */
export const FALLBACK = "-1";

export const GUARD = "if (a < 0) throw new Failure(b);";

export const resultOf = ({ factor }) => `(a * ${factor} + b + this.offset) | 0`;

const plainBody = (method) => `${GUARD} return ${resultOf(method)};`;

/** The text of services.ts. */
export function services({ isAsync }, { imports = "", onClass = "", onMethod = () => "", body = plainBody } = {}) {
  const [modifier, type] = isAsync ? ["async ", "Promise<number>"] : ["", "number"];
  const writeMethod = (method) =>
    `${onMethod(method)} ${modifier}${method.name}(a: number, b: number): ${type} { ${body(method)} }`;
  const writeClass = ({ name, methods }, index) => `
    ${onClass} export class ${name} implements Service {
      offset = ${index};
      ${each(methods, writeMethod)}
    }`;
  return `import { Failure, type Service } from "./shared.js";\n${imports}\n${each(SERVICES, writeClass)}`;
}

const SHARED = `
  export interface Service { offset: number; }
  export class Failure { constructor(readonly code: number) {} }
  ${each(ASPECTS, ({ tally }) => `export const ${tally} = { sum: 0 };`)}`;

/** Each method has a call site of its own, as in an application. Both functions give a checksum. */
function main({ isAsync }) {
  const [modifier, wait] = isAsync ? ["async", "await"] : ["", ""];
  const callees = SERVICES.flatMap(({ instance, methods }) => methods.map(({ name }) => `${instance}.${name}`));
  const call = (callee, first) => `sum = (sum + ${wait} ${callee}(${first}, sum & 255)) | 0;`;
  const failingCall = (callee) => `try { ${call(callee, -1)} } catch (error) { sum += (error as Failure).code + 1; }`;
  return `
    import { ${SERVICES.map(({ name }) => name).join(", ")} } from "./services.js";
    import type { Failure } from "./shared.js";
    ${IMPORT_TALLIES}

    ${each(SERVICES, ({ name, instance }) => `const ${instance} = new ${name}();`)}

    function checksum(sum: number): number {
      ${each(ASPECTS, ({ tally }) => `sum = (Math.imul(sum, 31) + ${tally}.sum) & 0x3fffffff; ${tally}.sum = 0;`)}
      return sum;
    }

    export const callsPerBatch = ${ROUNDS * METHOD_COUNT};

    export ${modifier} function batch() {
      let sum = 0;
      for (let round = 0; round < ${ROUNDS}; round++) {
        ${each(callees, (callee) => call(callee, "round"))}
      }
      return checksum(sum);
    }

    export ${modifier} function failingBatch() {
      let sum = 0;
      ${each(callees, failingCall)}
      return checksum(sum);
    }`;
}

/** The files that are the same for all contenders. */
export const commonFiles = (benchCase) => ({ "shared.ts": SHARED, "main.ts": main(benchCase) });
