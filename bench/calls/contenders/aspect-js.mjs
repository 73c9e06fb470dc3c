// aspect.js. Its `afterMethod` runs on success only and sees a promise unsettled; its `onThrowOfMethod` swallows the error.
import { add, ASPECTS, each, FALLBACK, IMPORT_TALLIES, services, servicesOf } from "../workload.mjs";

const CALL = {
  first: "method.args[0]",
  second: "method.args[1]",
  target: "method.context",
  name: "method.name",
  result: "result",
  error: "method.exception",
};

/** Pairs of a decorator and the body of its advice. */
function hooks({ isAsync }, aspect, { kind, amount }) {
  const concern = add(aspect, amount?.(CALL) ?? "result");
  const onSuccess = isAsync
    ? ["afterMethod", `method.result = method.result.then((result) => { ${concern} return result; });`]
    : ["afterMethod", `const { result } = method; ${concern}`];
  const onFailure = ["onThrowOfMethod", `${concern} throw method.exception;`];
  const proceed = "method.complete(...method.args)";
  const leave = isAsync
    ? `return ${proceed}.then((result) => { ${concern} return result; });`
    : `const result = ${proceed}; ${concern} return result;`;
  return {
    before: [["beforeMethod", concern]],
    afterReturning: [onSuccess],
    afterThrowing: [onFailure],
    after: [onFailure, onSuccess],
    recover: [["onThrowOfMethod", `${concern} method.result = ${FALLBACK};`]],
    around: [["aroundMethod", `${add(aspect, CALL.first)} ${leave}`]],
  }[kind];
}

function writeAspect(benchCase, aspect) {
  const classes = servicesOf(aspect).map(({ name }) => name);
  const selector = `{ classNamePattern: /^(${classes.join("|")})$/, methodNamePattern: /./ }`;
  const all = benchCase.advice.flatMap((advice) => hooks(benchCase, aspect, advice));
  return `
    class ${aspect.name} {
      ${each(all, ([hook, body], index) => `@${hook}(${selector}) advice${index}({ method }) { ${body} }`)}
    }`;
}

export const aspectJs = {
  name: "aspect.js",
  title: "aspect.js",
  library: "aspect.js",
  files: (benchCase) => ({
    "aspects.ts": `
      import { afterMethod, aroundMethod, beforeMethod, onThrowOfMethod } from "aspect.js";
      ${IMPORT_TALLIES}
      ${each(ASPECTS, (aspect) => writeAspect(benchCase, aspect))}`,
    "services.ts": services(benchCase, {
      imports: `import { Advised } from "aspect.js"; import "./aspects.js";`,
      onClass: "@Advised()",
    }),
  }),
};
