import test from "ava";
import { Project } from "../support/project.mjs";

/** The diagnostics for one advice, with `spot`: the rest of the config's line from where the first one points. */
function compile(advice) {
  const project = new Project({
    config: { aspects: [{ module: "./src/advice.ts", advice: [{ kind: "before", method: "note", ...advice }] }] },
    files: {
      "src/shop/service/PriceService.ts": "export class PriceService { total(): number { return 1; } }",
      "src/advice.ts": `
        import type { ProceedingJoinPoint } from "aspect-weaver";
        export function note() {}
        export function time(jp: ProceedingJoinPoint): void { jp.proceed(); }`,
    },
  });
  const { output, written } = project.compile();
  const [, line, column] = /^aspects\.config\.json\((\d+),(\d+)\)/.exec(output);
  const lines = project.read("aspects.config.json").split("\n");
  const spot = lines[line - 1].slice(column - 1);
  return { output, spot, writesCode: Object.keys(written).length > 0 };
}

test("void around advice on a method that returns a value is a build error", (t) => {
  const { output, writesCode } = compile({ kind: "around", method: "time", pointcut: "within(PriceService)" });
  t.regex(output, /error .*advice\.time.*'void'.*PriceService\.total.*'number'/);
  t.false(writesCode);
});

test("one parenthesis too many is an error at that parenthesis", (t) => {
  const { output, spot, writesCode } = compile({ pointcut: "execution(* total())) && within(shop..*)" });
  t.regex(output, /error .*'\)'/);
  t.is(spot, ') && within(shop..*)"');
  t.false(writesCode);
});

for (const [place, pointcut] of Object.entries({
  inside: "execution(* total() throws Error)",
  after: "execution(* total()) throws Error",
})) {
  test(`a throws clause ${place} execution(...) is an error at that word, which points to throwing`, (t) => {
    const { output, spot, writesCode } = compile({ pointcut });
    t.regex(output, /error .*throwing/);
    t.regex(spot, /^throws Error/);
    t.false(writesCode);
  });
}

test("a misspelt package is reported at its name, with the right one", (t) => {
  const { output, spot } = compile({ pointcut: "execution(* shop.servcie.*.*(..))" });
  t.regex(output, /warning .*Did you mean '(shop\.)?service/);
  t.regex(spot, /^(shop\.)?servcie/);
});
