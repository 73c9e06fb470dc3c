import { onAdviceError } from "aspect-weaver";
import { Timing } from "aspect-weaver/aspects/timing";
import test from "ava";
import { filesUnder } from "../support/project.mjs";
import { shopProject } from "./shop-project.mjs";

const project = shopProject();
const load = (module) => project.require(`build/shop/${module}.js`);
const log = [];
const adviceErrors = [];
let shop;

test.before(async () => {
  project.build();
  onAdviceError((error) => void adviceErrors.push(error));
  const record = (level) => (fields, message) => log.push({ level, message, ...fields });
  shop = await load("app").startShop(
    Object.fromEntries(["debug", "info", "warn", "error"].map((level) => [level, record(level)])),
  );
});
test.beforeEach(() => void (log.length = 0));
test.after.always(() => shop?.stop());

let counter = 0;

/** `id` is the request's, as the audit table and the log have it. */
async function send(method, path, body) {
  const id = `request-${++counter}`;
  const isImage = Buffer.isBuffer(body);
  const response = await fetch(shop.url + path, {
    method,
    headers: { "x-request-id": id, ...(body && { "content-type": isImage ? "image/png" : "application/json" }) },
    body: isImage ? body : JSON.stringify(body),
  });
  const isJson = response.headers.get("content-type")?.includes("json");
  return { id, status: response.status, body: isJson ? await response.json() : await response.text() };
}

const newClient = async () => (await send("POST", "/clients", { name: "Ada", email: `${counter}@example.com` })).body;
const orderFor = (client, changes) => ({ clientId: client.id, reference: `R-${++counter}`, quantity: 2, ...changes });
const allowanceOf = async (client) => (await send("GET", `/clients/${client.id}`)).body.allowance;

/** The audit rows and the records of failures of each request. */
async function records() {
  const [audit, errors] = [await shop.journal.auditRows(), log.filter(({ error }) => error)];
  return ({ id }) => ({
    audit: audit.filter(({ request }) => request === id),
    errors: errors.filter(({ requestId }) => requestId === id),
  });
}
const recordsOf = async (response) => (await records())(response);

test.serial("the business classes hold no logging, timing or try, and know no aspect", (t) => {
  const sources = Object.entries(filesUnder("fixtures/shop/shop")).filter(([name]) => /^(api|service|repo)/.test(name));
  t.is(sources.length, 6);
  for (const [name, text] of sources)
    t.notRegex(text, /\b(try|catch|finally|console|log(ger)?|performance|Date)\b|aspect/i, name);
});

test.serial("the set-up for logging and errors has under 30 lines, and the audit is the only aspect", (t) => {
  const files = filesUnder("fixtures/shop");
  t.true(files["http/errors.ts"].trimEnd().split("\n").length < 30);
  t.deepEqual(Object.keys(filesUnder("fixtures/shop/aspects")).sort(), ["AuditTrail.ts", "provide.ts"]);
});

test.serial("an order is placed, stored, logged and timed", async (t) => {
  const client = await newClient();
  const order = orderFor(client);
  Timing.reset();
  const { status, body } = await send("POST", "/orders", order);
  t.deepEqual({ status, body }, { status: 201, body: { id: body.id, ...order } });
  t.like(await send("GET", `/orders/${body.id}`), { status: 200, body });
  t.is(await allowanceOf(client), client.allowance - order.quantity);

  const logged = (event) => log.find(({ message }) => message === `shop.service.OrderService.place ${event}`);
  t.deepEqual(logged("returned").args, { order });
  t.deepEqual(logged("returned").result, body);
  t.is(typeof logged("returned").durationMs, "number");
  t.like(
    Timing.stats().find(({ method }) => method.endsWith("OrderService.place")),
    { count: 1, errors: 0 },
  );
});

