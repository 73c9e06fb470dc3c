// What a call costs under a ready-made aspect that has little to do.
import path from "node:path";
import { assertSameWork, timePrograms } from "../calls/timing.mjs";
import { commonFiles, GUARD, METHOD_COUNT, resultOf, services } from "../calls/workload.mjs";
import { buildProject, inFolder, PLUGINS, tsconfig } from "../project.mjs";
import { atMost, figure, paragraphs, progress, table } from "../report.mjs";

const EMPTY = `
  import type { ProceedingJoinPoint } from "aspect-weaver";
  export class Empty { around(jp: ProceedingJoinPoint) { return jp.proceed(); } }`;

const PINO = `
  import { provideAspect } from "aspect-weaver";
  import { Logging } from "aspect-weaver/aspects/logging";
  import { pino } from "pino";
  provideAspect(Logging, () => new Logging({ logger: pino({ level: "silent" }) }));`;

/** Holds every call of a batch. */
const CACHED = 2048;

const LRU = `import { LRUCache } from "lru-cache"; const cache = new LRUCache<string, number>({ max: ${CACHED} });`;

const cachedByHand = (method) => `
  const key = "${method.factor} " + a + " " + b;
  const known = cache.get(key);
  if (known !== undefined) return known;
  ${GUARD}
  const result = ${resultOf(method)};
  cache.set(key, result);
  return result;`;

const empty = {
  name: "empty",
  title: "An `around` advice that only proceeds",
  aspect: { module: "./src/empty.ts", class: "Empty", advice: [{ kind: "around", method: "around" }] },
};
const byHand = { name: "lru", title: "A hit in lru-cache, used by hand", code: { imports: LRU, body: cachedByHand } };

const tracing = {
  name: "tracing",
  title: "`tracing`, with no provider",
  aspect: { use: "tracing" },
  base: empty,
  bound: 10,
};
const cache = {
  name: "cache",
  title: "A hit in `cache`",
  aspect: { use: "cache", options: { max: CACHED } },
  base: byHand,
};

const annotated = (name, options) => ({
  imports: `import { ${name} } from "aspect-weaver/annotations";`,
  onMethod: () => `@${name}(${options})`,
});

/** An annotation should cost what its config entry does, within what two runs of one program differ by. */
const NOISE = 1.1;

/** Each is compared with `base`, and should take at most `bound` times as long. */
const PROGRAMS = [
  empty,
  {
    name: "logging",
    title: "`logging`, with pino's level off",
    aspect: { use: "logging" },
    code: { imports: PINO },
    base: empty,
    bound: 10,
  },
  tracing,
  { name: "traced", title: "The same by `@Traced`", code: annotated("Traced", ""), base: tracing, bound: NOISE },
  { name: "timing", title: "`timing`", aspect: { use: "timing" }, base: empty },
  byHand,
  cache,
  {
    name: "cacheable",
    title: "The same by `@Cacheable`",
    code: annotated("Cacheable", `{ max: ${CACHED} }`),
    base: cache,
    bound: NOISE,
  },
];

export function measureIdle(workspace, { formats, repeats = 3 }) {
  const columns = formats.map((format) => {
    progress(`ready-made aspects, ${format.name}`);
    const folder = path.join(workspace, "ready-made", format.name);
    build(folder, format);
    const timed = timePrograms(PROGRAMS, ({ name }) => path.join(folder, "dist", name, "main.js"), repeats);
    assertSameWork("ready-made aspects", timed);
    return new Map(timed.map(({ subject, nanoseconds }) => [subject, nanoseconds]));
  });
  const cells = (program, times) => [
    `${figure(times.get(program))} ns`,
    program.base ? atMost(times.get(program) / times.get(program.base), program.bound) : "",
  ];
  return paragraphs(
    "## Per call, under a ready-made aspect",
    `On the same ${METHOD_COUNT} methods. A ratio is against the nearest row above that has none, and for an annotation against its config entry.`,
    table(
      ["Call", ...formats.flatMap(({ title }) => [title, "Ratio"])],
      PROGRAMS.map((program) => [program.title, ...columns.flatMap((times) => cells(program, times))]),
    ),
  );
}

function build(folder, format) {
  const sources = PROGRAMS.map(({ name, code }) =>
    inFolder(`src/${name}`, { ...commonFiles({}), "services.ts": services({}, code) }),
  );
  const aspects = PROGRAMS.flatMap(({ name, aspect }) =>
    aspect ? { ...aspect, pointcut: `execution(* ${name}.Service*.*(..))` } : [],
  );
  buildProject(folder, {
    "package.json": { type: format.type },
    "tsconfig.json": tsconfig({ plugins: PLUGINS, noCheck: true }),
    "aspects.config.json": { extends: "aspect-weaver/presets/annotations", unmatched: "error", aspects },
    "src/empty.ts": EMPTY,
    ...Object.assign({}, ...sources),
  });
}
