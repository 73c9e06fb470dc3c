// @aspectjs/core. Each aspect selects its methods by an annotation. `AfterReturn` sees a promise unsettled.
import { add, ASPECTS, each, FALLBACK, IMPORT_TALLIES, services } from "../workload.mjs";

const CALL = {
  first: "context.args[0]",
  second: "context.args[1]",
  target: "context.instance",
  name: "context.target.propertyKey",
  result: "result",
  error: "error",
};

/** The decorator of the advice, its parameters and its body. */
function hook({ isAsync }, aspect, { kind, amount }) {
  const concern = add(aspect, amount?.(CALL) ?? "result");
  const leave = isAsync
    ? `return result.then((result) => { ${concern} return result; });`
    : `${concern} return result;`;
  return {
    before: ["Before", "context", concern],
    afterReturning: ["AfterReturn", "context, result", leave],
    afterThrowing: ["AfterThrow", "context, error", `${concern} throw error;`],
    after: ["After", "context", concern],
    recover: ["AfterThrow", "context, error", `${concern} return ${FALLBACK};`],
    around: ["Around", "context, proceed, args", `${add(aspect, "args[0]")} const result = proceed(...args); ${leave}`],
  }[kind];
}

function writeAspect(benchCase, aspect) {
  const marker = `${aspect.name}Marker`;
  const writeAdvice = (advice) => {
    const [decorator, parameters, body] = hook(benchCase, aspect, advice);
    return `@${decorator}(on.methods.withAnnotations(${marker})) ${advice.kind}(${parameters}) { ${body} }`;
  };
  return `
    export const ${marker} = annotations.create(AnnotationKind.METHOD, "${marker}");
    @Aspect() class ${aspect.name} {
      ${each(benchCase.advice, writeAdvice)}
    }
    getWeaver().enable(new ${aspect.name}());`;
}

export const aspectjsCore = {
  name: "aspectjs-core",
  title: "@aspectjs/core",
  library: "@aspectjs/core",
  files: (benchCase) => ({
    "aspects.ts": `
      import { AnnotationFactory, AnnotationKind } from "@aspectjs/common";
      import { After, AfterReturn, AfterThrow, Around, Aspect, Before, getWeaver, on } from "@aspectjs/core";
      ${IMPORT_TALLIES}
      const annotations = new AnnotationFactory("bench");
      ${each(ASPECTS, (aspect) => writeAspect(benchCase, aspect))}`,
    "services.ts": services(benchCase, {
      imports: `import * as aspects from "./aspects.js";`,
      onMethod: ({ aspect }) => `@aspects.${aspect.name}Marker()`,
    }),
  }),
};
