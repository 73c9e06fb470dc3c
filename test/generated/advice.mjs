// Arbitrary around advice, and functions to put it on, as source text.
import fc from "fast-check";

/** What both can use. The functions change some of it while the advice is at `proceed`. */
export const SUPPORT = `
  export const storage = new (require("node:async_hooks").AsyncLocalStorage)();
  export const context = { get store() { return storage.getStore(); } };
  export const lines: unknown[][] = [];
  export const log = (...values: unknown[]): any => (lines.push([...values, storage.getStore()]), values[1]);
  export const tick = (value?: unknown): Promise<any> => new Promise((resolve) => require("node:timers").setImmediate(resolve, value));
  export const helper = (jp: any) => jp.proceed();
  export const describe = (jp: any) => log("described", [...jp.args]);
  export const change = (args: any) => void (args[0] = 4);
  export let format: (value: unknown) => any, batch: unknown[], base: number;
  export function reassign(name: string) { format = (value) => [name, value]; batch = [name]; base = name.length; }`;

export const IMPORTS = `
  import type { Advised, ProceedingJoinPoint } from "aspect-weaver";
  import { base, batch, change, context, describe, format, helper, log, reassign, storage, tick } from "./support";`;

const one = (...texts) => fc.constantFrom(...texts);
const joined = (statement, maxLength) => fc.array(statement, { maxLength }).map((list) => list.join(" "));
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));

/** Statements that call nothing, which is all that may follow `await jp.proceed()` in advice that is split. */
const WITHOUT_CALLS = one(
  "this.count++;",
  "own += 2;",
  "this.count += own;",
  "this.seen = context.store;",
  "this.seen = { [this.label]: own };",
  "this.seen = `${base} ${jp.args.length}`;",
  "if (jp.args[0] === 2) return own;",
  "if (jp.args[0] === 3) throw this.label;",
);

const WITH_CALLS = one(
  'log("advice", this.label, own, [...jp.args]);',
  'log("other", jp.target.other(own));',
  'storage.enterWith("advice " + own++);',
  'jp.args["fill"](5);',
  "change(jp.args);",
  "describe(jp);",
  "(jp.args as any).push(6);",
  "{ const { args, signature } = jp; (args as any).length = 0; log(signature.name); }",
  'log("closure", [1].map(() => [this.label, own++]));',
  'for (const item of [1, 2]) { if (item > own) break; log("item", item); }',
  'switch (jp.args[0]) { case 0: log("zero"); break; case 2: return "two"; }',
  'try { if (jp.args[0] === 0) return "tried"; } finally { log("finally"); }',
);

/** `WAIT` stands for `await`, `yield` or nothing, as the advice's style has it. */
const UNUSUAL = one(
  'log("key", Object.keys({ [this.label]() {} }));',
  'log("key", Object.keys({ [WAIT tick("late")]() {} }));',
  'log("class", Object.keys(new (class { [this.label] = 1; })()));',
  'log("waited", WAIT tick(1)); log("other", jp.target.other(9));',
  'log("arguments", arguments.length);',
  'log("super", super.toString());',
  'log("hoisted", hoisted); var hoisted: any = own;',
  'log("function", (function (this: any) { return this; })());',
  "bump = () => ++own;",
  'log("bumped", bump?.());',
  "(jp as any).args = [7];",
  "try { WAIT jp.proceed(); } catch {}",
);

const statement = weighted([6, WITHOUT_CALLS], [6, WITH_CALLS], [1, UNUSUAL]);
const statements = weighted([2, joined(statement, 3)], [1, joined(WITHOUT_CALLS, 2)], [1, one("", "this.count++;")]);

const PROCEED = weighted(
  [24, one("WAIT jp.proceed()", "(WAIT jp.proceed()) as any")],
  [3, one("jp.proceed()")],
  [
    6,
    one(
      "format(WAIT jp.proceed())",
      "(batch.push(WAIT jp.proceed()), batch)",
      "[base, WAIT jp.proceed()]",
      "base + (WAIT jp.proceed())",
      "this.label + (WAIT jp.proceed())",
      "(own ? WAIT jp.proceed() : 0)",
      "jp.args[0] && (WAIT jp.proceed())",
      "{ [this.label]: WAIT jp.proceed() }",
      "WAIT jp.proceed([8])",
      "WAIT helper(jp)",
      'WAIT storage.run("run", () => jp.proceed())',
    ),
  ],
);

