// The shared cache on a real server, which the test starts, with both clients.
import { fork, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { Cache, redisStore } from "aspect-weaver/aspects/cache";
import { Transactional } from "aspect-weaver/aspects/transactional";
import { STORED_VALUE } from "../../fixtures/shared-cache/value.mjs";
import { MemoryDatabase } from "../aspects/memory-database.mjs";
import { failureOf, recordingLogger } from "../aspects/woven.mjs";
import { CHECKOUT, Project } from "../support/project.mjs";
import { install, require } from "./install.mjs";

install();
const { Redis } = require("ioredis");
const { createClient } = require("redis");

const options = { store: "redis", name: "products", ttlMs: 60_000 };
const project = new Project({
  config: {
    aspects: [
      { use: "cache", pointcut: "execution(* Products.find*(..))", options },
      { use: "cache-evict", pointcut: "execution(* Products.save(..))", options: { cache: "products" } },
      { use: "transactional", pointcut: "execution(* atomically(..))" },
    ],
  },
  files: {
    "src/app.ts": `import { provideAspect } from "aspect-weaver";
      import { CacheEvict } from "aspect-weaver/aspects/cache-evict";
      provideAspect(CacheEvict, (options) => new CacheEvict({ ...options, key: (jp) => jp.args[0] }));
      export const answers = { next: (): unknown => undefined };
      export class Products {
        async find(id: unknown) { return answers.next(); }
        async findOther(id: unknown) { return answers.next(); }
        async save(id?: unknown) {}
      }
      export class Imports extends Products {}
      export async function atomically(work: () => unknown) { return work(); }`,
  },
});
project.build();
const { Products, Imports, answers, atomically } = project.require("dist/app.js");

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "redis-"));
const socket = path.join(folder, "socket");
const PROGRAM = ["valkey-server", "redis-server"].find((name) => spawnSync(name, ["--version"]).status === 0);
if (!PROGRAM) throw new Error("These tests need valkey-server or redis-server on the PATH.");

async function until(condition) {
  for (const start = Date.now(); !(await condition()); await sleep(10)) {
    if (Date.now() - start > 20_000) throw new Error(`Waited in vain for ${condition}`);
  }
}

let server;
let admin;
/** The server saves its data when it stops, so it comes back with what it had. */
async function startServer() {
  const flags = ["--port", "0", "--unixsocket", socket, "--dir", folder, "--save", "3600 1000000"];
  server = spawn(PROGRAM, flags, { stdio: "ignore" });
  await until(() => fs.existsSync(socket));
  admin = new Redis({ path: socket });
  await admin.ping();
}

async function stopServer() {
  admin.disconnect();
  server.kill();
  await once(server, "exit");
}

test.before(startServer);
test.after.always(async () => {
  admin?.disconnect();
  server?.kill("SIGKILL");
  fs.rmSync(folder, { recursive: true, force: true });
});

const CLIENTS = {
  async ioredis(t) {
    const client = new Redis({ path: socket });
    t.teardown(() => client.disconnect());
    return client;
  },
  async "node-redis"(t) {
    const client = await createClient({ socket: { path: socket } }).connect();
    t.teardown(() => client.destroy());
    return client;
  },
};

const cacheWith = (more) => provideAspect(Cache, (given) => new Cache({ ...given, ...more }));
const records = async () => (await admin.keys("shop:products:*")).sort();

/** The body gives `answer`, or what it returns, if it runs. */
function find(id, answer, products = new Products(), method = "find") {
  answers.next = typeof answer === "function" ? answer : () => answer;
  return products[method](id);
}

async function startProcess(t, library) {
  const child = fork(new URL("cache-process.mjs", import.meta.url), [project.path("dist/app.js"), socket, library]);
  t.teardown(() => child.kill());
  await once(child, "message");
  const ask = async (...command) => (child.send(command), (await once(child, "message"))[0].result);
  await until(() => ask("isReady"));
  return ask;
}

