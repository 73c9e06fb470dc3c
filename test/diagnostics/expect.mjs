// A case is a project with one mistake, whose place is marked with `‸`, and the diagnostic that it must give.
import test from "ava";
import { Project } from "../support/project.mjs";

const MARK = "‸";

export const SHOP = {
  "src/shop/Order.ts": `export class Order { get total() { return 1; } } export const Audited = () => (...args: any[]) => {};`,
  "src/shop/service/Orders.ts": `import type { Order } from "../Order";
export interface Service { save(order: Order): void }
export class OrderService implements Service {
  save(order: Order) {}
  count() { return 1; }
  name() { return "a"; }
  size() { return 2; }
  async load() { return JSON.parse("1") as number; }
  quiet(value: unknown) { try { this.count(); } catch {} }
}`,
  "src/Log.ts": `export class Log { log() {} }`,
};

/** A config with one advice: `before` advice of the class `Log`, unless `advice` and `aspect` say otherwise. */
export function configWith(advice, aspect = {}) {
  return {
    aspects: [
      { module: "./src/Log.ts", class: "Log", advice: [{ kind: "before", method: "log", ...advice }], ...aspect },
    ],
  };
}

/** The project without its mark, and the mark's place as the compiler prints it. */
function unmarked({ files, config, ...settings }) {
  const all = { ...SHOP, ...(config !== undefined && { "aspects.config.json": config }), ...files };
  let place = "";
  for (const [name, content] of Object.entries(all)) {
    const text = typeof content === "string" ? content : JSON.stringify(content, undefined, 2);
    const lines = text.slice(0, text.indexOf(MARK)).split("\n");
    if (text.includes(MARK)) place = `${name}(${lines.length},${lines.at(-1).length + 1}): `;
    all[name] = text.replace(MARK, "");
  }
  // Most of a small build's time goes into the standard library.
  return { project: new Project({ options: { lib: ["es2015"] }, ...settings, files: all }), place };
}

/** `expected` is `"error TS97010: text"`, or a pattern for it. An error must fail the build and write nothing. */
export function testDiagnostic(title, settings, expected) {
  test(title, (t) => {
    const { project, place } = unmarked(settings);
    const { output, errors, written } = project.compile({ typeCheck: false });
    const lines = output.replaceAll(project.folder, "").trimEnd().split("\n");
    const line = lines.find((one) => one.startsWith(place)) ?? "";
    if (process.env.SHOW)
      console.log(
        `SHOW ${JSON.stringify([title, line.slice(place.length), lines.length > 1 || !line ? place + output : ""])}`,
      );
    if (typeof expected === "string") t.is(line, place + expected, output);
    else t.regex(line.slice(place.length), expected, output);
    t.is(lines.length, 1 + (settings.further ?? 0), output);
    const isError = line.startsWith(`${place}error`);
    t.is(errors.length > 0, isError);
    t.is(Object.keys(written).length === 0, isError);
  });
}
