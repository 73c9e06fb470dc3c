// The ready-made aspects on Drizzle's queries and on Observables.
import { PGlite } from "@electric-sql/pglite";
import { SpanStatusCode, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Logging } from "aspect-weaver/aspects/logging";
import { Timing } from "aspect-weaver/aspects/timing";
import { defer, lastValueFrom, NEVER, of, throwError } from "rxjs";
import { failureOf, fakeClock, recordingLogger, require, weave } from "../aspects/woven.mjs";
import { Project } from "../support/project.mjs";

const packages = ["drizzle-orm", "rxjs"];
const SOURCE = `
  import { integer, type PgDatabase, pgTable } from "drizzle-orm/pg-core";
  import type { Observable } from "rxjs";
  const users = pgTable("users", { id: integer("id").primaryKey() });

  export class Users {
    constructor(private db: PgDatabase<any>) {}
    add(id: number): Promise<unknown> { return this.db.insert(users).values({ id }); }
    all() { return this.db.select().from(users); }
    load(make: () => Observable<number>) { return make(); }
  }`;
const { Users } = weave(
  ["tracing", "logging", "timing", "translate-errors"].map((use) => ({ use, pointcut: "within(Users)" })),
  SOURCE,
  { packages },
);

const client = new PGlite();
await client.exec("create table users (id integer primary key)");
const statements = [];
const logger = { logQuery: (text) => statements.push(text.split(" ")[0]) };
const users = new Users(require("drizzle-orm/pglite").drizzle(client, { logger }));
const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
test.after(() => client.close());

function observe() {
  const log = recordingLogger();
  provideAspect(new Logging({ logger: log }));
  Timing.reset();
  exporter.reset();
  statements.length = 0;
  return log.records;
}

const events = (records) => records.map(({ message }) => message.split(" ")[1]);
const failedSpans = () => exporter.getFinishedSpans().map(({ status }) => status.code === SpanStatusCode.ERROR);

test.serial("a query that fails is logged, counted, traced and translated, and runs once", async (t) => {
  const records = observe();
  await users.add(1);
  const query = users.add(1);
  await new Promise(setImmediate);
  t.deepEqual(statements, ["insert"]);
  const error = await failureOf(() => query);
  t.like(error, { name: "TranslatedError", cause: { cause: { code: "23505" } } });
  t.deepEqual(events(records), ["called", "returned", "called", "failed"]);
  t.like(Timing.stats(), [{ count: 2, errors: 1 }]);
  t.deepEqual(
    [statements, failedSpans()],
    [
      ["insert", "insert"],
      [false, true],
    ],
  );
});

test.serial("a builder stays chainable", async (t) => {
  await users.add(2);
  const records = observe();
  t.regex(users.all().limit(1).toSQL().sql, /limit/);
  t.deepEqual(await users.all().offset(1).limit(1), [{ id: 2 }]);
  t.like(records.slice(2), [{ message: "Users.all returned", result: [{ id: 2 }] }]);
  t.deepEqual(statements, ["select"]);
});

test.serial("each subscription is logged, timed and traced, without the wait before it", async (t) => {
  const clock = fakeClock(t);
  const records = observe();
  const runs = [of(1, 2), throwError(() => new Error("e")), NEVER];
  const active = [];
  const stream = users.load(() => {
    clock.now += 1;
    return defer(() => ((clock.now += 100), active.push(trace.getActiveSpan().spanContext().spanId), runs.shift()));
  });
  clock.now += 5000;
  t.deepEqual([events(records), failedSpans()], [["called"], []]);

  t.is(await lastValueFrom(stream), 2);
  t.like(await failureOf(() => lastValueFrom(stream)), { name: "TranslatedError" });
  stream.subscribe().unsubscribe();
  t.deepEqual(events(records), ["called", "returned", "failed", "returned"]);
  t.like(records.slice(1), [{ durationMs: 101, result: 2 }, { durationMs: 101 }]);
  t.like(Timing.stats(), [{ count: 3, errors: 1, maxMs: 101 }]);
  t.deepEqual(failedSpans(), [false, true, false]);
  t.deepEqual(
    active,
    exporter.getFinishedSpans().map((span) => span.spanContext().spanId),
  );
});

test.serial("an aspect that cannot follow says so", (t) => {
  const aspects = ["retry", "cache"].map((use) => ({ use, pointcut: "within(Users)" }));
  const { output } = new Project({ config: { aspects }, files: { "src/app.ts": SOURCE }, packages }).compile();
  t.regex(output, /Retry\.\w+ cannot serve a function that returns an Observable.*Users\.load/);
  t.regex(output, /Retry\.\w+ .*Users\.all/);
  t.regex(output, /Cache\.\w+ cannot serve a function that returns an Observable.*Users\.load/);
  t.regex(output, /Cache\.\w+ cannot serve a function that returns a query builder.*Users\.all/);
  t.notRegex(output, /Users\.add/);
});
