import test from "ava";
import { json, run, runBin } from "./command-line.mjs";
import { configWith, orders } from "./orders.mjs";

const project = orders({ files: { "scripts/seed.ts": "export function seed() {}\n" } });
const subjects = (target, { folder } = project) => json(folder, ["why", target]).subjects;
const summary = (target, where) =>
  subjects(target, where).map(({ status, joinPoint }) =>
    [status, joinPoint?.declaringType, joinPoint?.name].join(" ").trim(),
  );

test("says for each advice whether it applies, and if not, what failed", (t) => {
  const { folder } = orders({ config: configWith("services()", { pointcut: "within(shop..*)", method: "enter" }) });
  const stdout = `src/shop/OrderService.ts:10  boolean shop.OrderService.check(Order)
  1 of 2 advice applies.
  yes  before          Logging.enter
  no   before          Logging.any
         services() > execution(public * shop.*Service.*(..))
           it is private, not public
`;
  t.deepEqual(runBin(folder, ["why", "OrderService.check"]), { status: 0, stdout, stderr: "" });
});

test("--json keeps its shape", (t) => {
  const config = `{ "pointcuts": { "open": "execution(public * *(..))" },
"aspects": [{ "module": "./src/aspects.ts", "class": "Logging", "advice": [
{ "kind": "before", "method": "any", "pointcut": "open()" }] }] }`;
  const location = { file: "src/shop/OrderService.ts", line: 10, column: 11 };
  const signature = "boolean shop.OrderService.check(Order)";
  const reason = {
    part: "modifiers",
    expected: "public",
    actual: "private",
    message: "it is private, not public",
    designator: "execution(public * *(..))",
    via: ["open"],
    location: { file: "aspects.config.json", line: 1, column: 27 },
  };
  const advice = { aspect: "Logging", method: "any", kind: "before", mode: "inline", pointcut: "open()" };
  t.deepEqual(json(orders({ config }).folder, ["why", "check"]), {
    subjects: [
      {
        status: "unadvised",
        message: "No advice applies.",
        location,
        joinPoint: { kind: "execution", declaringType: "shop.OrderService", name: "check", signature, location },
        advice: [],
        rejected: [{ ...advice, location: { file: "aspects.config.json", line: 3, column: 31 }, reasons: [reason] }],
      },
    ],
    diagnostics: [],
  });
});

const REASONS = {
  "OrderService.save": [
    ["execution(* find*(..))", "the name is save, not find*"],
    ["execution(* Order.*(..))", "it is declared in shop.OrderService, not Order"],
    ["execution(static * *(..))", "it does not have the modifier 'static'"],
    ["execution(!public * *(..))", "it has the modifier 'public', which '!public' rules out"],
    ["execution(@Audited * *(..))", "it has no annotation, not @Audited"],
    ["execution(string *(..))", "it returns void, not string"],
    ["execution(* *(string, ..))", "the parameters are (Order), not (string, ..)"],
    [
      "execution(private number *())",
      "it is public, not private",
      "it returns void, not number",
      "the parameters are (Order), not ()",
    ],
    ["execution(OrderService.new(..))", "the name is save, not new", "it is a function, not a constructor"],
    ["call(* save(..))", "it is a function, not a call"],
    ["handler(*)", "it is a function, not a catch block"],
    ["within(legacy..*)", "it is written in shop.OrderService, not legacy..*"],
    ['file("src/api/**")', "its file is src/shop/OrderService.ts, not src/api/**"],
    ["target(OldService)", "the target is shop.OrderService, not OldService"],
    ["this(OldService)", "'this' is shop.OrderService, not OldService"],
    ["args(number)", "the arguments are (Order), not (number)"],
    [{ pointcut: "args(result)", method: "text" }, "the arguments are (Order), not (string)"],
    ["@annotation(Audited)", "it has no annotation, not @Audited"],
    ["@within(Audited)", "its class has no annotation, not @Audited"],
    ["bean(*Controller)", "the target is shop.OrderService, not a bean named *Controller"],
    ["services() && !within(Base+)", "it matches within(Base+), which the '!' rules out"],
    [
      "within(Order) || (services() && args())",
      "it is written in shop.OrderService, not Order",
      "the arguments are (Order), not ()",
    ],
    [
      { pointcut: "services()", kind: "afterReturning", method: "text", returning: "result" },
      "it returns void, and the advice takes 'result: string'",
    ],
  ],
  "OrderService.size": [
    ["services()", "it is a getter, which matches only a signature with the modifier 'get'"],
    ["within(OrderService)", "it is a getter, which matches only a signature with the modifier 'get'"],
  ],
  "money.round": [["target(Order)", "it runs on no instance, so the target does not exist"]],
};

