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

/** `id` is the request's, as the audit and error tables have it. */
async function send(method, path, body) {
  const id = `request-${++counter}`;
  const isImage = Buffer.isBuffer(body);
  const response = await fetch(shop.url + path, {
    method,
    headers: { "x-request-id": id, ...(body && { "content-type": isImage ? "image/png" : "application/json" }) },
    body: isImage ? body : JSON.stringify(body),
  });
  const isJson = response.headers.get("content-type")?.startsWith("application/json");
  return { id, status: response.status, body: isJson ? await response.json() : await response.text() };
}

const newClient = async () => (await send("POST", "/clients", { name: "Ada", email: `${counter}@example.com` })).body;
const orderFor = (client, changes) => ({ clientId: client.id, reference: `R-${++counter}`, quantity: 2, ...changes });
const allowanceOf = async (client) => (await send("GET", `/clients/${client.id}`)).body.allowance;

/** The audit rows and the error rows of each request. */
async function records() {
  const [audit, errors] = [await shop.journal.auditRows(), await shop.journal.errorRows()];
  return ({ id }) => ({
    audit: audit.filter(({ request }) => request === id),
    errors: errors.filter(({ request }) => request === id),
  });
}
const recordsOf = async (response) => (await records())(response);

test.serial("the business classes hold no logging, timing or try, and know no aspect", (t) => {
  const sources = Object.entries(filesUnder("fixtures/shop/shop")).filter(([name]) => /^(api|service|repo)/.test(name));
  t.is(sources.length, 6);
  for (const [name, text] of sources)
    t.notRegex(text, /\b(try|catch|finally|console|log(ger)?|performance|Date)\b|aspect/i, name);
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
  t.deepEqual(logged("called").args, { order });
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
  t.is((await send("POST", "/clients", { name: "Twin", email: client.email })).status, 500);
  t.is((await send("PUT", `/clients/${client.id}/logo`, Buffer.alloc(50_000, "x"))).status, 204);

  const argsOf = (method) => log.find(({ message }) => message.endsWith(`${method} called`)).args;
  t.regex(argsOf("OrderController.create").request, /^\[\w*Request POST \/orders\]$/);
  t.regex(argsOf("OrderController.create").reply, /^\[\w*Reply\]$/);
  t.is(argsOf("ClientService.changeLogo").image, "[Buffer 50000 bytes]");
  t.false(JSON.stringify(log).includes("example.com"));
});

test.serial("an audit row holds the class, the method, the arguments and the result", async (t) => {
  const order = orderFor(await newClient());
  const response = await send("POST", "/orders", order);
  const row = { request: response.id, class: "shop.service.OrderService", method: "place", args: [order] };
  t.deepEqual(await recordsOf(response), { audit: [{ ...row, result: response.body }], errors: [] });
});

test.serial("an error row holds the innermost call and a shortened stack, and outlives the rollback", async (t) => {
  const response = await send("POST", "/orders", orderFor({ id: 9999 }));
  const { audit, errors } = await recordsOf(response);
  t.deepEqual(audit, []);
  t.is(errors.length, 1);
  t.like(errors[0], { class: "shop.service.ClientService", method: "get", args: [9999] });
  t.regex(errors[0].stack, /^NotFoundError: There is no client 9999(\n +at .*){1,3}$/);
});

test.serial("the most specific handler alone answers, with a JSON body", async (t) => {
  const client = await newClient();
  t.like(await send("GET", "/orders/9999"), {
    status: 404,
    body: { code: "not-found", message: "There is no order 9999" },
  });
  t.like(await send("POST", "/orders", orderFor(client, { quantity: 5000 })), {
    status: 422,
    body: { code: "over-allowance" },
  });
  for (const path of ["/orders/seven", "/clients/99999999999"]) {
    t.like(await send("GET", path), { status: 400, body: { code: "invalid" } });
  }
  const invalid = await send("POST", "/orders", orderFor(client, { quantity: 0 }));
  t.is(invalid.status, 400);
  t.regex(invalid.body.message, /^order\.quantity: /);

  const failed = await send("POST", "/clients", { name: "Twin", email: client.email });
  t.is(failed.status, 500);
  t.deepEqual(failed.body, { code: "internal", message: "Something went wrong" });
});

test.serial("a handler can be tested as a plain method", (t) => {
  const { ErrorResponses } = load("aspects/ErrorResponses");
  const { NotFoundError } = load("shop/errors");
  t.deepEqual(new ErrorResponses().notFound(new NotFoundError("order", 7)), {
    status: 404,
    body: { code: "not-found", message: "There is no order 7" },
  });
});

