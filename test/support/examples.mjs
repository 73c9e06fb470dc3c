import { weaveAndRun } from "./project.mjs";

const API = `
  import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Pointcut, Recover } from "aspect-weaver";
  import { aspectOf, disableAspect, enableAspect, onAdviceError, provideAspect } from "aspect-weaver";
  import type { Advised, JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
  const log = (...values: unknown[]) => console.log(values.map((value) => typeof value === "string" ? value : JSON.stringify(value)).join(" "));
  const tick = () => new Promise((resolve) => setTimeout(resolve));`;

/**
 * Weaves `aspect`, the members of an aspect class `A`, into `code`, and gives what `run` then logs. All three can use
 * the package's API, `log` and `tick`. Only `code` has join points.
 */
export function advised({ aspect, code, run, settings = "", options, esm = false }) {
  return weaveAndRun({
    files: {
      "src/aspect.ts": `${API}\n@Aspect(${settings}) export class A { ${aspect} }`,
      "src/code.ts": `${API}\n${code}`,
      "src/main.ts": `${API}
        import { A } from "./aspect.js";
        import * as code from "./code.js";
        void (async () => { ${run} })();`,
    },
    config: { include: ["src/code.ts"] },
    options,
    esm,
  });
}
