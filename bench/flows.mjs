// What a call costs under flows, conditions and switches, against the same advice without them.
import path from "node:path";
import { assertSameWork, timePrograms } from "./calls/timing.mjs";
import { commonFiles, METHOD_COUNT, services } from "./calls/workload.mjs";
import { buildProject, inFolder, PLUGINS, tsconfig } from "./project.mjs";
import { figure, paragraphs, progress, table } from "./report.mjs";

/** In a pointcut, `methods()` are those that are timed, and `batch()` is the function that calls them all. */
const PROGRAMS = [
  { name: "unwoven", title: "No advice", profiles: ["never"] },
  { name: "plain", title: "`before` advice" },
  { name: "inside", title: "With `cflow(...)`, inside the flow", pointcut: "methods() && cflow(batch())" },
  {
    name: "starts",
    title: "With `!cflowbelow(...)`: each call starts a flow",
    pointcut: "methods() && !cflowbelow(methods())",
  },
  { name: "condition", title: "With `if()`", pointcut: "condition(*)" },
  { name: "disabled", title: "After `disableAspect`", setUp: "disableAspect(Counter);" },
  { name: "enabled", title: "After `enableAspect`", setUp: "disableAspect(Counter); enableAspect(Counter);" },
];

const CASES = [
  { name: "sync", isAsync: false },
  { name: "async", isAsync: true },
];

const aspectOf = ({ name, pointcut = "methods()", profiles = [] }) => `
  import { Aspect, Before, Pointcut } from "aspect-weaver";
  @Aspect({ profiles: ${JSON.stringify(profiles)} }) export class Counter {
    count = 0;
    @Pointcut("execution(* ${name}.Service*.*(..))") methods() {}
    @Pointcut("execution(* batch()) && within(${name}..*)") batch() {}
    @Pointcut("methods() && args(a, ..) && if()") condition(a: number) { return a >= 0; }
    @Before("${pointcut}") before() { this.count = (this.count + 1) | 0; }
  }`;

const importsOf = ({ setUp = "" }) => `
  import { disableAspect, enableAspect } from "aspect-weaver";
  import { Counter } from "./counter.js";
  ${setUp}`;

export function measure(workspace, { formats: [format], repeats = 3 }) {
  const columns = CASES.map((benchCase) => {
    progress(`flows, ${benchCase.name}`);
    const folder = path.join(workspace, "flows", benchCase.name);
    build(folder, format, benchCase);
    const timed = timePrograms(PROGRAMS, ({ name }) => path.join(folder, "dist", name, "main.js"), repeats);
    assertSameWork("flows", timed);
    return timed.map(({ nanoseconds }) => nanoseconds);
  });
  const cells = (times, index) => [`${figure(times[index])} ns`, `${figure(times[index] / times[1])}x`];
  return paragraphs(
    "## Per call, under flows, conditions and switches",
    `On the same ${METHOD_COUNT} methods, in ${format.title}. A ratio is against \`before\` advice alone. ` +
      "The first row has an aspect that its profiles leave out.",
    table(
      ["Call", ...CASES.flatMap(({ name }) => [name, "Ratio"])],
      PROGRAMS.map(({ title }, index) => [title, ...columns.flatMap((times) => cells(times, index))]),
    ),
  );
}

function build(folder, format, benchCase) {
  const sources = PROGRAMS.map((program) =>
    inFolder(`src/${program.name}`, {
      ...commonFiles(benchCase),
      "services.ts": services(benchCase, { imports: importsOf(program) }),
      "counter.ts": aspectOf(program),
    }),
  );
  buildProject(folder, {
    "package.json": { type: format.type },
    "tsconfig.json": tsconfig({ plugins: PLUGINS, noCheck: true }),
    "aspects.config.json": { unmatched: "error" },
    ...Object.assign({}, ...sources),
  });
}
