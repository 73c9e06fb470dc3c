import test from "ava";
import { Project, weaveAndRun } from "../support/project.mjs";
import { configWith, SHOP, testDiagnostic } from "./expect.mjs";

const on = (pointcut, more) => ({ config: { ...configWith({ pointcut }), ...more } });
const quoteMarked = (pointcut) => ({ config: JSON.stringify(configWith({ pointcut })).replace('"pointcut":', "$&‸") });
const nested = (depth, inner) => "(".repeat(depth) + inner + ")".repeat(depth);

/** `p0` to `p<length>`, each made from the one before. */
function chain(length, first, next) {
  const steps = Array.from({ length }, (_, index) => [`p${index + 1}`, next(`p${index}()`)]);
  return Object.fromEntries([["p0", first], ...steps]);
}

function compile(config) {
  return new Project({ files: SHOP, config }).compile({ typeCheck: false });
}

const TOO_DEEP = "error TS97004: This pointcut is nested more than 100 levels deep, which is the limit.";

testDiagnostic(
  "a pointcut over 20,000 characters",
  quoteMarked("within(*)".padEnd(20_001)),
  "error TS97004: This pointcut has 20001 characters, and the limit is 20000. Split it into named pointcuts.",
);
testDiagnostic("101 parentheses", on(nested(101, "‸within(*)")), TOO_DEEP);
testDiagnostic("101 negations", on(`${"!".repeat(101)}‸within(*)`), TOO_DEEP);
testDiagnostic("101 type arguments", on(`args(${"A<".repeat(101)}‸A${">".repeat(101)})`), TOO_DEEP);
testDiagnostic(
  "a glob whose braces multiply",
  on(`‸file('${"{a,b}".repeat(40)}')`),
  "error TS97004: The braces in this glob make more than 1000 patterns, which is the limit.",
);
testDiagnostic(
  "a glob that minimatch refuses",
  on(`‸file('${"@(".repeat(3000)}${")".repeat(3000)}')`),
  /^error TS97004: This glob is too complex: /,
);
testDiagnostic(
  "a run-time test that doubles at each step",
  {
    config: JSON.stringify({
      ...configWith({ pointcut: "p40()" }),
      pointcuts: chain(40, "args(Order)", (p) => `${p} && args(Error) || ${p} && args(Date)`),
    }).replace('"method":', "$&‸"),
  },
  /^error TS97004: The advice Log\.log needs a run-time test of more than 10000 parts, which is the limit: .*\.quiet/,
);

test("a pointcut at the limits is accepted", (t) => {
  t.is(compile(configWith({ pointcut: nested(100, "within(*)").padEnd(20_000) })).output, "");
});

test("named pointcuts that nest too deeply are refused, whichever is met first", (t) => {
  const pointcuts = chain(150, "within(*)", (p) => p);
  for (const pointcut of ["p150()", "p50() && p100() && p150()"]) {
    const { output, written } = compile({ ...configWith({ pointcut }), pointcuts });
    t.regex(output, /TS97004: Named pointcuts are nested more than 100 levels deep here/);
    t.deepEqual(written, {});
  }
});

test("deep pointcuts inside deep named pointcuts are refused before the stack runs out", (t) => {
  const pointcuts = chain(99, "within(*)", (p) => "!".repeat(100) + p);
  const { output } = compile({ ...configWith({ pointcut: "p99()" }), pointcuts });
  t.regex(output, /TS97004: Named pointcuts and their operators are nested more than 1000 levels deep/);
  t.notRegex(output, /TS97000/);
});

test("a named pointcut that is given ever more arguments is refused", (t) => {
  const steps = Array.from(
    { length: 30 },
    (_, n) => `
      @Pointcut("a${n}(x) || b${n}(x)") p${n + 1}(x: unknown) {}
      @Pointcut("p${n}(x)") a${n}(x: string) {}
      @Pointcut("p${n}(x)") b${n}(x: number) {}`,
  );
  const source = `
    import { Aspect, Before, Pointcut } from "aspect-weaver";
    class Steps { @Pointcut("args(x)") p0(x: unknown) {} ${steps.join("")} }
    @Aspect() export class Log { @Before("Steps.p30(x)") log(x: unknown) {} }`;
  const { output } = new Project({ files: { ...SHOP, "src/Log.ts": source }, config: {} }).compile({
    typeCheck: false,
  });
  t.regex(output, /TS97004: This pointcut is given more than 1000 different arguments/);
});

test("named pointcuts that double at each step, and stars that could backtrack, are answered", (t) => {
  const long = "a".repeat(200);
  const stars = `${"a*".repeat(40)}b`;
  const steps = [(p) => `${p} && ${p}`, (p) => `${p} || ${p}`, (p) => `!(!${p} || !${p})`];
  let step = 0;
  const lines = weaveAndRun({
    files: {
      "src/Log.ts": `export class Log { log(value: unknown) { console.log(value); } }`,
      [`src/${"a/".repeat(30)}${long}.ts`]: `export function ${long}(value: unknown) {}`,
      "src/main.ts": `import { ${long} } from "./${"a/".repeat(30)}${long}"; ${long}("text"); ${long}(1);`,
    },
    config: {
      ...configWith({ pointcut: "p90() && args(value) && !slow() && (call(* *(..)) || !call(* *(..)))" }),
      unmatched: "ignore",
      exclude: ["src/main.ts"],
      pointcuts: {
        ...chain(90, "args(string)", (p) => steps[step++ % steps.length](p)),
        slow: `execution(* ${stars}(..)) || within(${"a..".repeat(25)}b) || file('${"**/a/".repeat(20)}${stars}')`,
      },
    },
  });
  t.deepEqual(lines, ["text"]);
});
