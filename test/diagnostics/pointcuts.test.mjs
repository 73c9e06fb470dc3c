import test from "ava";
import { Project } from "../support/project.mjs";
import { configWith, SHOP, testDiagnostic } from "./expect.mjs";

const on = (pointcut, more) => ({ config: { ...configWith({ pointcut }), ...more } });

const SYNTAX = {
  "execution(* *(..))‸)": "This ')' closes nothing. Remove it.",
  "execution(* *(..)‸": "Expected ')' to close 'execution(', but the pointcut ends here.",
  "within(*) && ‸": "Expected a designator such as execution(...), or a named pointcut, but the pointcut ends here.",
  "within(*) ‸within(*)": "Expected '&&', '||' or the end of the pointcut, but found 'within'.",
  "within(*) ‸& args()": "Write '&&', not '&'.",
  "execution(* *(string ‸| number))": "Write '||', not '|'.",
  "‸executon(* *(..))": "'executon' is no designator. Did you mean 'execution'?",
  "‸@anotation(Audited)": "'@anotation' is no designator. Did you mean '@annotation'?",
  "‸adviceexecution()": "The designator 'adviceexecution' is not supported. Advice is never advised.",
  "cflow(‸)": "Expected a designator such as execution(...), or a named pointcut, but found ')'.",
  "if(‸a > 1)": "'if()' takes nothing. Write the condition as the body of a @Pointcut method.",
  "execution(‸save(..))":
    "The return type is missing. A signature reads: modifiers, return type, name, parameters, as in 'public * shop..*Service.save(..)'.",
  "execution(* save‸)": "Expected '(' and the parameters, as in 'save(..)', but found ')'.",
  "execution(‸pubilc * *(..))": "'pubilc' is no modifier. Did you mean 'public'?",
  "execution(‸final * *(..))":
    "'final' is no modifier here. The modifiers are: public protected private static async generator export get set local callback.",
  "execution(* *(..) ‸throws Error)":
    "TypeScript has no 'throws' clause to match. To select by error type, use afterThrowing advice and name a typed parameter in 'throwing'.",
  "execution(* *(..)) ‸throws Error":
    "TypeScript has no 'throws' clause to match. To select by error type, use afterThrowing advice and name a typed parameter in 'throwing'.",
  "execution(* Order.‸#total())": "Write the name of a #private member without the #.",
  "execution(* *(id‸: string))": "Write the type alone, without the name of the parameter.",
  "execution(* *(string‸?))": "Leave out the '?': an optional parameter counts as its type.",
  "execution(* *(‸...))": "Write '..' for any parameters, or 'Type...' for a rest parameter.",
  "within(shop‸/service)": "Names are written with dots. To select by path, use file('glob').",
  "within((A || B)‸+)": "'+' belongs right after the name of a type, as in '(A+ || B+)' or 'A+[]'.",
  "within(shop..‸)": "Expected a name or '*' after the dot, but found ')'.",
  "args(.., string, ‸..)": "Arguments can be matched with one '..' at most.",
  "file(‸src/**)": "Expected a glob in quotes, as in file('src/**'), but found 'src'.",
  'file("a\\tb") &&\n\t‸)': "Expected a designator such as execution(...), or a named pointcut, but found ')'.",
};
for (const [pointcut, message] of Object.entries(SYNTAX)) {
  testDiagnostic(
    `syntax: ${JSON.stringify(pointcut)}`,
    on(pointcut),
    `error TS97010: Pointcut syntax error. ${message}`,
  );
}

testDiagnostic(
  "an unknown named pointcut",
  on("‸servces()", { pointcuts: { services: "within(*)" } }),
  "error TS97011: Unknown named pointcut 'servces'. Did you mean 'services'?",
);
testDiagnostic(
  "a circle of named pointcuts",
  { ...on("a()", { pointcuts: { a: "b()", b: "!‸a()" } }), further: 1 },
  "error TS97011: This named pointcut is circular: a() -> b() -> a().",
);
testDiagnostic(
  "a mistake in a named pointcut that nothing uses",
  on("within(*)", { pointcuts: { a: "‸b()" } }),
  "error TS97011: Unknown named pointcut 'b'. Define it under \"pointcuts\" in the config, or with @Pointcut.",
);
testDiagnostic(
  "arguments for a named pointcut that takes none",
  on("‸a(x)", { pointcuts: { a: "within(*)" } }),
  "error TS97011: The pointcut 'a' takes 0 arguments, not 1.",
);

const UNKNOWN = {
  "within(‸shop.servce..*)": "No type is named 'shop.servce..*'. Did you mean 'shop.service..*'?",
  "within(‸*Servce)": "No type is named '*Servce'. Did you mean '*Service'?",
  "within(‸shop.OrderService)": "No type is named 'shop.OrderService'. Did you mean 'shop.service.OrderService'?",
  "within(‸src.shop..*)": "No type is named 'src.shop..*'. Did you mean 'shop..*'?",
  "within(‸service..*)": "No type is named 'service..*'. Did you mean '*..service..*'?",
  "execution(* ‸shop.service.*(..))":
    "No type is named 'shop.service'. That is a package, and what follows it names the method. Did you mean 'shop.service.*.*'?",
  "execution(‸int *(..))": "No type is named 'int'. Did you mean 'number'?",
  "execution(* *(‸String))": "No type is named 'String'. Did you mean 'string'?",
  "execution(Promise<‸Ordr> *(..))": "No type is named 'Ordr'. Did you mean 'Order'?",
  "@annotation(‸Auditted)": "No annotation is named 'Auditted'. Did you mean 'Audited'?",
  "execution(* ‸svae(..))": "No method or function is named 'svae'. Did you mean 'save'?",
};
for (const [pointcut, message] of Object.entries(UNKNOWN)) {
  testDiagnostic(`unknown name: ${pointcut}`, on(`execution(* count()) || ${pointcut}`), `warning TS97012: ${message}`);
}