test.serial("the services throw one class for the database's errors, also for one raised at commit", async (t) => {
  const { StorageError } = load("shop/errors");
  const clients = new (load("shop/service/ClientService").ClientService)(
    new (load("shop/repo/ClientRepository").ClientRepository)(shop.db),
  );
  const repository = new (load("shop/repo/OrderRepository").OrderRepository)(shop.db);
  const orders = new (load("shop/service/OrderService").OrderService)(repository, clients);
  const client = await newClient();
  const order = orderFor(client);
  await orders.place(order);

  const inStatement = await t.throwsAsync(clients.register(client), { instanceOf: StorageError });
  t.like(inStatement.cause, { code: "23505", constraint: "clients_email_key" });

  const insert = repository.insert.bind(repository);
  let inserted;
  repository.insert = async (row) => (inserted = await insert(row));
  const atCommit = await t.throwsAsync(orders.place(order), { instanceOf: StorageError });
  t.like(atCommit.cause, { code: "23505", constraint: "orders_reference_key" });
  t.like(inserted, order, "the statement itself succeeded");
  t.is(await allowanceOf(client), client.allowance - order.quantity, "the second charge was rolled back");
});

test.serial("a broken audit table or error table changes no response", async (t) => {
  const client = await newClient();
  await shop.db.query("alter table audit rename to audit_away");
  await shop.db.query("alter table errors rename to errors_away");
  const statuses = [
    (await send("POST", "/orders", orderFor(client))).status,
    (await send("GET", "/orders/9999")).status,
  ];
  await shop.journal.flush();
  await shop.db.query("alter table audit_away rename to audit");
  await shop.db.query("alter table errors_away rename to errors");

  t.deepEqual(statuses, [201, 404]);
  t.deepEqual(
    adviceErrors.splice(0).map(({ message }) => message),
    ['relation "audit" does not exist', 'relation "errors" does not exist'],
  );
});

test.serial("of 500 concurrent requests, each has its own response, audit row or error row", async (t) => {
  const client = await newClient();
  const taken = orderFor(client);
  await send("POST", "/orders", taken);

  const good = () => ({ status: 201, order: orderFor(client) });
  const kinds = [
    good,
    (n) => ({ status: 404, order: orderFor({ id: n }), message: `There is no client ${n}`, args: [n] }),
    good,
    (n) => ({ status: 400, order: orderFor(client, { quantity: -n }) }),
    good,
    (n) => ({
      status: 422,
      order: orderFor(client, { quantity: n }),
      message: `Client ${client.id} may not order ${n} items`,
      args: [client.id, n],
    }),
    (n) => ({ status: 500, order: { ...taken, quantity: 1, note: n } }),
  ];
  const cases = Array.from({ length: 500 }, (_, index) => kinds[index % kinds.length](10_000 + index));
  const errorsBefore = (await shop.journal.errorRows()).length;
  const responses = await Promise.all(cases.map(({ order }) => send("POST", "/orders", order)));

  const rowsOf = await records();
  for (const [index, { status, order, message, args = [order] }] of cases.entries()) {
    const response = responses[index];
    const { audit, errors } = rowsOf(response);
    t.is(response.status, status);
    if (status === 201) t.like(response.body, order);
    if (message) t.is(response.body.message, message);
    t.deepEqual(
      { audit: audit.map((row) => [row.args, row.result]), errors: errors.map((row) => row.args) },
      status === 201 ? { audit: [[args, response.body]], errors: [] } : { audit: [], errors: [args] },
    );
  }
  const placed = cases.filter(({ status }) => status === 201).length;
  t.is((await shop.journal.errorRows()).length - errorsBefore, cases.length - placed);
  t.is(await allowanceOf(client), client.allowance - (placed + 1) * taken.quantity);
  t.deepEqual(adviceErrors, []);
});

test.serial("the demo shows the log, the responses, the tables and the timings, and stops", (t) => {
  const printed = project.run("build/shop/main.js").join("\n");
  const statuses = [...printed.matchAll(/=> (\d+)/g)].map(([, status]) => Number(status));
  t.deepEqual(statuses, [201, 201, 404, 400, 500]);
  t.regex(printed, /\[info\] shop\.service\.OrderService\.place returned .*durationMs/);
  t.regex(printed, /\[error\] shop\.service\.OrderService\.place failed .*StorageError/);
  t.regex(printed, /Audit table\n.*"register".*\n.*"place".*\n\nError table/);
  t.regex(printed, /Error table.*NotFoundError.*ValidationError.*StorageError.*Timing/s);
  t.regex(printed, /OrderService\.place' +│ 3 +│ 2 /);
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
