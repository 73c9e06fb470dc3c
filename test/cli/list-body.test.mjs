import test from "ava";
import { Project } from "../support/project.mjs";
import { json, run } from "./command-line.mjs";

const project = new Project({
  files: {
    "src/main.ts": `import { Around, Aspect, Before, type ProceedingJoinPoint } from "aspect-weaver";
      @Aspect() export class A {
        @Before("execution(* plain())") look() {}
        @Around("execution(* stays()) || execution(* late())") once(jp: ProceedingJoinPoint) { const result = jp.proceed(); return result; }
        @Around("execution(* moves())") twice(jp: ProceedingJoinPoint) { jp.proceed(); return jp.proceed(); }
      }
      export function plain() {}
      export function stays() {}
      export function moves() {}
      export async function late() {}
      export async function retried() {}`,
  },
  config: { aspects: [{ use: "retry", pointcut: "execution(* retried())" }] },
});

test("list says where a body moves, and why", (t) => {
  const { stdout } = run(project.folder, ["list"]);
  t.deepEqual(stdout.match(/The body.*/g), [
    "The body moves: A.twice may proceed more than once.",
    "The body moves: A.once takes the function's promise without waiting for it.",
    "The body moves: Retry.retry comes from a package.",
    "The body moves into a function of its own at 3, and stays in place at all others.",
  ]);
  const { joinPoints } = json(project.folder, ["list"]);
  t.deepEqual(
    joinPoints.map(({ body }) => body?.moves),
    [undefined, false, true, true, true],
  );
});