test.serial("the log names requests, responses and uploads without their content, and hides addresses", async (t) => {
  const client = await newClient();
  await send("POST", "/orders", orderFor(client));
  t.is((await send("POST", "/clients", { name: "Twin", email: client.email })).status, 409);
  t.is((await send("PUT", `/clients/${client.id}/logo`, Buffer.alloc(50_000, "x"))).status, 204);

  const argsOf = (method) => log.find(({ message }) => message.endsWith(`${method} returned`)).args;
  t.regex(argsOf("OrderController.create").request, /^\[\w*Request POST \/orders\]$/);
  t.regex(argsOf("OrderController.create").reply, /^\[\w*Reply\]$/);
  t.is(argsOf("ClientService.changeLogo").image, "[Buffer 50000 bytes]");
  t.false(JSON.stringify([log, await shop.journal.auditRows()]).includes("example.com"));
});

test.serial("an audit row holds the class, the method, the arguments and the result", async (t) => {
  const order = orderFor(await newClient());
  const response = await send("POST", "/orders", order);
  const row = { request: response.id, class: "shop.service.OrderService", method: "place", args: { order } };
  t.deepEqual(await recordsOf(response), { audit: [{ ...row, result: response.body }], errors: [] });
});

test.serial("a failure is logged once, by the innermost call, at the level of its error", async (t) => {
  const response = await send("POST", "/orders", orderFor({ id: 9999 }));
  const { audit, errors } = await recordsOf(response);
  t.deepEqual(audit, []);
  t.is(errors.length, 1);
  t.like(errors[0], { level: "info", method: "shop.service.ClientService.get", args: { id: 9999 } });
  t.deepEqual(errors[0].error, { name: "NotFoundError", message: "There is no client 9999", code: "not-found" });
});

test.serial("each error is answered as the table says", async (t) => {
  const client = await newClient();
  t.like(await send("GET", "/orders/9999"), {
    status: 404,
    body: { code: "not-found", detail: "There is no order 9999" },
  });
  t.like(await send("POST", "/orders", orderFor(client, { quantity: 5000 })), {
    status: 422,
    body: { code: "over-allowance" },
  });
  for (const path of ["/orders/seven", "/clients/99999999999"]) t.is((await send("GET", path)).status, 400);
  const invalid = await send("POST", "/orders", orderFor(client, { quantity: 0 }));
  t.is(invalid.status, 400);
  t.regex(invalid.body.detail, /: order\.quantity: /);

  const twin = await send("POST", "/clients", { name: "Twin", email: client.email });
  t.deepEqual(twin.body, { status: 409, title: "Conflict", detail: "It exists already" });
});

test.serial("a failure of the database tells the client nothing, and the log all", async (t) => {
  await shop.db.query("alter table orders rename to orders_away");
  const response = await send("GET", "/orders/1");
  await shop.db.query("alter table orders_away rename to orders");
  t.deepEqual([response.status, response.body], [500, { status: 500, title: "Internal Server Error" }]);
  const { errors } = await recordsOf(response);
  t.like(errors, [{ level: "error", error: { name: "StorageError", cause: { code: "42P01" } } }]);
  t.regex(errors[0].error.stack, /\n +at /);
});

test.serial("an error that no aspect sees is logged by the handler", async (t) => {
  const response = await send("POST", "/orders", JSON.parse('{ "__proto__": {} }'));
  t.is(response.status, 400);
  t.like((await recordsOf(response)).errors, [{ message: "request failed" }]);
});

test.serial("the services throw their own class for a duplicate, also for one found at commit", async (t) => {
  const { ConflictError } = load("shop/errors");
  const clients = new (load("shop/service/ClientService").ClientService)(
    new (load("shop/repo/ClientRepository").ClientRepository)(shop.db),
  );
  const repository = new (load("shop/repo/OrderRepository").OrderRepository)(shop.db);
  const orders = new (load("shop/service/OrderService").OrderService)(repository, clients);
  const client = await newClient();
  const order = orderFor(client);
  await orders.place(order);

  const inStatement = await t.throwsAsync(clients.register(client), { instanceOf: ConflictError });
  t.like(inStatement.cause, { code: "23505", constraint: "clients_email_key" });

  const insert = repository.insert.bind(repository);
  let inserted;
  repository.insert = async (row) => (inserted = await insert(row));
  const atCommit = await t.throwsAsync(orders.place(order), { instanceOf: ConflictError });
  t.like(atCommit.cause, { code: "23505", constraint: "orders_reference_key" });
  t.like(inserted, order, "the statement itself succeeded");
  t.is(await allowanceOf(client), client.allowance - order.quantity, "the second charge was rolled back");
});

