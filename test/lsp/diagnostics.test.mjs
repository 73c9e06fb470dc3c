import test from "ava";
import { CONFIG, GUARD, SERVICE, share, shop } from "./session.mjs";

const client = share(test, shop(), [CONFIG, GUARD]);

const isEmpty = ({ length }) => length === 0;
const covered = (name, { range }) => client.describe({ uri: client.uri(name), range }).slice(name.length + 2);

test.serial("a mistake shows inside the pointcut as it is typed, and goes when it is fixed", async (t) => {
  client.edit(CONFIG, "execution(* find(..))", 'file(\\"**\\u002f{𝒳,*}\\") || execution(* find(..)) &&& x()');
  const [diagnostic, ...others] = await client.diagnostics(CONFIG);
  t.like(diagnostic, { severity: 1, code: 97010, source: "aspect-weaver" });
  t.deepEqual([diagnostic.range.start, others], [client.at(CONFIG, "& x()"), []]);
  client.edit(CONFIG, " &&& x()", "");
  t.deepEqual(await client.diagnostics(CONFIG, isEmpty), []);
});

test.serial("a rule of the config marks a file that is not open", async (t) => {
  const rule = { severity: "warning", pointcut: "execution(* close())", message: "Do not close." };
  client.edit(CONFIG, '"aspects"', `"declare": [${JSON.stringify(rule)}], "aspects"`);
  const [diagnostic] = await client.diagnostics(SERVICE);
  t.like(diagnostic, { severity: 2, message: "Do not close." });
  t.is(covered(SERVICE, diagnostic), "close");
  client.edit(CONFIG, "* close()", "* round(..)");
  t.deepEqual(await client.diagnostics(SERVICE, isEmpty), []);
});

/** The file, what it has, and that with a slip. The fix must bring the text back. */
const SLIPS = [
  [CONFIG, "execution(* find", "exectuion(* find"],
  [CONFIG, "@annotation(", "@anotation("],
  [CONFIG, "services()", "servces()"],
  [CONFIG, "(public *", "(pubic *"],
  [CONFIG, "shop.*Service", "shpo.*Service"],
  [CONFIG, "* find(", "* fnid("],
  [CONFIG, '"exclude"', '"exlude"'],
  [CONFIG, '"around"', '"aruond"'],
  [CONFIG, '"enter"', '"entre"'],
  [CONFIG, '"Timing"', '"Timeng"'],
  [CONFIG, '"returning": "order"', '"returning": "ordre"'],
  [CONFIG, "./src/aspects.ts", "./src/aspcets.ts"],
  [GUARD, "within(OrderService)", "within(OrderServce)"],
  [GUARD, '"saving()', '"savng()'],
  [GUARD, "* save(", "* svae("],
  [GUARD, "{ order:", "{ ordr:"],
];

async function fix(name, slip) {
  const suggests = ({ message }) => message.includes("Did you mean") && message.includes(slip);
  const diagnostic = (await client.diagnostics(name, (all) => all.some(suggests))).find(suggests);
  const ask = () =>
    client.request("codeAction", name, { range: diagnostic.range, context: { diagnostics: [diagnostic] } });
  const [action] = await ask();
  client.apply(name, action.edit.changes[client.uri(name)][0]);
  return { action, afterwards: await ask() };
}

for (const [name, right, wrong] of SLIPS) {
  test.serial(`a quick fix corrects ${wrong}`, async (t) => {
    const text = client.text(name);
    client.edit(name, right, wrong);
    const { action, afterwards } = await fix(
      name,
      wrong.match(/\w+/g).find((word) => !right.match(/\w+/g).includes(word)),
    );
    t.is(client.text(name), text);
    t.like(action, { kind: "quickfix", isPreferred: true });
    t.deepEqual(afterwards, []);
  });
}

const FIXED = [
  ["within(OrderServce+)", "OrderServce", "within(OrderService+)"],
  ["execution(* shop.save(..))", "'shop'", "execution(* shop.*.save(..))"],
  ["execution(* find(String))", "String", "execution(* find(string))"],
];

for (const [wrong, slip, right] of FIXED) {
  test.serial(`a quick fix makes ${right} of ${wrong}`, async (t) => {
    client.edit(CONFIG, "execution(* find(..))", wrong);
    await fix(CONFIG, slip);
    t.true(client.text(CONFIG).includes(`"${right}"`));
  });
}

test.serial("a quick fix corrects the pointcut where it is the parameter that is marked", async (t) => {
  client.edit(GUARD, 'within(OrderService)")\n  check()', 'args(vaule)")\n  check(jp: object, value: object)');
  await fix(GUARD, "vaule");
  t.true(client.text(GUARD).includes('args(value)")\n  check(jp: object, value: object)'));
});