const UNMATCHED = {
  "execution(* OrderService.svae(..))": "Did you mean 'save' for 'svae'?",
  "execution(* cuont*(..))": "Did you mean 'count*' for 'cuont*'?",
  "execution(* save(string))": "'void shop.service.OrderService.save(Order)' has other parameters.",
  "execution(number OrderService.load())":
    "'Promise<number> shop.service.OrderService.load()' has another return type.",
  "execution(static * save(..))": "'void shop.service.OrderService.save(Order)' has other modifiers.",
  "execution(* Order.total())": "shop.Order.total matches only with the modifier 'get'.",
  "execution(* Order.new(..))": "A constructor pattern has no return type: execution(Type.new(..)).",
  "execution(* Map.get(..))": "Map belongs to a library, which is not woven. Use call(...).",
  "call(* JSON.prase(..))": "Did you mean 'parse' for 'prase'?",
  "within(Service)": "No code is written in an interface. For its classes, write within(Service+).",
  "withincode(* quiet(..))": "withincode selects calls and handlers: add '&& call(...)' or '&& handler(...)'.",
  "file('shop/**')": "No woven file matches 'shop/**'. Globs start from the config's folder.",
};
for (const [pointcut, hint] of Object.entries(UNMATCHED)) {
  const config = JSON.stringify(configWith({ pointcut })).replace('"pointcut":', "$&‸");
  const expected = `warning TS97013: The advice Log.log matches nothing: no join point fits '${pointcut}'. ${hint}`;
  testDiagnostic(`matches nothing: ${pointcut}`, { config }, expected);
}

const LIBRARIES = {
  "node_modules/orm/package.json": { name: "orm", types: "index.d.ts" },
  "node_modules/orm/index.d.ts": "export class Repository { store(): void } export interface Link { query(): void }",
  "node_modules/@acme/unused/package.json": { name: "@acme/unused" },
  "src/Orders.ts": `import { Repository } from "orm"; export class OrderRepository extends Repository {}`,
};
const NOT_WOVEN = "belongs to a library, which is not woven. Use call(...).";

test("a pointcut on a library's code says that libraries are not woven", (t) => {
  const alone = {
    "execution(* Repository+.store(..))": "orm.Repository",
    "execution(* orm..Repo*.*(..))": "orm.Repository",
    "execution(* Link.query(..))": "orm.Link",
    "execution(* OrderRepository.store(..))": "The inherited orm.Repository.store",
    "within(Repository)": "orm.Repository",
  };
  const inBranch = {
    "execution(* Repository.store(..))": "TS97019: orm.Repository",
    "execution(* orm.lib.Repository.store(..))": "TS97012: 'orm.lib.Repository'",
    "execution(* acme.unused.Client.send(..))": "TS97012: 'acme.unused.Client'",
    "execution(* fs.readFile(..))": "TS97012: 'fs'",
  };
  const pointcuts = [...Object.keys(alone), ...Object.keys(inBranch).map((one) => `execution(* count()) || ${one}`)];
  const advice = pointcuts.map((pointcut) => ({ kind: "before", method: "log", pointcut }));
  const project = new Project({ files: { ...SHOP, ...LIBRARIES }, config: configWith({}, { advice }) });
  t.deepEqual(
    project
      .compile({ typeCheck: false })
      .output.match(/TS97.*/g)
      .sort(),
    [
      ...Object.entries(alone).map(
        ([pointcut, name]) =>
          `TS97013: The advice Log.log matches nothing: no join point fits '${pointcut}'. ${name} ${NOT_WOVEN}`,
      ),
      ...Object.values(inBranch).map((start) => `${start} ${NOT_WOVEN}`),
    ].sort(),
  );
});

testDiagnostic(
  "a glob that matches no file, which is no error for a config that used to build",
  on("execution(* count()) || ‸file('src/shop/servise/**')", { unmatched: "error" }),
  "warning TS97019: The glob 'src/shop/servise/**' matches no file. Did you mean 'service'?",
);
testDiagnostic(
  "a glob in a rule that matches no file",
  {
    config: { declare: [{ severity: "error", pointcut: "call(* *(..)) && ‸file('**/*.routes.ts')", message: "No." }] },
  },
  "warning TS97019: The glob '**/*.routes.ts' matches no file. Globs start from the config's folder.",
);

test("a glob may be about files that this build does not compile", (t) => {
  const config = configWith({ pointcut: "execution(* count()) && !file('**/*.test.ts') && !file('tools/**')" });
  const files = { ...SHOP, "test/orders.test.ts": "", "tools/seed.ts": "" };
  t.is(new Project({ files, config }).compile({ typeCheck: false }).output, "");
});

testDiagnostic(
  '"unmatched": "error"',
  on("within(*) || within(‸Ordr)", { unmatched: "error" }),
  "error TS97012: No type is named 'Ordr'. Did you mean 'Order'?",
);
