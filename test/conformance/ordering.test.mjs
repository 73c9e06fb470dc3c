import fs from "node:fs";
import test from "ava";
import { Project } from "../support/project.mjs";

const cases = JSON.parse(fs.readFileSync(new URL("../../fixtures/conformance/ordering.json", import.meta.url), "utf8"));

const SHARED = `
  export const trace: string[] = [];
  export class AppError extends Error {}
  export class BodyError extends AppError {}
  export class OtherError extends AppError {}
  export class AdviceError extends Error {}
  export const show = (error: any) => error.constructor.name + ":" + error.message;`;

const FLAVORS = {
  sync: { work: "work(x: number): number", body: (statements) => statements, waits: "" },
  async: { work: "async work(x: number): Promise<number>", body: (statements) => statements, waits: "await" },
  "promise-returning": {
    work: "work(x: number): Promise<number>",
    body: (statements) => `return Promise.resolve().then(() => { ${statements} });`,
    waits: "await",
  },
};

function aspectSource({ kind, behaviour, catches = "unknown" }, name, waits) {
  const [parameter, detail] = {
    afterReturning: [", result: number", ",result=${result}"],
    afterThrowing: [
      `, error: ${catches === "unknown" ? catches : `shared.${catches}`}`,
      ",error=${shared.show(error)}",
    ],
  }[kind] ?? ["", ""];
  const proceed = (x) => `proceeded(${waits} jp.proceed([${x}]))`;
  const action = {
    plain: kind === "around" ? `return ${proceed("x")};` : "",
    throws: `throw new shared.AdviceError("${name}");`,
    skip: "return 7;",
    twice: `${proceed("x")}; return ${proceed("x")};`,
    catch: `try { return ${proceed("x")}; }
      catch (error) { shared.trace.push("${name}:caught(error=" + shared.show(error) + ")"); return 9; }`,
    changeArg: `return ${proceed("x + 1")};`,
    changeResult: `return ${proceed("x")} + 100;`,
  }[behaviour];
  return `
    export class ${name} {
      ${waits && kind === "around" ? "async" : ""} advise(jp: ${kind === "around" ? "Proceeding" : ""}JoinPoint${parameter}) {
        const x = jp.args[0] as number;
        const proceeded = (result: number) => (shared.trace.push("${name}:proceeded(result=" + result + ")"), result);
        shared.trace.push(\`${name}:${kind}(x=\${x}${detail})\`);
        ${action}
      }
    }`;
}

function build({ work, body, waits }) {
  const files = { "src/shared.ts": SHARED };
  const aspects = cases.flatMap((scenario, number) => {
    const ending = scenario.body === "returns" ? "return x * 2;" : 'throw new BodyError("body");';
    files[`src/work${number}.ts`] = `
      import { BodyError, trace } from "./shared";
      export class Work${number} { ${work} { ${body(`trace.push("body(x=" + x + ")"); ${ending}`)} } }`;
    files[`src/aspects${number}.ts`] = `
      import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
      import * as shared from "./shared";
      ${scenario.aspects.map((aspect, index) => aspectSource(aspect, `A${index}`, waits)).join("")}`;
    // Listed innermost first, so that only "order" can put them right.
    return scenario.aspects
      .map(({ kind }, index) => ({
        module: `./src/aspects${number}.ts`,
        class: `A${index}`,
        order: index,
        pointcut: `execution(* Work${number}.work(..))`,
        advice: [
          {
            kind,
            method: "advise",
            ...{ afterReturning: { returning: "result" }, afterThrowing: { throwing: "error" } }[kind],
          },
        ],
      }))
      .reverse();
  });
  const project = new Project({ files, config: { aspects } });
  project.build();
  return project;
}

for (const [flavorName, flavor] of Object.entries(FLAVORS)) {
  let project;
  cases.forEach((scenario, number) => {
    const stack = scenario.aspects.map(({ kind, behaviour }) => `${kind} ${behaviour}`).join(", ");
    test.serial(`${flavorName} case ${number}: ${stack}; the body ${scenario.body}`, async (t) => {
      project ??= build(flavor);
      const { trace } = project.require("dist/shared.js");
      const Work = project.require(`dist/work${number}.js`)[`Work${number}`];
      trace.length = 0;
      let outcome;
      try {
        const result = new Work().work(5);
        t.is(result instanceof Promise, flavor.waits !== "");
        outcome = { returned: await result };
      } catch (error) {
        outcome = { threw: error.constructor.name, message: error.message };
      }
      t.deepEqual({ trace, outcome }, { trace: scenario.trace, outcome: scenario.outcome });
    });
  });
}
