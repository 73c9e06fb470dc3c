import test from "ava";
import { CONFIG, GUARD, share, shop } from "./session.mjs";

const MARKERS = `import { defineAnnotation } from "aspect-weaver";\nexport const Retried = defineAnnotation({});\n`;
const client = share(test, shop({ files: { "src/markers.ts": MARKERS } }), [CONFIG, GUARD]);

/** Types `text` over `old`, and asks at its `|`. */
async function itemsAt(name, old, text) {
  const [before] = text.split("|");
  const offset = client.text(name).indexOf(old) + before.length;
  client.edit(name, old, text.replace("|", ""));
  return (await client.request("completion", name, { position: client.at(name, "", offset) }))?.items ?? [];
}

const IN_CONFIG = '"execution(* find(..))"';
const IN_DECORATOR = '"saving() && within(OrderService)")';

/** What is typed, some of what is offered, and some of what is not. */
const CASES = [
  ['"|"', ["execution", "@annotation", "services", "Guard.saving"], ["OrderService", "public"]],
  ['"services() && !wi|"', ["within", "withincode"], ["execution"]],
  ['"(within(A) or @a|"', ["@annotation", "@args"], ["args"]],
  ['"within(|)"', ["OrderService", "Store"], ["execution", "public", "Promise"]],
  ['"within(shop.|"', ["shop.OrderService"], ["OrderService"]],
  ['"within(shop..Ord|)"', ["OrderService", "Order"], ["Store"]],
  ['"execution(p|"', ["public", "private", "Promise"], ["Order"]],
  ['"execution(* OrderService.|"', ["OrderService.save", "OrderService.open"], ["OrderService.round"]],
  ['"execution(* file(s|))"', ["string", "Store"], ["static"]],
  ['"@annotation(|)"', ["Audited"], ["OrderService", "within"]],
  ['"execution(@Re| * *(..))"', ["Retried"], ["Audited"]],
  ['"within(Ord|', ["OrderService"], []],
];

for (const [place, name, old, end] of [
  ["the config", CONFIG, IN_CONFIG, ""],
  ["a decorator", GUARD, IN_DECORATOR, ")"],
]) {
  for (const [typed, offered, withheld] of CASES) {
    test.serial(`completion of ${typed} in ${place}`, async (t) => {
      const labels = (await itemsAt(name, old, typed + end)).map(({ label }) => label);
      t.deepEqual(
        [...offered, ...withheld].filter((label) => labels.includes(label)),
        offered,
      );
    });
  }
}

test.serial("a class's own pointcuts come first, also above a method that is not written yet", async (t) => {
  const [first] = await itemsAt(GUARD, "  check() {}\n", '  check() {}\n  @Before("|")\n');
  t.like(first, { label: "saving", detail: "execution(* save(..))", textEdit: { newText: "saving()" } });
});

test.serial("an item replaces the whole name, and adds no second pair of parentheses", async (t) => {
  const [item] = await itemsAt(CONFIG, '"services()"', '"ser|vants() && this(*)"');
  client.apply(CONFIG, item.textEdit);
  t.true(client.text(CONFIG).includes('"services() && this(*)"'));
});

const ELSEWHERE = [
  [CONFIG, '"enter"', '"e|"'],
  [CONFIG, '"services":', '"s|":'],
  [CONFIG, IN_CONFIG, `"file('s|')"`],
  [CONFIG, IN_CONFIG, '"within(A)"|'],
  [CONFIG, '"order": 1', '"options": { "pointcut": "|" }'],
  [GUARD, "check() {}", 'check() { return "|"; }'],
];

for (const [name, old, typed] of ELSEWHERE) {
  test.serial(`nothing is offered at ${typed}`, async (t) => t.deepEqual(await itemsAt(name, old, typed), []));
}
