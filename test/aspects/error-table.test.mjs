// The table of errors, as translation, logging, problemOf and wasLogged read it.
import test from "ava";
import { defineAnnotation } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { CircuitOpenError } from "aspect-weaver/aspects/circuit-breaker";
import { ValidationError } from "aspect-weaver/aspects/validate";
import { problemOf, wasLogged } from "aspect-weaver/errors";
import { createJoinPoint } from "aspect-weaver/testing";
import { AxiosError } from "axios";
import fc from "fast-check";
import { errorCodes } from "fastify";
import { HTTPException } from "hono/http-exception";
import { failureOf, recordingLogger, require, weave } from "./woven.mjs";

const { Controller, Service, Repository } = weave(
  [
    { use: "logging", pointcut: "within(Controller) || within(Service) || within(Repository)", order: 1 },
    { use: "translate-errors", pointcut: "within(Service)", order: 2 },
  ],
  `export class Controller {
    async handle(work: () => unknown) { return await work(); }
    async await(promise: Promise<unknown>) { return await promise; }
    refuse({ reason }: { reason: unknown }): never { throw new Error("refused", { cause: reason }); }
  }
  export class Service {
    async run(work: () => unknown) { return await work(); }
  }
  export class Repository {
    ready?: Promise<void>;
    async query(work: () => unknown) { return work(); }
    connect() { return this.ready; }
    async find() { await this.ready; }
  }`,
);
const [controller, service, repository] = [new Controller(), new Service(), new Repository()];

class AppError extends Error {}
class ConflictError extends AppError {}
class NotFoundError extends AppError {}
class DataError extends AppError {}
class QueryFailedError extends Error {}

const TABLE = [
  { on: "23505", to: ConflictError, message: "It exists already" },
  { on: QueryFailedError, to: DataError },
  { on: ConflictError, status: 409, level: "warn" },
  { on: NotFoundError, status: 404, level: "info" },
];
const UNKNOWN = { status: 500, title: "Internal Server Error" };

const queryFailed = (code) => Object.assign(new QueryFailedError("insert into users failed"), { code });
const throwing = (error) => () => {
  throw error;
};
const translated = (error) => failureOf(() => service.run(() => service.run(throwing(error))));

/** Gives a function that lists the records of failures since it was last called. */
function configure(errors) {
  const logger = recordingLogger();
  configureAspects({ errors, logging: { logger } });
  return () => logger.records.splice(0).filter(({ message }) => message.endsWith(" failed"));
}

