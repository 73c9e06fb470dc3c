// aspect-weaver: plain classes and a config, built by tspc with the plugin.
import { PLUGINS, tsconfig } from "../../project.mjs";
import { add, ASPECTS, each, FALLBACK, IMPORT_TALLIES, services, servicesOf } from "../workload.mjs";

const FIRST = "(jp.args[0] as number)";
const FROM_JOIN_POINT = { first: FIRST, second: "(jp.args[1] as number)", name: "jp.signature.name" };
const BOUND = { first: "a", second: "b", target: "service", result: "result", error: "error" };

const PARAMETERS = {
  joinPoint: "jp: JoinPoint",
  bound: "a: number, b: number, service: Service",
  afterReturning: "result: number",
  afterThrowing: "error: any",
  recover: "error: any",
};

const BINDINGS = {
  afterReturning: { returning: "result" },
  afterThrowing: { throwing: "error" },
  recover: { throwing: "error" },
};

const aroundBody = (aspect, proceed) =>
  `${add(aspect, FIRST)} const result = ${proceed}; ${add(aspect, "result")} return result;`;

/** Where the join point of an `around` that moves the body escapes to. */
const OBSERVE = `
  import type { ProceedingJoinPoint } from "aspect-weaver";
  export function observe(tally: { sum: number }, jp: ProceedingJoinPoint) {
    ${aroundBody({ tally: "tally" }, "jp.proceed()")}
  }`;

function writeAround({ isAsync }, aspect, style) {
  const head = "around(jp: ProceedingJoinPoint)";
  if (style === "escaping") return `${head} { return observe(${aspect.tally}, jp); }`;
  if (style === "branch") return `${head} { if (jp.kind) { ${aroundBody(aspect, "jp.proceed()")} } }`;
  if (style === "generator") return `*${head}: Advised { ${aroundBody(aspect, "yield jp.proceed()")} }`;
  if (isAsync) return `async ${head} { ${aroundBody(aspect, "await jp.proceed()")} }`;
  return `${head} { ${aroundBody(aspect, "jp.proceed()")} }`;
}

function writeAdvice(benchCase, aspect, { kind, style, reads, amount }) {
  if (kind === "around") return writeAround(benchCase, aspect, style);
  const concern = add(aspect, amount(reads === "joinPoint" ? FROM_JOIN_POINT : BOUND));
  const ending = kind === "recover" ? `return ${FALLBACK};` : "";
  return `${kind}(${PARAMETERS[reads ?? kind] ?? ""}) { ${concern} ${ending} }`;
}

function writeAspects(benchCase) {
  const writeAspect = (aspect) => `
    export class ${aspect.name} {
      ${each(benchCase.advice, (advice) => writeAdvice(benchCase, aspect, advice))}
    }`;
  return `
    import type { Advised, JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
    import type { Service } from "./shared.js";
    import { observe } from "./observe.js";
    ${IMPORT_TALLIES}
    ${each(ASPECTS, writeAspect)}`;
}

function configEntry(benchCase, aspect) {
  const executions = servicesOf(aspect).map(({ name }) => `execution(* ${benchCase.name}.${name}.*(..))`);
  const methods = executions.join(" || ");
  const advice = benchCase.advice.map(({ kind, reads }) => ({
    kind,
    method: kind,
    pointcut: reads === "bound" ? `(${methods}) && args(a, b) && target(service)` : methods,
    ...BINDINGS[kind],
  }));
  return { module: `./src/${benchCase.name}/aspects.ts`, class: aspect.name, advice };
}

export const woven = {
  name: "aspect-weaver",
  title: "aspect-weaver",
  files: (benchCase) => ({
    "aspects.ts": writeAspects(benchCase),
    "observe.ts": OBSERVE,
    "services.ts": services(benchCase),
  }),
  project: (cases) => ({
    "tsconfig.json": tsconfig({ plugins: PLUGINS }),
    "aspects.config.json": {
      unmatched: "error",
      aspects: cases.flatMap((benchCase) => ASPECTS.map((aspect) => configEntry(benchCase, aspect))),
    },
  }),
};
