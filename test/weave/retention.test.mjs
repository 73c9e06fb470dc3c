import test from "ava";
import { IDLE_ADVICE, IDLE_ASPECTS } from "../support/idle-advice.mjs";
import { Project } from "../support/project.mjs";

const ADVICE = {
  ...IDLE_ADVICE,
  isolatedBefore: { kind: "before", method: "watch", mode: "isolated" },
  awaited: { kind: "before", method: "wait" },
  bound: { kind: "afterReturning", method: "take", binds: " && args(input)" },
};
const NAMES = Object.keys(ADVICE);

test("a closure that the body makes does not keep the arguments alive", (t) => {
  const functionOf = (name) =>
    `${name === "awaited" ? "async " : ""}function ${name}(input: object)${name === "awaited" ? "" : ": any"} { let count = 0; return () => count++; }`;
  const main = `${NAMES.map(functionOf).join("\n")}
    declare const gc: () => void;
    const made = [${NAMES}].map((make) => {
      const input = {};
      return { name: make.name, closure: make(input), input: new WeakRef(input) };
    });
    setTimeout(() => {
      gc();
      console.log(JSON.stringify(made.filter(({ input }) => input.deref()).map(({ name }) => name)));
    });`;
  const advice = NAMES.map((name) => {
    const { binds = "", ...keys } = ADVICE[name];
    return { ...keys, pointcut: `execution(* ${name}(..))${binds}` };
  });
  const more = "export class More extends Idle { async wait(jp: JoinPoint) {} take(input: object) {} }";
  const project = new Project({
    config: { aspects: [{ module: "./src/idle.ts", class: "More", advice }] },
    files: { "src/idle.ts": `${IDLE_ASPECTS}\n${more}`, "src/main.ts": main },
  });
  project.build();
  t.deepEqual(project.run("dist/main.js", "--expose-gc"), ["[]"]);
});
