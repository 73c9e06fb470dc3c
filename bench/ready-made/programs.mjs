// Small programs with one class, `Orders`, which has a concern woven into it or written into it.
import { buildProject, PLUGINS, tsconfig } from "../project.mjs";

/** The business code of `place`, as an expression. */
export const RECEIPT = "(runs++, { id: order.id, total: order.total })";

/**
 * A program is `{ name, setUp, body, aspects, seen }`. `body` is that of `place`, and `aspects` are entries of the config,
 * outermost first. `seen` is a condition on `calls` and `runs`, which holds if the concern has done its work.
 */
function sourceOf({ setUp, body = `return ${RECEIPT};`, seen = "runs === calls" }) {
  return `
    import { configureAspects } from "aspect-weaver/annotations";
    ${setUp}
    let runs = 0;
    export const orderOf = (id: number) => ({
      id,
      customer: { name: "Customer " + id, password: "secret-" + id },
      items: [{ sku: "tea", count: 2 }, { sku: "cup", count: 1 }],
      total: 24.5,
    });
    type Order = ReturnType<typeof orderOf>;
    class Orders {
      async place(order: Order, note: string): Promise<{ id: number; total: number }> { ${body} }
      async work(order: Order, note: string) { return ${RECEIPT}; }
    }
    export const orders = new Orders();
    export const seen = (calls: number) => ${seen};`;
}

/** Each program ends up in `dist/<name>/main.js`. */
export function buildPrograms(folder, programs) {
  const entriesOf = ({ name, aspects = [] }) =>
    aspects.map((aspect, order) => ({ ...aspect, order, pointcut: `execution(* place(..)) && file("src/${name}/*")` }));
  buildProject(folder, {
    "package.json": { type: "commonjs" },
    "tsconfig.json": tsconfig({ plugins: PLUGINS, noCheck: true }),
    "aspects.config.json": { unmatched: "error", aspects: programs.flatMap(entriesOf) },
    ...Object.fromEntries(programs.map((program) => [`src/${program.name}/main.ts`, sourceOf(program)])),
  });
}
