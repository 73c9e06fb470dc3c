// The text of the output: what stays first, what stays the same, and where it maps to.
import test from "ava";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { audited, built, changedFiles, FORMATS } from "../loading/setting.mjs";
import { filesUnder, Project } from "../support/project.mjs";

const KINDS = `
  export class Audit {
    note() {}
    wrap(jp: any) { return jp.proceed(); }
    keep(jp: any) { const { proceed } = jp; return proceed.call(jp); }
  }`;

const THROWERS = `export function plain(a = 1) {
  const b = a + 1;
  throw new Error("line 3");
}
export const arrow = (a: unknown) =>
  (a as any).missing.line6;
export class Orders {
  async save() {
    await 0;
    throw new Error("line 10");
  }
  *list() {
    throw new Error("line 13");
  }
  outer() {
    return [1].map((one) =>
      plain(one));
  }
}`;

const REPORTER = `
  import { arrow, Orders, plain } from "./throwers.js";
  const orders = new Orders();
  (async () => {
    for (const fail of [plain, () => arrow({}), () => orders.save(), () => orders.list().next(), () => orders.outer()]) {
      try { await fail(); } catch (error: any) { console.log([...error.stack.matchAll(/throwers\\.(\\w+):(\\d+)/g)].map((m) => m[1] + m[2]).join(" ")); }
    }
  })();`;

const ADVICE = {
  inline: ["before", "after", "afterThrowing"].map((kind) => ({ kind, method: "note" })),
  around: ["wrap", "keep"].map((method) => ({ kind: "around", method })),
};

for (const [name, advice] of Object.entries(ADVICE)) {
  test(`under ${name} advice, a stack names the original lines`, (t) => {
    const pointcut = `file("src/throwers.ts") && (execution(* *(..)) || call(* plain(..)))`;
    const project = new Project({
      files: { "src/audit.ts": KINDS, "src/throwers.ts": THROWERS, "src/main.ts": REPORTER },
      config: { aspects: [{ module: "./src/audit.ts", class: "Audit", pointcut, advice }] },
      options: { sourceMap: true },
    });
    const lines = built(project).run("dist/main.js", "--enable-source-maps", "--stack-trace-limit=100");
    const stacks = lines.map((line) => line.split(" "));
    t.deepEqual(
      stacks.map(([top]) => top),
      ["ts3", "ts6", "ts10", "ts13", "ts3"],
    );
    // The frames that weaving adds lie in the function that they belong to.
    const spans = [
      [1, 4],
      [5, 6],
      [8, 11],
      [12, 14],
    ];
    for (const [index, [first, last]] of spans.entries()) {
      const strays = stacks[index].filter(
        (frame) => !(Number(frame.slice(2)) >= first && Number(frame.slice(2)) <= last),
      );
      t.deepEqual(strays, [], lines[index]);
    }
    t.deepEqual(
      stacks[4].filter((frame) => !/^ts(?:[1-4]|1[5-8])$/.test(frame)),
      [],
      lines[4],
    );
    t.true(stacks[4].includes("ts17") && stacks[4].includes("ts16"), lines[4]);
  });
}

test("a statement of a woven body maps to its own line and column", (t) => {
  const written = audited({ files: { "src/throwers.ts": THROWERS }, options: { sourceMap: true } }).build();
  const lines = written["dist/throwers.js"].split("\n");
  const index = lines.findIndex((line) => line.includes("const b ="));
  const position = { line: index + 1, column: lines[index].indexOf("const") };
  t.like(originalPositionFor(new TraceMap(written["dist/throwers.js.map"]), position), { line: 2, column: 2 });
});

for (const [format, settings] of Object.entries(FORMATS)) {
  test(`${format}: a shebang, directives and the header comment stay first`, (t) => {
    const body = `export function f() {}\nf();`;
    const files = {
      "src/main.ts": `#!/usr/bin/env node\n"use client";\n"use other";\n${body}`,
      "src/licensed.ts": `/*! Licence */\n\n/** Of f. */\n${body}`,
      "src/attached.ts": `/** @jest-environment jsdom */\nimport "./licensed.js";\n${body}`,
      "src/elided.ts": `/*! Licence */\nimport { f as g } from "./licensed.js";\n${body}`,
      "src/apart.ts": `// Header\n\n// Imports\nimport "./licensed.js";\n${body}`,
      "src/banner.ts": `/*! Licence */\n${body}`,
      "src/documented.ts": `/** Of f. */\n${body}`,
    };
    const project = built(audited({ files, ...settings }));
    const read = (name) => project.read(`dist/${name}.js`).replace(`"use strict";\n`, "");
    t.true(read("main").startsWith(`#!/usr/bin/env node\n"use client";\n"use other";\n`), read("main"));
    t.deepEqual(project.run(), ["advice f"]);
    const headers = {
      licensed: "/*! Licence */",
      attached: "/** @jest-environment jsdom */",
      banner: "/*! Licence */",
      elided: "/*! Licence */",
      apart: "// Header",
    };
    for (const [name, header] of Object.entries(headers)) {
      const [before, ...rest] = read(name).split(header);
      t.notRegex(before, /weaver/, read(name));
      t.is(rest.length, 1);
    }
    for (const name of ["licensed", "documented"]) t.regex(read(name), /\/\*\* Of f\. \*\/\n(?:export )?function f/);
  });
}

function wovenModel() {
  return audited({
    files: filesUnder("fixtures/conformance/model", "src/"),
    pointcut: "execution(* shop..*(..)) && !target(CachedOrderService)",
    options: { declaration: true, declarationMap: true, sourceMap: true, experimentalDecorators: true },
  });
}

test("declarations do not change, nor does a file without advice", (t) => {
  const changed = changedFiles(wovenModel());
  t.true(changed.includes("dist/shop/service/PriceService.js"));
  t.deepEqual(
    changed.filter((name) => /\.d\.ts|audit\.js|Countable|main\.js/.test(name)),
    [],
  );
});

test("the output is the same wherever the project lies", (t) => {
  const [first, second] = [wovenModel(), wovenModel()];
  const written = first.build({ typeCheck: false });
  t.deepEqual(second.build(), written);
  t.false(Object.values(written).some((text) => text.includes(first.folder)));
});