for (const [target, cases] of Object.entries(REASONS)) {
  test(`names the part of each pointcut that ${target} does not fit`, (t) => {
    const config = configWith(...cases.map(([advice]) => advice));
    const [{ rejected }] = subjects(target, orders({ config }));
    t.deepEqual(
      rejected.map(({ pointcut, reasons }) => [pointcut, ...reasons.map(({ message }) => message)]),
      cases.map(([advice, ...messages]) => [advice.pointcut ?? advice, ...messages]),
    );
  });
}

test("a named pointcut that many ways lead to is explained once", (t) => {
  const levels = Array.from({ length: 40 }, (_, level) => [`p${level + 1}`, `p${level}() || p${level}()`]);
  const config = { ...configWith("p40()"), pointcuts: { p0: "within(Base)", ...Object.fromEntries(levels) } };
  const [{ rejected }] = subjects("round", orders({ config }));
  t.is(rejected[0].reasons.length, 1);
});

test("a ready-made aspect counts once, whichever of its advice a function needs", (t) => {
  const files = {
    "src/jobs.ts": "export function now() {}\nexport async function later() {}\nexport function* never() {}",
  };
  const config = { aspects: [{ use: "validate", pointcut: "within(jobs) && !execution(generator * *(..))" }] };
  t.deepEqual(
    subjects("src/jobs.ts", orders({ files, config })).map(({ advice, rejected }) => [advice.length, rejected.length]),
    [
      [1, 0],
      [1, 0],
      [0, 1],
    ],
  );
});

test("finds a function by any end of its name", (t) => {
  t.deepEqual(summary("shop.OrderService.save(Order)"), ["advised shop.OrderService save"]);
  t.deepEqual(summary("save"), ["excluded legacy.OldService save", "advised shop.OrderService save"]);
  t.deepEqual(summary("OrderService.#secret"), ["unadvised shop.OrderService secret"]);
  t.deepEqual(summary("Order.constructor"), ["unadvised shop.Order new"]);
  t.deepEqual(summary("Base").sort(), ["unadvised shop.Base new", "unadvised shop.Base open"]);
});

test("leads from an inherited or abstract method to the one that has the body", (t) => {
  t.deepEqual(summary("OrderService.open"), ["unadvised shop.Base open"]);
  t.deepEqual(summary("Base.close"), ["noJoinPoint", "advised shop.OrderService close"]);
  t.deepEqual(summary("Store.save"), ["noJoinPoint", "advised shop.OrderService save"]);
});

test("finds a function by a line of it", (t) => {
  t.deepEqual(summary("src/shop/OrderService.ts:13"), ["advised shop.OrderService find"]);
  t.deepEqual(summary("OrderService.ts:18:7"), ["advised shop.OrderService find"]);
  t.deepEqual(summary(project.path("src/shop/money.ts")), ["unadvised shop.money round"]);
  const withCalls = orders({ config: configWith("call(* parse(..))") });
  t.deepEqual(summary("src/shop/OrderService.ts:16", withCalls).slice(0, 2), [
    "unadvised shop.OrderService find",
    "advised JSON parse",
  ]);
});

test("says where there is no join point", (t) => {
  const first = (target) => subjects(target).map(({ status, message }) => `${status}: ${message}`)[0];
  t.regex(first("src/shop/OrderService.ts:7"), /^unadvised: .*on request only: by execution\(local callback \*/);
  t.regex(first("src/shop/OrderService.ts:1"), /^noJoinPoint: .*in no function/);
  t.regex(first("src/shop/Base.ts:6"), /^noJoinPoint: .*no body/);
  t.regex(first("OrderService.label"), /^noJoinPoint: .*property/);
  t.regex(first("Logging.enter"), /^insideAspect: .*aspects are never advised/);
  t.regex(first("OldService.save"), /^excluded: .*"exclude"/);
  t.regex(first("scripts/seed.ts:1"), /^notCompiled: .*not part of the build/);
});

test("a target that names nothing is an error, with a suggestion", (t) => {
  const mistakes = [
    ["OrderService.svae", /Did you mean 'OrderService\.save'/],
    ["src/shop/monye.ts:1", /Did you mean 'src\/shop\/money\.ts'/],
    ["src/shop/money.ts:9", /there is no line 9/],
  ];
  for (const [target, message] of mistakes) {
    const { status, stdout, stderr } = run(project.folder, ["why", target]);
    t.deepEqual([status, stdout], [1, ""]);
    t.regex(stderr, message);
  }
});
