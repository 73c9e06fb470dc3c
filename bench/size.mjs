// The size of the runtime in a browser bundle.
import path from "node:path";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import { buildProject, PLUGINS, tsconfig } from "./project.mjs";
import { range } from "./repeat.mjs";
import { count, paragraphs, progress, table, verdict } from "./report.mjs";

const TARGET_BYTES = 2000;
const FUNCTION_BYTES = 160;
const FUNCTIONS = 200;
const ENTRIES = ["aspect-weaver", "aspect-weaver/runtime"];

const ASPECT = `
import type { Advised, JoinPoint, ProceedingJoinPoint } from "aspect-weaver";

export class Monitoring {
  called(jp: JoinPoint) { console.log(jp.signature.toString(), jp.args); }
  returned(jp: JoinPoint, result: unknown) { console.log(jp.signature.name, result); }
  failed(jp: JoinPoint, error: RangeError) { console.error(jp.signature.name, error.message); }
  ended(jp: JoinPoint) { console.log(jp.target); }
  *time(jp: ProceedingJoinPoint): Advised {
    const start = performance.now();
    try { return yield jp.proceed(); } finally { console.log(jp.signature.name, performance.now() - start); }
  }
}`;

const MAIN = `
class Cart {
  readonly prices: number[] = [];
  add(price: number): number {
    if (price < 0) throw new RangeError("The price is negative.");
    return this.prices.push(price);
  }
  async total(): Promise<number> { return this.prices.reduce((sum, price) => sum + price, 0); }
  checkout(): Promise<string> { return this.total().then(String); }
}

export const cart = new Cart();
cart.add(3);
await cart.checkout();`;

const ADVICE = [
  { kind: "before", method: "called" },
  { kind: "afterReturning", method: "returned", returning: "result" },
  { kind: "afterThrowing", method: "failed", throwing: "error" },
  { kind: "after", method: "ended" },
  { kind: "around", method: "time" },
];

export async function measure(workspace) {
  progress("size");
  const folder = path.join(workspace, "size");
  const aspect = { module: "./src/monitoring.ts", class: "Monitoring", pointcut: "within(Cart)", advice: ADVICE };
  buildProject(folder, {
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig({ lib: ["es2022", "dom"], plugins: PLUGINS }),
    "aspects.config.json": { unmatched: "error", aspects: [aspect] },
    "src/monitoring.ts": ASPECT,
    "src/main.ts": MAIN,
  });

  const all = (await Promise.all(ENTRIES.map((entry) => exportsOf(folder, entry)))).flat();
  const typical = await sizeOf(folder, await usedBy(folder, "./dist/main.js", all));
  const whole = await sizeOf(folder, all);
  const cells = ({ minified, gzipped }) => [minified, gzipped].map((bytes) => `${count(bytes)} B`);
  return paragraphs(
    "## Size",
    [
      `Bundled for a browser by esbuild ${esbuild.version}, without the program's own code.`,
      "The typical program has advice of all five kinds on a plain, an async and a promise-returning method.",
    ].join("\n"),
    table(
      ["Runtime", "Minified", "Gzipped", "Target"],
      [
        [
          "What a typical program pulls in",
          ...cells(typical),
          `≤ ${count(TARGET_BYTES)} B: ${verdict(typical.gzipped <= TARGET_BYTES)}`,
        ],
        ["Every export of both entries", ...cells(whole), "none"],
      ],
    ),
    await measureFunctions(workspace),
  );
}

/** What `timing` adds to the bundle for each function, where all are used and where one is. */
async function measureFunctions(workspace) {
  const bytesOf = async (functions, plugins) => {
    const folder = path.join(workspace, `size-${functions}-${plugins.length}`);
    const write = (index) =>
      `export function price${index}(id: number, name: string) { return id * ${index} + name.length; }`;
    buildProject(folder, {
      "package.json": { type: "module" },
      "tsconfig.json": tsconfig({ plugins }),
      "aspects.config.json": { aspects: [{ use: "timing", pointcut: "execution(* *(..))" }] },
      "src/shop/prices.ts": range(functions).map(write).join("\n"),
    });
    const sizeWith = async (names) =>
      (await bundle(folder, `export ${names} from "./dist/shop/prices.js";`)).text.length;
    return { all: await sizeWith("*"), one: await sizeWith("{ price0 }") };
  };
  const [few, many] = [1, 1 + FUNCTIONS];
  const growth = async (plugins) => {
    const [small, large] = [await bytesOf(few, plugins), await bytesOf(many, plugins)];
    return (use) => (large[use] - small[use]) / FUNCTIONS;
  };
  const [woven, plain] = [await growth(PLUGINS), await growth([])];
  const row = (title, use, bound) => {
    const bytes = Math.round(woven(use) - plain(use));
    return [title, `${count(bytes)} B`, `≤ ${bound} B: ${verdict(bytes <= bound)}`];
  };
  return table(
    ["A function with two parameters, under `timing`", "Minified", "Target"],
    [row("Adds, if it is used", "all", FUNCTION_BYTES), row("Leaves, if it is not", "one", 0)],
  );
}

async function bundle(folder, contents, plugins = []) {
  const { outputFiles, metafile } = await esbuild.build({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    target: "es2022",
    write: false,
    logLevel: "error",
    metafile: true,
    plugins,
  });
  return { text: outputFiles[0].text, exports: Object.values(metafile.outputs)[0].exports };
}

async function exportsOf(folder, entry) {
  const { exports } = await bundle(folder, `export * from "${entry}";`);
  return exports.map((name) => ({ entry, name }));
}

/** Bundles the program with a marker in place of each export, and sees which markers are left. */
async function usedBy(folder, main, exports) {
  const marker = ({ entry, name }) => `<${entry} ${name}>`;
  const stub = (entry) =>
    exports
      .filter((item) => item.entry === entry)
      .map((item) => `export function ${item.name}() { return "${marker(item)}"; }`)
      .join("\n");
  const setup = (build) => {
    build.onResolve({ filter: /^aspect-weaver(\/runtime)?$/ }, (request) => ({
      path: request.path,
      namespace: "stub",
    }));
    build.onLoad({ filter: /./, namespace: "stub" }, (request) => ({ contents: stub(request.path) }));
  };
  const { text } = await bundle(folder, `import "${main}";`, [{ name: "markers", setup }]);
  return exports.filter((item) => text.includes(marker(item)));
}

async function sizeOf(folder, exports) {
  const imports = exports.map(({ entry, name }, index) => `import { ${name} as used${index} } from "${entry}";`);
  const use = `use(${exports.map((_, index) => `used${index}`).join()});`;
  const { text } = await bundle(folder, [...imports, use].join("\n"));
  return { minified: Buffer.byteLength(text), gzipped: gzipSync(text, { level: 9 }).length };
}
