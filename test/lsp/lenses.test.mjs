import test from "ava";
import { json } from "../cli/command-line.mjs";
import { CONFIG, GUARD, SERVICE, share, shop } from "./session.mjs";

const project = shop();
const client = share(test, project, [SERVICE, CONFIG, GUARD], {
  capabilities: {
    window: { showDocument: { support: true } },
    textDocument: { hover: { contentFormat: ["markdown"] } },
  },
});

const IN_SERVICE = [
  "save | before Guard.check → before Logging.enter → after Logging.leave",
  "find | around Timing.time → before Logging.enter → afterReturning Logging.found → after Logging.leave → after Timing.done",
  "close | before Logging.enter → after Logging.leave",
];

const IN_CONFIG = [
  '"execution(public * shop.*Service.*(..))" | 3 join points',
  '"services()" | 3 join points',
  '"leave" | 3 join points',
  '"@annotation(Audited)" | 1 join point',
  '"enter" | 3 join points',
  '"execution(* find(..))" | 1 join point',
  '"done" | 1 join point',
  '"time" | 1 join point',
];

const commandAt = async (name, index) => (await client.request("codeLens", name))[index].command;
const described = (locations) => locations.map((location) => client.describe(location));
const hover = async (name, text) =>
  (await client.request("hover", name, { position: client.at(name, text, 1) }))?.contents.value;

test.serial("a function's lens has its advice in the order that `list` gives", async (t) => {
  t.deepEqual(await client.lenses(SERVICE), IN_SERVICE);
  const chainOf = (advice) => advice.map(({ kind, aspect, method }) => `${kind} ${aspect}.${method}`).join(" → ");
  const listed = json(project.folder, ["list"]).joinPoints.map(({ name, advice }) => `${name} | ${chainOf(advice)}`);
  t.deepEqual(listed, IN_SERVICE);
});

test.serial("pointcuts and advice have their number of join points, in the config and in code", async (t) => {
  t.deepEqual(await client.lenses(CONFIG), IN_CONFIG);
  t.deepEqual(await client.lenses(GUARD), [
    '"execution(* save(..))" | 1 join point',
    '@Before("saving() && within(OrderService)") | 1 join point',
  ]);
  client.open("src/aspects.ts");
  t.teardown(() => client.close("src/aspects.ts"));
  t.deepEqual(await client.lenses("src/aspects.ts"), [
    "enter | 3 join points",
    "leave | 3 join points",
    "found | 1 join point",
    "time | 1 join point",
    "done | 1 join point",
  ]);
});

test.serial("a lens carries its locations, and definition and references give the same", async (t) => {
  const [uri, position, locations] = (await commandAt(SERVICE, 0)).arguments;
  t.deepEqual([uri, position], [client.uri(SERVICE), client.at(SERVICE, "save(")]);
  t.deepEqual(described(locations), ["src/Guard.ts: check", "src/aspects.ts: enter", "src/aspects.ts: leave"]);
  t.deepEqual(await client.request("definition", SERVICE, { position }), locations);

  const selected = await client.request("references", CONFIG, { position: client.at(CONFIG, "shop.*") });
  t.deepEqual(described(selected), [`${SERVICE}: save`, `${SERVICE}: find`, `${SERVICE}: close`]);
  t.deepEqual((await commandAt(CONFIG, 0)).arguments[2], selected);
  t.deepEqual(await client.request("definition", SERVICE, { position: client.at(SERVICE, "label") }), []);
});

test.serial("the server runs a lens's command: it shows one location, and asks which of several", async (t) => {
  const run = async (command) => {
    await client.connection.sendRequest("workspace/executeCommand", command);
    const { uri, selection } = client.heard.findLast(({ method }) => method === "window/showDocument").params;
    return client.describe({ uri, range: selection });
  };
  client.replies["window/showMessageRequest"] = ({ actions }) => ({ title: actions[2].title });
  t.is(await run(await commandAt(GUARD, 0)), `${SERVICE}: save`);
  t.is(await run(await commandAt(SERVICE, 0)), "src/aspects.ts: leave");
});

test.serial("lenses follow unsaved text, and go back to the disk's when it is closed", async (t) => {
  client.edit(SERVICE, "private check", "check");
  t.is((await client.lenses(SERVICE))[1], "check | before Logging.enter → after Logging.leave");
  t.is((await client.lenses(CONFIG))[1], '"services()" | 4 join points');
  client.edit(CONFIG, "execution(* find(..))", "execution(* close())");
  t.regex((await client.lenses(SERVICE))[3], /^close \| around Timing.time/);
  client.close(SERVICE);
  t.is((await client.lenses(CONFIG))[1], '"services()" | 3 join points');
});

