import test from "ava";
import { Project } from "../support/project.mjs";
import { testDiagnostic } from "./expect.mjs";

const FILES = {
  "src/repo/Orders.ts": `export class Orders { find() {} }`,
  "src/service/Checkout.ts": `import { Orders } from "../repo/Orders";\nexport const run = () => new Orders().find();`,
  "src/api/Controller.ts": `import type { Orders } from "../repo/Orders";
export class Controller {
  show(orders: Orders) { orders.find(); [1].forEach(() => orders.find()); }
  quiet() { try { console.log(); } catch {} }
}`,
};

const rule = (severity, pointcut, message = "Go through a service.") => ({ severity, pointcut, message });
const LAYERS = "call(* repo..*.*(..)) && within(api..*)";

test("a warning stands at each match, and the output is that of an unwoven build", (t) => {
  const project = new Project({
    files: FILES,
    config: {
      declare: [
        rule("warning", LAYERS),
        rule("warning", "handler(*) || call(* console.*(..))", "Use the\nlogger."),
        rule("warning", "call(Orders.new())", "Inject it."),
        rule("warning", "execution(!async * Orders.*(..))", "Make it async."),
        rule("error", "call(* service..*(..)) && within(repo..*)", "This rule is kept."),
      ],
    },
  });
  const { output, errors, written } = project.compile();
  t.deepEqual(output.trimEnd().split("\n").sort(), [
    "src/api/Controller.ts(3,33): warning TS97050: Go through a service.",
    "src/api/Controller.ts(3,66): warning TS97050: Go through a service.",
    "src/api/Controller.ts(4,27): warning TS97050: Use the logger.",
    "src/api/Controller.ts(4,36): warning TS97050: Use the logger.",
    "src/repo/Orders.ts(1,23): warning TS97050: Make it async.",
    "src/service/Checkout.ts(2,26): warning TS97050: Inject it.",
  ]);
  t.deepEqual(errors, []);
  t.deepEqual(written, project.compile({ woven: false }).written);
});

testDiagnostic(
  "an error stops the build",
  {
    config: { declare: [rule("error", "call(* JSON.parse(..))")] },
    files: { "src/shop/service/Orders.ts": `JSON.‸parse("1");` },
  },
  "error TS97050: Go through a service.",
);

testDiagnostic(
  "a rule that needs a run-time test is refused",
  { config: JSON.stringify({ declare: [rule("warning", "args(Error)")] }).replace('"pointcut":', "$&‸") },
  /^error TS97051: A 'declare' must be decided at build time, and at shop\.service\.OrderService\.\w+ this one needs a run-time test\./,
);

testDiagnostic(
  "a misspelt method in a rule is not taken for a rule that is kept",
  { config: { declare: [rule("error", "call(* OrderService.‸cuont())")] } },
  "warning TS97012: No method or function is named 'cuont'. Did you mean 'count'?",
);

test("tspc --noEmit checks the rules", (t) => {
  const project = new Project({
    files: FILES,
    config: { declare: [rule("error", LAYERS), rule("warning", "handler(*)")] },
  });
  const { status, stdout } = project.tspc("--noEmit");
  t.not(status, 0);
  t.is(stdout.match(/Controller\.ts\(3,\d+\): error TS97050: Go through a service\./g).length, 2);
  t.regex(stdout, /Controller\.ts\(4,36\): warning TS97050/);
});