test.serial("for each key the most specific rule wins, in any order", async (t) => {
  const table = [
    ...TABLE,
    { on: Error, level: "error" },
    { on: "AppError", status: 422, level: "debug" },
    { on: ["40001", "40P01"], message: "Try again" },
    { on: (error) => error.cause.code === "E_GONE", status: 410 },
    { on: DataError, except: (error) => error.message === "Try again", status: 500 },
  ];
  const property = fc.asyncProperty(fc.shuffledSubarray(table, { minLength: table.length }), async (errors) => {
    const failures = configure(errors);
    const thrown = [
      ...["23505", "40001", "42P01"].map(queryFailed),
      new NotFoundError("No order 7"),
      new NotFoundError("Sold", { cause: { code: "E_GONE" } }),
      new TypeError("a bug"),
    ];
    const outcomes = [];
    for (const original of thrown) {
      const error = await translated(original);
      const levels = failures().map(({ level }) => level);
      outcomes.push([error.constructor, error.message, error.cause === original, problemOf(error).status, ...levels]);
    }
    t.deepEqual(outcomes, [
      [ConflictError, "It exists already", true, 409, "warn"],
      [DataError, "Try again", true, 422, "debug"],
      [DataError, "insert into users failed", true, 500, "debug"],
      [NotFoundError, "No order 7", false, 404, "info"],
      [NotFoundError, "Sold", false, 410, "info"],
      [TypeError, "a bug", false, 500, "error"],
    ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test.serial("what the table has made is not translated again, and has the status of its rule", async (t) => {
  configure([
    { on: QueryFailedError, to: ConflictError, status: 409, message: "Taken" },
    { on: AppError, to: DataError },
  ]);
  const error = await translated(queryFailed("23505"));
  t.true(error instanceof ConflictError);
  for (const one of [error, error.cause])
    t.deepEqual(problemOf(one), {
      status: 409,
      title: "Conflict",
      detail: "Taken",
      ...(one.code && { code: "23505" }),
    });
});

test.serial("an error means the same before it is translated", async (t) => {
  const failures = configure(TABLE);
  t.deepEqual(problemOf(queryFailed("23505")), { status: 409, title: "Conflict", detail: "It exists already" });
  t.deepEqual(problemOf(queryFailed("42P01")), UNKNOWN);
  await failureOf(() => service.run(() => repository.query(throwing(queryFailed("23505")))));
  t.deepEqual(
    failures().map(({ level, message }) => `${level} ${message}`),
    ["warn Repository.query failed"],
  );
});

test.serial("a failure has stacks only at the level error", async (t) => {
  const failures = configure(TABLE);
  for (const code of ["23505", "42P01"]) await translated(queryFailed(code));
  const [conflict, unknown] = failures();
  t.deepEqual(conflict.error, {
    name: "ConflictError",
    message: "It exists already",
    cause: { name: "QueryFailedError", message: "insert into users failed", code: "23505" },
  });
  t.regex(unknown.error.cause.stack, /\n +at /);
});

test.serial("problemOf keeps the status of a framework's error and of ours, and of no other", (t) => {
  const createError = require("http-errors");
  const coded = (error, code) => Object.assign(error, { code });
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  for (const errors of [[], [{ on: Error, status: 500 }]]) {
    configure(errors);
    const problems = [
      createError(403, "Not yours"),
      createError(401, "No such user", { expose: false }),
      createError(502, "select * from users"),
      new HTTPException(401, { message: "Sign in" }),
      new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE(),
      new ValidationError("Cart.add", [{ path: ["count"], message: "too low" }]),
      new CircuitOpenError("Bank.charge"),
    ].map(problemOf);
    t.deepEqual(problems, [
      { status: 403, title: "Forbidden", detail: "Not yours" },
      { status: 401, title: "Unauthorized" },
      { status: 502, title: "Bad Gateway" },
      { status: 401, title: "Unauthorized", detail: "Sign in" },
      {
        status: 413,
        title: "Content Too Large",
        detail: "Request body is too large",
        code: "FST_ERR_CTP_BODY_TOO_LARGE",
      },
      { status: 400, title: "Bad Request", detail: "Invalid arguments for Cart.add: count: too low" },
      { status: 503, title: "Service Unavailable" },
    ]);
    const others = [
      new AxiosError("Request failed", "ERR_BAD_REQUEST", {}, {}, { status: 404 }),
      Object.assign(new Error("Not Found"), { name: "HttpError", status: 404, statusCode: 404, response: {} }),
      Object.assign(new Error("of another library"), { name: "ValidationError" }),
      Object.assign(coded(new Error("of another library"), "TIMEOUT"), { name: "TimeoutError" }),
      ...["text", undefined, null, revoked.proxy],
    ];
    for (const error of others) t.deepEqual(problemOf(error), UNKNOWN);
  }

  configure([
    { on: ValidationError, status: 422 },
    { on: "ECONNREFUSED", status: 503 },
    { on: AppError, status: 499 },
  ]);
  t.is(problemOf(new ValidationError("Cart.add", [])).status, 422);
  t.deepEqual(problemOf(coded(new Error("db:5432"), "ECONNREFUSED")), { status: 503, title: "Service Unavailable" });
  t.deepEqual(problemOf(coded(new AppError(), "gone")), { status: 499, title: "Client Error", code: "gone" });
});

test.serial("a timeout and the refusals of the limits have a status and a code", async (t) => {
  configure([]);
  const { Limited } = weave(
    [
      { use: "timeout", pointcut: "execution(* slow())", options: { ms: 1 } },
      { use: "rate-limit", pointcut: "execution(* rare())", options: { limit: 1, perMs: 60_000 } },
      { use: "concurrency-limit", pointcut: "execution(* alone())", options: { max: 1, queue: 0 } },
    ],
    `export class Limited {
      async slow() { await new Promise(() => {}); }
      async rare() {}
      async alone() { await 0; }
    }`,
  );
  const twice = (name) => failureOf(() => Promise.all([new Limited()[name](), new Limited()[name]()]));
  const problems = (await Promise.all(["slow", "rare", "alone"].map(twice))).map(problemOf);
  t.deepEqual(
    problems.map(({ status, code, detail }) => [status, code, typeof detail]),
    [
      [504, "TIMEOUT", "undefined"],
      [429, "RATE_LIMITED", "string"],
      [503, "QUEUE_FULL", "undefined"],
    ],
  );
});

test.serial("a bad rule is refused at once, and the table stays as it was", (t) => {
  configure(TABLE);
  const refusals = [
    [{ on: AppError, status: 404 }, /errors must be a list/],
    [[AppError], /errors\[0\] must be a rule/],
    [[{ status: 404 }], /errors\[0\]\.on must be a class/],
    [[{ on: [], status: 404 }], /\.on must be/],
    [[{ on: 23505, status: 409 }], /\.on must be/],
    [[{ on: [AppError, undefined], status: 404 }], /\.on holds undefined.*import cycle/],
    [[{ on: AppError, to: undefined, status: 404 }], /\.to holds undefined/],
    [[{ on: AppError, to: "ConflictError" }], /\.to must be a class/],
    [[{ on: AppError, staus: 404 }], /unknown key "staus"/],
    [[{ on: AppError, status: 200 }], /\.status must be a whole number from 400 to 599/],
    [[{ on: AppError, level: "warning" }], /\.level must be one of debug, info, warn, error/],
    [[{ on: AppError }], /needs one of: to, message, status, level/],
    [[...TABLE, { on: [NotFoundError], status: 410 }], /errors\[4\] and errors\[3\] .* status/],
  ];
  for (const [errors, message] of refusals)
    t.throws(() => configureAspects({ errors }), { instanceOf: TypeError, message });
  t.is(problemOf(new NotFoundError()).status, 404);
});

test.serial("an error is logged once, also as a cause and where it is handed to another call", async (t) => {
  const failures = configure([]);
  const query = () => repository.query(throwing(new Error("lost")));
  const ways = [
    () => service.run(query),
    () => query().catch((cause) => Promise.reject(new AppError("wrapped", { cause: new Error("twice", { cause }) }))),
    () => query().catch((reason) => controller.refuse({ reason })),
    () => controller.await(query()),
    () => Promise.any([query()]),
  ];
  for (const way of ways) {
    const error = await failureOf(() => controller.handle(way));
    t.deepEqual([failures().map(({ method }) => method), wasLogged(error)], [["Repository.query"], true]);
  }

  await failureOf(() => controller.handle(() => Promise.any([query(), Promise.reject(new Error("unseen"))])));
  t.deepEqual(
    failures().map(({ method }) => method),
    ["Repository.query", "Controller.handle"],
  );
});

test.serial("a stored, rejected promise is logged for each call that fails with it", async (t) => {
  const failures = configure([]);
  repository.ready = Promise.reject(new Error("no connection"));
  const calls = ["connect", "connect", "find"].map(
    (name) => () => failureOf(() => controller.handle(() => repository[name]())),
  );
  for (const call of calls) await call();
  await Promise.all(calls.map((call) => call()));
  t.deepEqual(
    failures().map(({ method }) => method.split(".")[1]),
    ["connect", "connect", "find", "connect", "connect", "find"],
  );
});

test.serial("wasLogged is false for what logging has not dealt with", async (t) => {
  const logger = { ...recordingLogger(), isLevelEnabled: (level) => level === "error" };
  configureAspects({ errors: TABLE, logging: { logger, except: [RangeError] } });
  t.teardown(() => configureAspects({ logging: { except: [] } }));
  const [atLevelOff, excepted] = [await translated(new NotFoundError()), await translated(new RangeError())];
  const circular = new Error();
  circular.cause = circular;
  t.deepEqual([atLevelOff, new Error("later", { cause: atLevelOff })].map(wasLogged), [true, true]);
  for (const error of [excepted, new Error(), circular, new CircuitOpenError("pay", atLevelOff), "text", undefined]) {
    t.false(wasLogged(error));
  }
  t.deepEqual(logger.records, []);
});

test("createJoinPoint stands in for a join point", (t) => {
  const [Requires, Audited, Other] = [
    defineAnnotation({ role: "clerk", area: "shop" }),
    defineAnnotation(),
    defineAnnotation(),
  ];
  const jp = createJoinPoint({
    name: "refund",
    target: service,
    args: { amount: 5 },
    annotations: [Requires({ role: "manager" }), Audited],
    proceed: ([amount]) => amount * 2,
  });
  t.like(jp, { kind: "execution", target: service, args: [5] });
  t.like(jp.signature, { name: "refund", declaringType: "Service", parameterNames: ["amount"] });
  t.deepEqual([Requires, Audited, Other].map(jp.annotation), [{ role: "manager", area: "shop" }, {}, undefined]);
  t.deepEqual([jp.proceed(), jp.proceed([7])], [10, 14]);

  const other = createJoinPoint({
    name: "shop.Till.sell",
    args: [1],
    annotations: new Map([[Requires, { area: "bar" }]]),
  });
  t.is(String(other.signature), "unknown shop.Till.sell(unknown)");
  t.deepEqual([other.annotation(Requires), other.proceed()], [{ role: "clerk", area: "bar" }, undefined]);
  t.throws(() => createJoinPoint({ annotations: [() => {}] }), { message: /defineAnnotation/ });
});