test.serial("a broken audit table changes no response", async (t) => {
  const client = await newClient();
  await shop.db.query("alter table audit rename to audit_away");
  const statuses = [
    (await send("POST", "/orders", orderFor(client))).status,
    (await send("GET", "/orders/9999")).status,
  ];
  await shop.db.query("alter table audit_away rename to audit");

  t.deepEqual(statuses, [201, 404]);
  t.deepEqual(
    adviceErrors.splice(0).map(({ message }) => message),
    ['relation "audit" does not exist'],
  );
});

test.serial("of 500 concurrent requests, each has its own response, audit row or failure", async (t) => {
  const client = await newClient();
  const taken = orderFor(client);
  await send("POST", "/orders", taken);

  const good = () => ({ status: 201, order: orderFor(client) });
  const kinds = [
    good,
    (n) => ({ status: 404, order: orderFor({ id: n }), message: `There is no client ${n}`, args: { id: n } }),
    good,
    (n) => ({ status: 400, order: orderFor(client, { quantity: -n }) }),
    good,
    (n) => ({
      status: 422,
      order: orderFor(client, { quantity: n }),
      message: `Client ${client.id} may not order ${n} items`,
      args: { id: client.id, quantity: n },
    }),
    (n) => ({ status: 409, order: { ...taken, quantity: 1, note: n } }),
  ];
  const cases = Array.from({ length: 500 }, (_, index) => kinds[index % kinds.length](10_000 + index));
  log.length = 0;
  const responses = await Promise.all(cases.map(({ order }) => send("POST", "/orders", order)));

  const rowsOf = await records();
  for (const [index, { status, order, message, args = { order } }] of cases.entries()) {
    const response = responses[index];
    const { audit, errors } = rowsOf(response);
    t.is(response.status, status);
    if (status === 201) t.like(response.body, order);
    if (message) t.is(response.body.detail, message);
    t.deepEqual(
      { audit: audit.map((row) => [row.args, row.result]), errors: errors.map((row) => row.args) },
      status === 201 ? { audit: [[args, response.body]], errors: [] } : { audit: [], errors: [args] },
    );
  }
  const placed = cases.filter(({ status }) => status === 201).length;
  t.is(log.filter(({ error }) => error).length, cases.length - placed);
  t.is(await allowanceOf(client), client.allowance - (placed + 1) * taken.quantity);
  t.deepEqual(adviceErrors, []);
});

test.serial("the demo shows the log, the answers, a rollback, the audit and the timings on one screen", (t) => {
  const lines = project.run("build/shop/main.js");
  const printed = lines.join("\n");
  const statuses = [...printed.matchAll(/=> (\d+)/g)].map(([, status]) => Number(status));
  t.deepEqual(statuses, [201, 201, 400, 404, 409, 200]);
  t.regex(printed, /\[info\] OrderService\.place returned/);
  t.regex(printed, /\[warn\] OrderService\.place failed: ConflictError/);
  t.regex(printed, /failed: ValidationError.*failed: NotFoundError.*failed: ConflictError/s);
  t.regex(printed, /ClientService\.charge returned\n.*ConflictError.*"allowance":998/s);
  t.regex(printed, /Audited: register .*\nAudited: place .*\nTimed: OrderService\.place, 3 calls, 2 failed/);
  t.true(lines.length <= 32 && lines.every((line) => line.length <= 120));
});

test.serial("a controller that calls a repository fails the build, at that call", (t) => {
  const { output, written } = shopProject({
    "fixtures/shop/shop/api/ShortcutController.ts": [
      'import type { OrderRepository } from "../repo/OrderRepository.js";',
      "export class ShortcutController {",
      "  show = (orders: OrderRepository) => [1].map((id) => orders.find(id));",
      "}",
    ].join("\n"),
  }).compile({ typeCheck: false });
  t.regex(
    output,
    /^fixtures\/shop\/shop\/api\/ShortcutController\.ts\(3,\d+\): error TS\d+: A controller must not call a repository\..*\n$/,
  );
  t.deepEqual(written, {});
});
