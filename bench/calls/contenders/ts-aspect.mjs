// ts-aspect. Its `After` runs on success only, and its `TryCatch` swallows the error.
import { add, ASPECTS, each, FALLBACK, IMPORT_TALLIES, services } from "../workload.mjs";

const CALL = {
  first: "context.functionParams[0]",
  second: "context.functionParams[1]",
  target: "context.target",
  name: "context.methodName",
  result: "context.returnValue",
  error: "context.error",
};

/** Pairs of a member of `Advice` and the body of its aspect. */
function hooks(aspect, { kind, amount }) {
  const concern = add(aspect, amount?.(CALL) ?? CALL.result);
  return {
    before: [["Before", concern]],
    afterReturning: [["After", concern]],
    afterThrowing: [["TryCatch", `${concern} throw context.error;`]],
    after: [["TryFinally", concern]],
    recover: [["TryCatch", `${concern} context.returnValue = ${FALLBACK};`]],
    around: [
      ["Before", add(aspect, CALL.first)],
      ["After", concern],
    ],
  }[kind];
}

function files(benchCase) {
  const hooksOf = (aspect) => benchCase.advice.flatMap((advice) => hooks(aspect, advice));
  const writeAspects = (aspect) =>
    each(
      hooksOf(aspect),
      ([, body], index) => `export const ${aspect.name}_${index} = { execute(context) { ${body} } };`,
    );
  return {
    "aspects.ts": `${IMPORT_TALLIES}\n${each(ASPECTS, writeAspects)}`,
    "services.ts": services(benchCase, {
      imports: `import { Advice, UseAspect } from "ts-aspect"; import * as aspects from "./aspects.js";`,
      onMethod: ({ aspect }) =>
        each(hooksOf(aspect), ([hook], index) => `@UseAspect(Advice.${hook}, aspects.${aspect.name}_${index})`),
    }),
  };
}

export const tsAspect = { name: "ts-aspect", title: "ts-aspect", library: "ts-aspect", lacksProceed: true, files };
