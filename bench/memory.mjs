// Whether the ready-made logging and timing aspects keep their memory bounded.
import path from "node:path";
import { BenchError, buildProject, PLUGINS, runNode, tsconfig } from "./project.mjs";
import { count, paragraphs, progress, table, verdict } from "./report.mjs";

const CALLS = 10_000_000;
const QUICK_CALLS = 200_000;
const SAMPLES = 10;

/** Over ten million calls, a leak of one byte in each would be nine times this. */
const BOUND_KIB = 1024;

/** `seen` is an expression for the number of calls that the aspect has seen. Logging writes two records for each. */
const ASPECTS = [
  { name: "logging", imports: "", seen: "records / 2" },
  {
    name: "timing",
    imports: `import { Timing } from "aspect-weaver/aspects/timing";`,
    seen: "Timing.stats().reduce((sum, { count }) => sum + count, 0)",
  },
];

const ORDERS = `
export class Orders {
  price(id: number, customer: { name: string; password: string }): number {
    if (id % 1000 === 0) throw new Error("There is no order " + id + ".");
    return id + customer.name.length;
  }
  async ship(id: number): Promise<string> { return "parcel " + id; }
}`;

const main = ({ imports, seen }, calls) => `
import { Orders } from "./orders.js";
${imports}

let records = 0;
for (const level of ["debug", "log", "info", "warn", "error"] as const) console[level] = () => void records++;

function retainedKiB(): number {
  gc!();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1024;
}

const orders = new Orders();
const retained: number[] = [];
for (let id = 1; id <= ${calls}; id++) {
  try {
    if (id % 10 === 1) await orders.ship(id);
    else orders.price(id, { name: "customer " + id, password: "secret" });
  } catch (error) {
    if (id % 1000 !== 0) throw error;
  }
  if (id % ${calls / SAMPLES} === 0) retained.push(retainedKiB());
}
process.stdout.write(JSON.stringify({ seen: ${seen}, retained }));`;

export function measure(workspace, { quick }) {
  const calls = quick ? QUICK_CALLS : CALLS;
  const kib = (value) => `${count(value)} KiB`;
  const rows = ASPECTS.map((aspect) => {
    progress(`memory: ${aspect.name}`);
    const retained = sampleMemory(path.join(workspace, "memory", aspect.name), aspect, calls);
    const growth = Math.max(...retained) - retained[0];
    const bound = `${kib(growth)} (≤ ${kib(BOUND_KIB)}: ${verdict(growth <= BOUND_KIB)})`;
    return [aspect.name, kib(retained[0]), kib(retained.at(-1)), bound];
  });
  return paragraphs(
    "## Memory of the ready-made aspects",
    [
      `The heap and external memory that a full collection leaves, sampled ${SAMPLES} times.`,
      "Every call has other arguments, one in ten is async and one in a thousand fails. Log records are made and dropped.",
    ].join("\n"),
    table(["Aspect", `After ${count(calls / SAMPLES)} calls`, `After ${count(calls)} calls`, "Largest growth"], rows),
  );
}

function sampleMemory(folder, aspect, calls) {
  buildProject(folder, {
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig({ types: ["node"], plugins: PLUGINS }),
    "aspects.config.json": { unmatched: "error", aspects: [{ use: aspect.name, pointcut: "within(Orders)" }] },
    "src/orders.ts": ORDERS,
    "src/main.ts": main(aspect, calls),
  });
  const { seen, retained } = JSON.parse(runNode(folder, ["--expose-gc", "dist/main.js"]));
  if (seen !== calls) throw new BenchError(`The ${aspect.name} aspect saw ${seen} of ${calls} calls.`);
  return retained;
}
