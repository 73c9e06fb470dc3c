// The set-up and the handlers of docs/guide/03-logging-and-errors.md, over real HTTP and on PGlite.
import { fork } from "node:child_process";
import { once } from "node:events";
import readline from "node:readline";
import test from "ava";
import { filesOf } from "../support/markdown.mjs";
import { filesUnder } from "../support/project.mjs";
import { Installation } from "./installed.mjs";

const FRAMEWORKS = ["Express", "Fastify", "Koa", "Hono", "Nest on Express", "Nest on Fastify"];
/** Set NEST=11 to try that version. */
const PACKAGES = [
  ...["common", "core", "platform-express", "platform-fastify"].map(
    (name) => `@nestjs/${name}@${process.env.NEST ?? 12}`,
  ),
  ...["express@5", "fastify@5", "koa@3", "hono", "@hono/node-server", "http-errors@2"],
  ...["@types/express@5", "@types/koa@3", "@types/node@20", "@electric-sql/pglite@0.6", "pino@10", "zod@4"],
];

const records = [];
let project, server, ports;
let complaints = "";

test.before(async () => {
  const files = filesOf("docs/guide/03-logging-and-errors.md");
  const config = JSON.parse(files["aspects.config.json"].replace(/.*\n/, ""));
  config.aspects.push({ use: "validate", pointcut: 'services() && file("src/accounts.ts")', order: 3 });
  project = new Installation(...PACKAGES).project(
    { ...files, ...filesUnder("test/hosts/accounts"), "aspects.config.json": config },
    { esm: true, options: { types: ["node"], experimentalDecorators: true, emitDecoratorMetadata: true } },
  );
  project.build();

  server = fork(project.path("dist/servers.js"), { silent: true, execArgv: [] });
  server.stderr.on("data", (text) => (complaints += text));
  readline.createInterface(server.stdout).on("line", (line) => {
    if (line.startsWith("{")) records.push(JSON.parse(line));
    else complaints += line;
  });
  const failed = once(server, "close").then(() => Promise.reject(new Error(complaints)));
  [ports] = await Promise.race([once(server, "message"), failed]);
});
test.after.always(() => server?.kill());

let lastId = 0;

async function send(framework, { path, body, session }) {
  const id = `request-${++lastId}`;
  const response = await fetch(`http://127.0.0.1:${ports[framework]}${path}`, {
    method: body ? "POST" : "GET",
    headers: { "x-request-id": id, "x-session": session ?? "", ...(body && { "content-type": "application/json" }) },
    body: body && JSON.stringify(body),
  });
  const [type, wait] = ["content-type", "retry-after"].map((name) => response.headers.get(name));
  return { id, status: response.status, type, wait, body: await response.json() };
}

/** The log is written in order, so it is complete once it has the record of one more request. */
async function failuresByRequest(framework) {
  const { id } = await send(framework, { path: "/accounts/1" });
  while (!records.some(({ requestId }) => requestId === id)) await once(server.stdout, "data");
  return (request) => records.filter(({ requestId, error }) => requestId === request && error);
}

/** The levels are pino's: 30 is info, 40 warn and 50 error. */
const CASES = [
  { path: "/accounts/1", status: 200 },
  { path: "/accounts/7", status: 404, level: 30, detail: /^There is no account 7$/ },
  {
    path: "/accounts",
    body: { name: "taken", password: "hunter2" },
    status: 409,
    level: 40,
    detail: /^It exists already$/,
  },
  { path: "/accounts", body: { name: 7, password: "hunter2" }, status: 400, level: 50, detail: /account\.name: / },
  { path: "/accounts/1", session: "broken", status: 500, level: 50, message: /^The session store/ },
  { path: "/accounts/1", session: "unknown", status: 404, level: 30, detail: /^There is no such session$/ },
  { path: "/total", status: 500, level: 50, message: /"balance" does not exist/ },
];

for (const framework of FRAMEWORKS) {
  const isNest = framework.startsWith("Nest");
  const unknown = isNest
    ? { statusCode: 500, message: "Internal server error" }
    : { status: 500, title: "Internal Server Error" };

  test.serial(`${framework}: each error gets its status and one record, alone and among 100 at once`, async (t) => {
    const cases = Array.from({ length: CASES.length + 100 }, (_, index) => CASES[index % CASES.length]);
    const answers = [];
    for (const one of CASES) answers.push(await send(framework, one));
    answers.push(...(await Promise.all(cases.slice(CASES.length).map((one) => send(framework, one)))));

    const failuresOf = await failuresByRequest(framework);
    for (const [index, { status, level, detail, message }] of cases.entries()) {
      const [answer, failures] = [answers[index], failuresOf(answers[index].id)];
      t.deepEqual([answer.status, failures.length], [status, status === 200 ? 0 : 1], JSON.stringify(cases[index]));
      if (level) t.is(failures[0].level, level);
      if (message) t.regex(failures[0].error.message, message);
      if (status === 500) t.deepEqual(answer.body, unknown);
      if (detail) t.regex(answer.body.detail, detail);
      if (detail) t.regex(answer.type, /^application\/problem\+json/);
    }
    t.notRegex(JSON.stringify(records), /hunter2/);
    t.deepEqual(
      records.filter(({ error, requestId }) => error && !requestId),
      [],
    );
    t.is(complaints, "");
  });

  test.serial(`${framework}: the framework's own error keeps its status`, async (t) => {
    const { status, body } = await send(framework, { path: "/admin" });
    const ofNest = { statusCode: 403, error: "Forbidden", message: "Not yours" };
    t.deepEqual([status, body], [403, isNest ? ofNest : { status: 403, title: "Forbidden", detail: "Not yours" }]);
  });

  if (!isNest) continue;
  test.serial(
    `${framework}: the application's filter goes first, and a rate limit says when to come back`,
    async (t) => {
      t.like(await send(framework, { path: "/own" }), { status: 418, body: { by: "the application" } });
      t.like(await send(framework, { path: "/limited" }), { status: 429, wait: "2", body: { code: "RATE_LIMITED" } });
    },
  );
}