for (const [library, connect] of Object.entries(CLIENTS)) {
  const rule = (title, run) =>
    test.serial(`${library}: ${title}`, async (t) => {
      const [logger, client] = [recordingLogger(), await connect(t)];
      const useStore = (more) =>
        configureAspects({ cache: { stores: { redis: redisStore(client, { prefix: "shop", ...more }) } } });
      await admin.flushall();
      configureAspects({ logging: { logger } });
      useStore({ timeoutMs: 20_000 });
      cacheWith({});
      provideAspect(new Transactional({ transaction: new MemoryDatabase().full }));
      await run(t, { logged: logger.records, useStore });
    });

  rule("instances share, and functions, subclasses, arguments, versions and scopes do not", async (t) => {
    let runs = 0;
    const next = () => ++runs;
    const all = async () => {
      const results = [];
      for (const more of [
        {},
        { version: 2 },
        { scope: () => "2" },
        { scope: () => "a:b" },
        { key: (jp) => jp.args[0] },
      ]) {
        cacheWith(more);
        for (const id of [1, "1", [1], { password: "hunter2" }]) results.push(await find(id, next));
        results.push(await find(1, next, new Imports()), await find(1, next, new Products(), "findOther"));
      }
      return results;
    };
    const first = await all();
    // With `key`, the list [1] stands for the same arguments as 1 does without.
    t.is(new Set(first).size, first.length - 1);
    t.deepEqual(await all(), first);
    for (const key of await admin.keys("*")) t.true((await admin.pttl(key)) > 0 && !key.includes("hunter2"), key);
  });

  rule("what format aw1 has stored is read, and is what is written", async (t) => {
    const fixture = JSON.parse(fs.readFileSync(path.join(CHECKOUT, "fixtures/shared-cache/aw1.json"), "utf8"));
    cacheWith({ version: 2, scope: () => "acme:eu" });
    await admin.mset(fixture);
    t.deepEqual(await find({ id: 7 }, "a miss"), STORED_VALUE);
    await admin.del(await records());
    await find({ id: 7 }, STORED_VALUE);
    const keys = await admin.keys("*");
    t.deepEqual(Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await admin.get(key)]))), fixture);
  });

  rule("a record that is damaged, of another format or from another key is a miss, and is replaced", async (t) => {
    await find(2, 222);
    const other = await admin.get((await records())[0]);
    await admin.del(await records());
    await find(1, 111);
    const [key] = await records();
    const damages = [
      ...[(text) => text.slice(0, -1), (text) => text.replace(/1$/, "2"), (text) => text.replace("aw1", "aw2")],
      ...[() => other, () => "111", () => Buffer.from([255, 0])],
    ].map((change) => async () => admin.set(key, change(await admin.get(key))));
    damages.push(() => admin.multi().del(key).rpush(key, "a list").exec());
    damages.push(async () => Promise.all((await admin.keys("*")).map((any) => admin.set(any, "garbage"))));
    for (const damage of damages) {
      await damage();
      t.deepEqual([await find(1, "ran"), await find(1, "again")], ["ran", "ran"]);
      await new Products().save(1);
      await find(1, 111);
    }
  });

  rule(
    "a class survives with serialize and deserialize, and is else not stored, with one warning",
    async (t, { logged }) => {
      class Money {
        constructor(cents) {
          this.cents = cents;
        }
      }
      for (const cents of [1, 2]) t.deepEqual(await find(1, new Money(cents)), new Money(cents));
      for (const cents of [1, 2]) t.is(await find(new Money(0), cents), cents);
      t.deepEqual(
        [await records(), logged.map(({ reason }) => reason)],
        [[], Array(2).fill("it holds an instance of Money")],
      );
      cacheWith({ serialize: ({ cents }) => cents, deserialize: (cents) => new Money(cents) });
      for (const cents of [1, 2]) t.deepEqual(await find(1, new Money(cents)), new Money(1));
      cacheWith({});
      t.is(await find(1, "a miss"), "a miss");
    },
  );

  rule("calls that miss together share a run, and ttlMs and unless see the result", async (t) => {
    let runs = 0;
    cacheWith({ ttlMs: (result) => result * 5000, unless: (result) => result === null });
    t.deepEqual(await Promise.all([1, 1, 1].map((id) => find(id, () => sleep(50, ++runs)))), [1, 1, 1]);
    await find(2, null);
    await failureOf(() => find(3, () => JSON.parse("{")));
    const [key, ...others] = await records();
    t.deepEqual([Math.ceil((await admin.pttl(key)) / 5000), others], [1, []]);
  });

  rule("an argument that is changed during the lookup does not put a result under the old one", async (t) => {
    const query = { page: 1 };
    const first = find(query, () => query.page);
    query.page = 2;
    await first;
    t.is(await find({ page: 1 }, 1), 1);
  });

  rule("an eviction reaches one key or all, in every version, and a read that began before it", async (t) => {
    const findAll = async (answer) => [await find(1, answer), await find(2, answer)];
    await findAll("a");
    cacheWith({ version: 2 });
    await new Products().save(1);
    cacheWith({});
    t.deepEqual(await findAll("b"), ["b", "a"]);
    await new Products().save();
    t.deepEqual(await findAll("c"), ["c", "c"]);
    Cache.clear();
    t.deepEqual(await findAll("d"), ["d", "d"]);

    const other = await startProcess(t, library);
    await find(3, () => other("save", 3).then(() => "old"));
    await atomically(() => other("save", 4).then(() => find(4, "from an old snapshot")));
    t.deepEqual([await find(3, "new"), await find(4, "new")], ["new", "new"]);
  });

  rule("in a transaction, writes and evictions wait for the commit", async (t) => {
    const fail = () => JSON.parse("{");
    await failureOf(() => atomically(() => find(1, "rolled back").then(fail)));
    await atomically(async () => t.deepEqual([await find(1, "committed"), await records()], ["committed", []]));
    await failureOf(() => atomically(() => new Products().save(1).then(fail)));
    t.is(await find(1, "a miss"), "committed");
    await atomically(async () => t.is(await new Products().save(1).then(() => find(1, "its own")), "its own"));
    t.is(await find(1, "a miss"), "a miss");
  });

  rule(
    "a server that is silent holds up one call, and a lost eviction is made up for",
    async (t, { logged, useStore }) => {
      await find(1, "old");
      useStore({ timeoutMs: 200 });
      server.kill("SIGSTOP");
      try {
        t.is(await find(1, "ran"), "ran");
        t.is(await Promise.race([new Products().save(1).then(() => find(1, "ran")), sleep(150, "waited")]), "ran");
      } finally {
        server.kill("SIGCONT");
      }
      t.like(logged, [{ level: "warn" }, { level: "error", cache: "products" }]);
      await until(async () => (await find(1, "new").then(() => find(1, "a miss"))) === "new");
    },
  );
}

