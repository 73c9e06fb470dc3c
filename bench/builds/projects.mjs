// The projects that are built. Each gives its sources and, for each of its woven variants, the advice of its aspect.
import { PEER_VERSIONS, peerFolder } from "../install.mjs";
import { inFolder, PLUGINS, readFiles, tsconfig, writeProject } from "../project.mjs";
import { count } from "../report.mjs";
import { generateClasses, POINTCUTS } from "./generated.mjs";

/** `time` and `memory` are the targets, as ratios to the plain build. */
export const VARIANTS = [
  { name: "plain", title: "No plugin" },
  { name: "every", title: "Every function", time: 1.15, memory: 1.2 },
  { name: "narrow", title: "One class", time: 1.05, memory: 1.2 },
  { name: "pointcuts", title: `${POINTCUTS.length} pointcuts`, time: 1.3, memory: 1.2 },
];

const PROBE = `
import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";

export class Probe {
  latest: unknown;
  before(jp: JoinPoint) { this.latest = jp.signature; }
  afterReturning(jp: JoinPoint) { this.latest = jp.args; }
  afterThrowing(jp: JoinPoint) { this.latest = jp.target; }
  after() { this.latest = undefined; }
  around(jp: ProceedingJoinPoint) { return (this.latest = jp.proceed()); }
}
`;

const KINDS = ["before", "afterReturning", "afterThrowing", "after", "around"];

const advise = (kind, pointcut) => ({ kind, method: kind, pointcut });

const entryAndExit = (pointcut) => [advise("before", pointcut), advise("afterReturning", pointcut)];

function published(name, { narrowClass, mend = (sources) => sources, ...settings }) {
  return {
    name,
    title: `${name} ${PEER_VERSIONS[name]}`,
    sources: () => mend(readFiles(peerFolder(`${name}/src`), ".ts")),
    advice: {
      every: entryAndExit("execution(* *(..))"),
      narrow: entryAndExit(`execution(* ${narrowClass}.*(..))`),
    },
    ...settings,
  };
}

function generated(classes, settings) {
  return {
    name: `classes-${classes}`,
    title: `${count(classes)} classes`,
    classes,
    type: "commonjs",
    sources: () => generateClasses(classes),
    advice: { pointcuts: POINTCUTS.map((pointcut, index) => advise(KINDS[index % KINDS.length], pointcut)) },
    ...settings,
  };
}

/** The entry of the UMD bundle imports the built package, and one file predates today's DOM types. */
function mendRxjs(sources) {
  const webSocket = "internal/observable/dom/WebSocketSubject.ts";
  const mended = { ...sources, [webSocket]: `// @ts-nocheck\n${sources[webSocket]}` };
  delete mended["internal/umd.ts"];
  return mended;
}

/** `native` holds the targets, as ratios to the native `tsc`. `edit` says where a function is edited, to plan again. */
export const PROJECTS = [
  published("rxjs", {
    narrowClass: "Subscriber",
    native: { narrow: 3, every: 5 },
    mend: mendRxjs,
    type: "commonjs",
    compilerOptions: { lib: ["es2022", "dom"] },
    repeats: 5,
  }),
  published("effect", {
    narrowClass: "FiberRuntime",
    native: { narrow: 2, every: 3 },
    edit: {
      file: "src/internal/core.ts",
      after: "export const isEffect = (u: unknown): u is Effect.Effect<unknown, unknown, unknown> => ",
    },
    type: "module",
    compilerOptions: { lib: ["es2022", "dom"], types: ["node"], exactOptionalPropertyTypes: true },
    repeats: 2,
    fullRunOnly: true,
  }),
  generated(1000, { repeats: 3 }),
  generated(10_000, { repeats: 2, fullRunOnly: true }),
];

/** The variants share their sources, the aspect included, and have a tsconfig each. Gives the number of lines. */
export function prepare(folder, project, transform = PLUGINS[0].transform) {
  const sources = project.sources();
  const files = { "package.json": { type: project.type }, ...inFolder("src", { ...sources, "probe.ts": PROBE }) };
  const addTsconfig = (name, plugins) => {
    files[`tsconfig.${name}.json`] = tsconfig({ ...project.compilerOptions, outDir: `dist/${name}`, plugins });
  };
  addTsconfig("plain", undefined);
  for (const [name, advice] of Object.entries(project.advice)) {
    const config = `aspects.${name}.json`;
    files[config] = { unmatched: "error", aspects: [{ module: "./src/probe.ts", class: "Probe", advice }] };
    addTsconfig(name, [{ ...PLUGINS[0], transform, config }]);
  }
  writeProject(folder, files);
  return Object.values(sources).join("").split("\n").length - 1;
}