test.serial("calls, handlers, run-time tests, ready-made aspects, declare and bound names", async (t) => {
  const config = {
    pointcuts: { keyed: "execution(* find(..)) && args(order)" },
    aspects: [
      { use: "timing", pointcut: "call(* check(..)) || execution(* close())" },
      {
        module: "./src/aspects.ts",
        class: "Logging",
        advice: [
          { kind: "before", method: "found", pointcut: "keyed()" },
          { kind: "before", method: "any", pointcut: "handler(*)" },
        ],
      },
    ],
    declare: [{ severity: "warning", pointcut: "execution(* round(..))", message: "No." }],
  };
  client.edit(CONFIG, client.text(CONFIG), JSON.stringify(config));
  const lenses = await client.lenses(SERVICE);
  t.regex(lenses[1], /^check \| call: around Timing\.\w+$/);
  t.deepEqual(lenses.slice(2, 4), ["find | before Logging.found (if)", "catch | handler: before Logging.any"]);
  t.deepEqual(described((await commandAt(SERVICE, 1)).arguments[2]), [`${CONFIG}: "timing"`]);
  t.deepEqual(
    (await client.lenses(CONFIG)).map((lens) => lens.split(" | ").at(-1)),
    ["1 join point", "2 join points", "1 join point", "1 join point", "1 join point"],
  );
});

const MISTAKES = [
  ["the config is no JSON", CONFIG, '"aspects": [', '\n\n"aspects": [['],
  ["the config has an unknown key", CONFIG, '"exclude"', '\n"exclud"'],
  ["a class is half typed", SERVICE, "  label", "\n}  if ((label"],
  ["a comment is not closed", SERVICE, "  get size", "/*\n  get size"],
  ["a decorator's pointcut is half typed", GUARD, "within(OrderService)", "within(Ord"],
  ["an aspect is half typed", GUARD, "@Aspect(", "const x = `\n@Aspect("],
];

for (const [title, name, old, text] of MISTAKES) {
  test.serial(`the last good lenses stay, and move with the text, while ${title}`, async (t) => {
    await Promise.all([client.lenses(SERVICE), client.lenses(CONFIG)]);
    client.edit(name, old, text);
    client.edit(SERVICE, "import", "// 𝒳\n\nimport");
    t.deepEqual(await client.lenses(SERVICE), IN_SERVICE);
    t.deepEqual(await client.lenses(CONFIG), IN_CONFIG);
    t.regex(await hover(SERVICE, "save("), /may be out of date:\n {2}before Guard.check {2}src\/Guard.ts:7/);
  });
}

test.serial("the lens of a function goes with it, also while the config is broken", async (t) => {
  await client.lenses(SERVICE);
  client.edit(CONFIG, "{", "{{");
  client.edit(SERVICE, "  close(): void {\n    this.#secret();\n  }\n", "");
  t.deepEqual(await client.lenses(SERVICE), IN_SERVICE.slice(0, 2));
});

test.serial("a file that is opened while a pointcut is half typed has its lenses, and then the new ones", async (t) => {
  await client.lenses(CONFIG);
  client.close(SERVICE);
  client.edit(CONFIG, "* find(..))", "* clo");
  client.open(SERVICE);
  t.deepEqual(await client.lenses(SERVICE), IN_SERVICE);
  t.is((await client.lenses(CONFIG))[5], '"execution(* clo" | 1 join point');
  client.edit(CONFIG, "* clo", "* close())");
  t.regex((await client.lenses(SERVICE))[2], /^close \| around Timing.time/);
});

test.serial("hover gives the chain, the reasons of `why`, and a pointcut's join points", async (t) => {
  t.regex(await hover(SERVICE, "save("), /3 of 6 advice apply\.\n {2}yes {2}before +Guard.check\n/);
  t.regex(await hover(SERVICE, "check(order: "), /No advice applies\.[^]*services\(\) > execution\(public[^]*private/);
  t.regex(
    await hover(CONFIG, "services()"),
    /3 join points\n {2}shop.OrderService.save {2}src\/shop\/OrderService.ts:5\n/,
  );
  t.is(await hover(SERVICE, "label"), undefined);
});

test.serial("a name that looks like Markdown stays text in a hover", async (t) => {
  client.edit(SERVICE, "close()", '"a\\n````\\n![x](y)\\x1b"() {}\n close()');
  const lines = (await hover(SERVICE, '"a\\n')).split("\n");
  t.deepEqual([lines[0], lines.at(-1)], ["`````text", "`````"]);
  t.true(lines[1].includes("![x](y)\\x1b"));
  t.false(lines.slice(1, -1).some((line) => /^\s*`|\p{Cc}/u.test(line)));
});
