// What the accesses of a field cost under advice, against the same code without it.
import path from "node:path";
import { assertSameWork, timePrograms } from "./calls/timing.mjs";
import { commonFiles, GUARD, METHOD_COUNT, resultOf, services } from "./calls/workload.mjs";
import { buildProject, inFolder, PLUGINS, tsconfig } from "./project.mjs";
import { figure, paragraphs, progress, table } from "./report.mjs";

const COUNTER = `export class Counter { count = 0; before() { this.count = (this.count + 1) | 0; } }`;

/** Each method runs the statement, and then reads `this.offset` for its result. */
const ACCESSES = [
  { name: "read", title: "A read", statement: "" },
  { name: "write", title: "Two reads and a write", statement: "this.offset = this.offset | 0;" },
  { name: "compound", title: "A read, and `+=`", statement: "this.offset += 0;" },
  { name: "pattern", title: "A read, and a pattern", statement: "const { offset } = this;" },
];

const PROGRAMS = ACCESSES.flatMap((access) =>
  ["unwoven", "woven"].map((state) => ({ ...access, name: `${state}_${access.name}` })),
);

export function measure(workspace, { formats: [format], repeats = 3 }) {
  progress("fields");
  const folder = path.join(workspace, "fields");
  build(folder, format);
  const timed = timePrograms(PROGRAMS, ({ name }) => path.join(folder, "dist", name, "main.js"), repeats);
  assertSameWork("fields", timed);
  const rows = ACCESSES.map(({ title }, index) => {
    const [unwoven, woven] = timed.slice(2 * index).map(({ nanoseconds }) => nanoseconds);
    return [title, `${figure(unwoven)} ns`, `${figure(woven)} ns`, `${figure(woven / unwoven)}x`];
  });
  return paragraphs(
    "## Per call, under advice on fields",
    `On the same ${METHOD_COUNT} methods, in ${format.title}, with \`before\` advice at each \`get\` and \`set\`.`,
    table(["The method makes", "Unwoven", "Woven", "Ratio"], rows),
  );
}

function build(folder, format) {
  const sources = PROGRAMS.map(({ name, statement }) => {
    const body = (method) => `${GUARD} ${statement} return ${resultOf(method)};`;
    return inFolder(`src/${name}`, { ...commonFiles({}), "services.ts": services({}, { body }) });
  });
  const pointcut = "(get(* offset) || set(* offset)) && within(woven_*.Service*)";
  const advice = [{ kind: "before", method: "before", pointcut }];
  buildProject(folder, {
    "package.json": { type: format.type },
    "tsconfig.json": tsconfig({ plugins: PLUGINS, noCheck: true }),
    "aspects.config.json": { unmatched: "error", aspects: [{ module: "./src/counter.ts", class: "Counter", advice }] },
    "src/counter.ts": COUNTER,
    ...Object.assign({}, ...sources),
  });
}