/** `@` stands for the expression that proceeds, and `#` for more statements. */
const USUAL_PLACES = one(
  "return @;",
  "const result = @; # return result;",
  "const result = @, more = own++; # return [result, more];",
  "kept = @; # return kept;",
  "@; # return own;",
  "try { return @; } finally { # }",
  "try { return @; } catch (error) { # return [error]; }",
  "try { kept = @; # } catch (error) { # throw error; } finally { # } return kept;",
  "if (jp.args[0] === 1) return @; # return 0;",
  "if (jp.args[0] === 0) { # return jp.proceed(); } const result = @; # return result;",
);

const UNUSUAL_PLACES = one(
  "try { # return @; } finally { # }",
  "if (jp.args[0]) { kept = @; # } # return kept;",
  "for (const _ of [1, 2]) { kept = @; # } return kept;",
  'for (const _ of (function* () { try { yield; } finally { log("closed"); } })()) return @;',
  "try { return @; } catch { # return @; }",
  "try { try { return @; } finally { # } } catch { return own; }",
  "this.seen = @; # return this.seen;",
  "own += @; # return own;",
  "const before = base, result = @; return [before, result];",
  "done: { if (jp.args[0] === 1) break done; return @; } # return 1;",
);

const STYLES = {
  sync: ["", "any", ""],
  async: ["async ", "Promise<any>", "await"],
  generator: ["*", "Advised", "yield"],
};

/** Gives `{ style, text }`, where the text is that of a method `advise`. */
const adviceIn = (styles) =>
  fc
    .record({
      style: one(...styles),
      before: statements,
      place: weighted([5, USUAL_PLACES], [1, UNUSUAL_PLACES]),
      proceed: PROCEED,
      more: fc.array(statements, { minLength: 3, maxLength: 3 }),
    })
    .map(({ style, before, place, proceed, more }) => {
      const [modifier, type, wait] = STYLES[style];
      let index = 0;
      const rest = place.replaceAll("#", () => more[index++]).replaceAll("@", `(${proceed})`);
      const body = `let own = 1, kept: any, bump: any; ${before} ${rest}`.replaceAll("WAIT", wait);
      return { style, text: `${modifier}advise(jp: ProceedingJoinPoint<any>): ${type} { ${body} }` };
    });

const WORK = joined(
  one(
    'log("body", x, more);',
    'storage.enterWith("body");',
    'reassign("body");',
    'log("other", this.other(0));',
    'if (x === 1) throw "failed";',
    "x += 10;",
  ),
  3,
);

const NOT_ASYNC = ["sync", "generator"];
const ANY = [...NOT_ASYNC, "async"];

/** The styles of advice that each can take. `#` stands for statements. */
const FUNCTIONS = [
  [NOT_ASYNC, "work(x: number, ...more: number[]): number { # return x; }"],
  [NOT_ASYNC, "work(x = 9, more?: number): number[] { # return [x]; }"],
  [NOT_ASYNC, "work(x: number, more?: number): void { # return tick(x) as any; }"],
  [NOT_ASYNC, "work(x: number, more?: number): number { # return arguments[0] + arguments.length; }"],
  [NOT_ASYNC, "work(x: number, more?: number): any { # return x === 2 ? tick(x) : x; }"],
  [ANY, "work(x: number, more?: number): Promise<number> { # return tick(x).then(() => { # return x; }); }"],
  [ANY, "async work(x: number, more?: number) { # return x; }"],
  [ANY, "async work(x: number, more?: number) { # return tick(x); }"],
  [ANY, "async work(x: number, ...more: number[]) { # await tick(); # return x; }"],
];

/** Gives `{ work, advice }`: the text of a method, and its advice from the outside in. */
export const advisedFunctions = fc.constantFrom(...FUNCTIONS).chain(([styles, text]) =>
  fc.record({
    work: fc.tuple(WORK, WORK).map((parts) => text.replace("#", parts[0]).replace("#", parts[1])),
    advice: weighted([4, fc.tuple(adviceIn(styles))], [1, fc.tuple(adviceIn(styles), adviceIn(styles))]),
  }),
);