test.serial("two processes share and evict, while the server is stopped and started between them", async (t) => {
  await admin.flushall();
  const both = [await startProcess(t, "ioredis"), await startProcess(t, "node-redis")];
  for (const [one, other] of [both, both.toReversed()]) {
    await one("save");
    t.deepEqual([await one("find", 1, "first"), await other("find", 1, "a miss")], ["first", "first"]);
    await other("save", 1);
    t.deepEqual([await one("find", 1, "second"), await other("find", 1, "a miss")], ["second", "second"]);

    await stopServer();
    await until(async () => !(await one("isReady")) && !(await other("isReady")));
    t.deepEqual([await one("find", 1, "ran"), await other("find", 1, "ran too")], ["ran", "ran too"]);
    await one("save", 1);
    t.regex((await one("logged")).join("\n"), /^warn: cache cannot use its store.*\nerror: cache lost an eviction.*$/);
    t.regex((await other("logged")).join("\n"), /^warn: cache cannot use its store.*$/);

    await startServer();
    t.true((await records()).length > 0, "the server has come back with the old result");
    await until(async () => (await other("isReady")) && (await other("find", 1, "third")) === "third");
    await until(() => one("isReady"));
    t.deepEqual([await other("find", 1, "third"), await one("find", 1, "a miss")], ["third", "third"]);
  }
});
