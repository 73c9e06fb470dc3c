// A small `vite build`, with the plugin and without.
import path from "node:path";
import { generateClasses } from "../builds/generated.mjs";
import { BenchError, inFolder, installed, installNative, readFiles } from "../project.mjs";
import { removeFolder, timeNode, tsconfig, writeProject } from "../project.mjs";
import { interleave, median } from "../repeat.mjs";
import { atMost, progress, seconds, table } from "../report.mjs";

const BOUND = 2.5;
const AREAS = 10;
const SOURCES = Object.entries(generateClasses(AREAS * 5)).filter(([name]) => /area\d\//.test(name));
const SERVICES = SOURCES.map(([name]) => name).filter((name) => name.includes("services"));

const FILES = {
  "package.json": { name: "app", type: "module" },
  "tsconfig.json": tsconfig({ module: "preserve", lib: ["es2022", "dom"], noEmit: true }),
  "aspects.config.json": {
    aspects: [
      {
        module: "./src/log.ts",
        advice: ["before", "afterReturning"].map((kind) => ({ kind, method: "log", pointcut: "bean(*Service)" })),
      },
    ],
  },
  "index.html": '<script type="module" src="/src/main.ts"></script>',
  "plain.config.js": "export default {};",
  "woven.config.js": 'import aspects from "aspect-weaver/vite";\nexport default { plugins: [aspects()] };',
  ...inFolder("src", Object.fromEntries(SOURCES)),
  "src/log.ts": `
    import type { JoinPoint } from "aspect-weaver";
    export function log(jp: JoinPoint) { console.log("advised", jp.signature.name); }`,
  "src/main.ts": SERVICES.map(
    (name, index) => `import * as area${index} from "./${name.replace(/ts$/, "js")}"; console.log(area${index});`,
  ).join("\n"),
};

const PLAIN = { config: "plain" };
const WOVEN = [
  { config: "woven", title: "No plan in the cache", forgetsPlans: true },
  { config: "woven", title: "Nothing has changed" },
];

export function measureVite(workspace, { repeats = 7 }) {
  progress("native: vite build");
  const folder = path.join(workspace, "native/vite");
  writeProject(folder, FILES);
  installNative(folder);
  build(folder, WOVEN[0]);
  const samples = interleave([PLAIN, ...WOVEN], repeats, (subject) => build(folder, subject));
  const plain = median(samples.get(PLAIN));
  const rows = WOVEN.map((subject) => {
    const time = median(samples.get(subject));
    return [subject.title, seconds(plain), seconds(time), atMost(time / plain, BOUND)];
  });
  return table([`vite build of ${SOURCES.length + 2} files`, "Without the plugin", "With it", "Ratio"], rows);
}

function build(folder, { config, forgetsPlans }) {
  const cache = path.join(folder, "node_modules/.cache/aspect-weaver");
  if (forgetsPlans) removeFolder(cache);
  const time = timeNode(folder, [installed("vite/bin/vite.js"), "build", "--config", `${config}.config.js`]);
  const isWoven = Object.values(readFiles(path.join(folder, "dist"), ".js")).some((text) => text.includes("advised"));
  if (isWoven !== (config === "woven")) throw new BenchError(`The bundle in ${folder} is not ${config}.`);
  return time;
}
