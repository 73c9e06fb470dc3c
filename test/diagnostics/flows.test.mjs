import { configWith, testDiagnostic } from "./expect.mjs";

const on = (pointcut, aspect) => ({ config: configWith({ pointcut }, aspect) });
const SAVE = "execution(* save(..))";

testDiagnostic(
  "a flow that starts nowhere",
  { ...on(`${SAVE} && !‸cflow(execution(* lod(..)))`), further: 1 },
  /^warning TS97013: The flow 'cflow\(execution\(\* lod\(\.\.\)\)\)' starts nowhere: .*'load'/,
);

testDiagnostic(
  "a misspelt type inside a flow",
  on(`${SAVE} && cflow(execution(* load()) || within(‸OrderServise))`),
  /^warning TS97012: No type is named 'OrderServise'\. Did you mean 'OrderService'\?/,
);

testDiagnostic(
  "a flow cannot start in a constructor",
  on(`${SAVE} && ‸cflow(execution(Order.new()))`),
  "error TS97033: 'cflow(execution(Order.new()))' cannot start at shop.Order.new, which is the body of a constructor. Start it at call(Type.new(..)).",
);

testDiagnostic(
  "a flow cannot start at a catch block",
  on(`${SAVE} && ‸cflowbelow(handler(*))`),
  /^error TS97033: 'cflowbelow\(handler\(\*\)\)' cannot start at .*, which is a catch block\./,
);

testDiagnostic(
  "a rule cannot ask about a flow",
  { config: `{ "declare": [{ "severity": "error", "message": "No.", "pointcut": ‸"${SAVE} && cflow(${SAVE})" }] }` },
  /^error TS97051: /,
);

testDiagnostic(
  "a named pointcut cannot hold its own flow",
  { config: { pointcuts: { loop: "cflow(‸loop())" } } },
  /^error TS97011: This named pointcut is circular/,
);

testDiagnostic(
  "if() outside a @Pointcut",
  on(`${SAVE} && ‸if()`),
  /^error TS97034: 'if\(\)' stands for the body of a @Pointcut method, and there is none\./,
);

const inAspect = (members, settings = "") => ({
  config: {},
  files: {
    "src/A.ts": `import { Aspect, Before, Pointcut } from "aspect-weaver";
      @Aspect(${settings}) export class A { ${members} @Before("${SAVE}") a() {} }`,
  },
});

for (const [method, cause] of Object.entries({
  "p() {}": "it returns nothing",
  "async p() { return true; }": "it does not answer at once",
  "#p() { return true; }": "its name is #private or computed",
})) {
  testDiagnostic(
    `if() cannot call ${method}`,
    inAspect(`@Pointcut("${SAVE} && ‸if()") ${method}`),
    new RegExp(`^error TS97034: 'if\\(\\)' cannot call '#?p', because ${cause}\\.`),
  );
}

testDiagnostic(
  "a parameter of a condition that nothing binds",
  inAspect(`@Pointcut("${SAVE} && if()") p(‸n: number) { return n > 1; }`),
  "error TS97030: The parameter 'n' of 'p' is not bound. Bind it beside the 'if()', as in 'args(n, ..) && if()'.",
);

testDiagnostic(
  "a parameter cannot be bound under a negated flow",
  inAspect(`@Before("${SAVE} && !cflow(args(‸n))") b(n: number) {}`),
  /^error TS97030: 'n' is bound under '!'/,
);

testDiagnostic(
  "an expression is no profile",
  { config: JSON.stringify(configWith({ pointcut: SAVE }, { profiles: ["dev & eu"] })).replace('"dev', "‸$&") },
  /^error TS97003: 'dev & eu' cannot name a profile\./,
);

testDiagnostic(
  "profiles in @Aspect must be constant",
  inAspect("", "{ profiles: ‸[process.env.X] }"),
  /^error TS97023: .* must be a constant list of strings\./,
);

testDiagnostic(
  "the mistakes of an aspect that is off are reported",
  on(`${SAVE} && within(‸OrderServise)`, { profiles: ["never"] }),
  /^warning TS97012: No type is named 'OrderServise'/,
);
