// Random import graphs that load from any entry when unwoven, as source files and as what to expect of them.
import fc from "fast-check";

const subsetOf = (count, maxLength) => fc.uniqueArray(fc.nat(count - 1), { maxLength });

/** Modules by number. The first few are aspects, and each advises some modules, which may be its own. */
export const graphs = fc
  .record({ size: fc.integer({ min: 3, max: 8 }), aspects: fc.integer({ min: 1, max: 3 }), cyclic: fc.boolean() })
  .chain(({ size, aspects, cyclic }) => {
    const module = fc.record({
      imports: subsetOf(size, 3),
      use: fc.constantFrom("nothing", "nothing", "constructs", "calls", "relays"),
    });
    const aspect = fc.record({ advises: subsetOf(size, 4), kind: fc.constantFrom("class", "functions") });
    const exactly = (length, item) => fc.array(item, { minLength: length, maxLength: length });
    const ranks = fc.shuffledSubarray([...Array(size).keys()], { minLength: size });
    return fc.tuple(exactly(size, module), exactly(aspects, aspect), ranks).map(([modules, all, rank]) => ({
      modules: modules.map(({ imports, use }, from) => ({
        imports: imports.filter((to) => (cyclic ? to !== from : rank[to] > rank[from])),
        use,
      })),
      // A module of advice functions has no join points.
      aspects: all.map(({ advises, kind }) => ({
        kind,
        advises: advises.filter((index) => all[index]?.kind !== "functions"),
      })),
    }));
  });

function reachable(start, successors) {
  const found = new Set([start]);
  for (const index of found) for (const next of successors(index)) found.add(next);
  return found;
}

export const importedBy = ({ modules }, start) => reachable(start, (index) => modules[index].imports);

export const advisersOf = ({ aspects }, index) => [...aspects.keys()].filter((a) => aspects[a].advises.includes(index));

/** All that an aspect can be waiting for: its imports, their aspects, and so on. */
export const awaitedBy = (graph, aspect) =>
  reachable(aspect, (index) => [...graph.modules[index].imports, ...advisersOf(graph, index)]);

/** `extensionOf` gives "m" or "c", for a module's .mts or .cts. */
export function sourceOf(graph, index, extensionOf) {
  const { imports, use } = graph.modules[index];
  const outsideCycle = imports.filter((to) => !importedBy(graph, to).has(index));
  // Only among ES modules can a function use its file's imports before they have run.
  const onlyEsm = graph.modules.every((_, other) => extensionOf(other) === "m");
  const calls = (name) => imports.map((to) => `trace("from ${index}"); ${name}${to}();`).join("\n");
  const uses = {
    nothing: "",
    constructs: outsideCycle.map((to) => `new Class${to}();`).join("\n"),
    calls: calls("work"),
    relays: calls(onlyEsm ? "relay" : "work"),
  };
  const readsImports = `[${imports.map((to) => `Class${to}.name`)}]`;
  const advice = `advise(jp: any) { ${readsImports}; trace("advice ${index}"); }`;
  const aspect = { class: `export class Aspect { ${advice} }`, functions: `export function ${advice}` };
  return `
    ${imports.map((to) => `import { Class${to}, relay${to}, work${to} } from "./m${to}.${extensionOf(to)}js";`).join("\n")}
    export class Class${index} {}
    export function work${index}() { trace("work ${index}"); }
    export function relay${index}() { ${imports.map((to) => `work${to}();`).join(" ")} }
    ${aspect[graph.aspects[index]?.kind] ?? ""}
    trace("run ${index}");
    ${uses[use]}
    trace("done ${index}");`;
}

export function aspectEntries({ aspects }, folder, extensionOf) {
  return aspects.flatMap(({ advises, kind }, index) => {
    if (advises.length === 0) return [];
    const pointcut = advises.map((target) => `execution(* ${folder}.m${target}.work*())`).join(" || ");
    return {
      module: `./src/${folder}/m${index}.${extensionOf(index)}ts`,
      ...(kind === "class" && { class: "Aspect" }),
      advice: [{ kind: "before", method: "advise", pointcut }],
    };
  });
}
