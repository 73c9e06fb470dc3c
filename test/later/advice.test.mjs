// Users' advice at results that end later.
import test from "ava";
import { onAdviceError } from "aspect-weaver";
import { BehaviorSubject, connectable, firstValueFrom, lastValueFrom, NEVER, Observable, of, range } from "rxjs";
import { concat, defer, take, throwError, toArray } from "rxjs";
import { failureOf } from "../aspects/woven.mjs";
import { Project } from "../support/project.mjs";

const SOURCE = `
  import { type Advised, After, AfterReturning, AfterThrowing, Around, Aspect, Recover } from "aspect-weaver";
  import type { ProceedingJoinPoint } from "aspect-weaver";
  import { type Observable, of, type Subject } from "rxjs";
  export const seen: unknown[] = [];
  export interface Builder extends PromiseLike<number> { where(): this; }

  ${["Watched", "Followed", "Recovered", "Translated", "Surrounded", "Retried", "Doubled"]
    .map(
      (name) => `export class ${name} {
        exact(make: () => any): Promise<number> { return make(); }
        like(make: () => any): PromiseLike<number> | undefined { return make(); }
        builder(make: () => any): Builder { return make(); }
        stream(make: () => any): Observable<number> { return make(); }
        open(make: () => any): any { return make(); }
        ${name === "Watched" || name === "Followed" ? "same<T>(value: T) { return value; } subject(make: () => any): Subject<number> { return make(); }" : ""}
      }`,
    )
    .join("\n")}

  @Aspect() export class Advice {
    @AfterReturning("within(Watched)", { returning: "result" })
    @AfterReturning("within(Followed)", { returning: "result", follow: true })
    returned(result: unknown) { seen.push(typeof result === "object" ? "object" : result); }

    @AfterThrowing("within(Watched)", { throwing: "error" })
    @AfterThrowing("within(Followed)", { throwing: "error", follow: true })
    threw(error: unknown) { seen.push("threw " + error); }

    @After("within(Watched)") @After("within(Followed)", { follow: true })
    after() { seen.push("after"); }

    @AfterReturning("within(Recovered)", { returning: "result", follow: true })
    filtered(result: number) { seen.push(result); }

    @Recover("within(Recovered)", { follow: true }) zero(): number { return 0; }
    @Recover("execution(* Recovered.stream(..))", { throwing: "error", follow: true })
    others(error: RangeError): Observable<number> { return of(8, 9); }

    @Recover("execution(* Recovered.stream(..))", { throwing: "error" })
    unfollowed(error: TypeError): Observable<number> { return of(-1); }

    @AfterThrowing("within(Translated)", { follow: true }) translate() { throw new Error("translated"); }

    @Around("within(Surrounded)", { follow: true }) *surround(jp: ProceedingJoinPoint): Advised {
      seen.push("in");
      try { const result = yield jp.proceed(); seen.push(result); return result; }
      catch (error) { seen.push("threw " + error); throw error; }
      finally { seen.push("out"); }
    }
    @Around("within(Retried)", { follow: true }) *retry(jp: ProceedingJoinPoint): Advised {
      try { return yield jp.proceed(); } catch { return yield jp.proceed(); }
    }
    @Around("execution(* Doubled.exact(..))") @Around("execution(* Doubled.stream(..))", { follow: true })
    *double(jp: ProceedingJoinPoint): Advised { return 2 * (yield jp.proceed()); }
  }`;
const project = new Project({ config: {}, files: { "src/app.ts": SOURCE }, packages: ["rxjs"] });
project.build();
const app = project.require("dist/app.js");
const [watched, followed, recovered, translated, surrounded, retried, doubled] = [
  ...["Watched", "Followed", "Recovered", "Translated", "Surrounded", "Retried", "Doubled"],
].map((name) => new app[name]());

const taken = () => app.seen.splice(0);
const tick = () => new Promise(setImmediate);
const all = (stream) => lastValueFrom(stream.pipe(toArray()));
const reports = [];
onAdviceError((error) => void reports.push(error.message));
test.beforeEach(() => taken());

/** Runs for each `then`, as Drizzle's queries do. */
class Query {
  #runs = 0;
  #work;

  constructor(work = (run) => run) {
    this.#work = work;
  }
  get runs() {
    return this.#runs;
  }
  where() {
    return this;
  }
  async execute() {
    return this.#work(++this.#runs);
  }
  then(onValue, onError) {
    return this.execute().then(onValue, onError);
  }
  catch(onError) {
    return this.then(undefined, onError);
  }
}
const failing = () => new Query(() => Promise.reject("e"));

/** Runs once, whichever method asks, and is a proxy, as Prisma's queries are. */
function prismaLike(work) {
  let promise;
  const forward = (name) => [name, (...args) => (promise ??= work())[name](...args)];
  return new Proxy(Object.fromEntries(["then", "catch", "finally"].map(forward)), {});
}

test.serial("a lazy thenable is followed where it is typed as a promise, or on request", async (t) => {
  const calls = [watched.exact, watched.like, followed.exact, followed.builder, followed.open];
  for (const call of calls) {
    const query = new Query();
    t.is(call(() => query).where(), query);
    await tick();
    t.deepEqual([query.runs, taken(), Object.keys(query)], [0, [], []]);
    t.is(await query, 1);
    t.is(await failureOf(() => call(failing)), "e");
    t.deepEqual([query.runs, taken()], [1, [1, "after", "threw e", "after"]]);
  }
});

test.serial("without follow, a builder or an Observable is the result", async (t) => {
  const stream = of(1);
  await watched.builder(() => new Query());
  await watched.open(() => new Query());
  t.is(
    watched.stream(() => stream),
    stream,
  );
  t.deepEqual(taken(), Array(3).fill(["object", "after"]).flat());
});

test.serial("every way to start a query is followed, once", async (t) => {
  t.is(await translated.builder(failing).catch(String), "Error: translated");
  t.is(await translated.builder(failing).execute().catch(String), "Error: translated");
  t.is(await recovered.builder(failing), 0);
  t.is(await followed.builder(() => new Query()).execute(), 1);
  t.deepEqual(taken(), [1, "after"]);
});

test.serial("advice sees each run of a query, and a repeated outcome once", async (t) => {
  const query = followed.exact(() => new Query());
  t.deepEqual([await query, await query, taken()], [1, 2, [1, "after", 2, "after"]]);

  const once = translated.exact(() => prismaLike(() => Promise.reject("e")));
  const error = await once.catch((thrown) => thrown);
  t.is(error.message, "translated");
  t.is(await failureOf(() => once.finally(() => {})), error);
  t.is(await failureOf(() => once), error);
});

test.serial("a query that is returned again belongs to the new call", async (t) => {
  const query = new Query();
  await followed.exact(() => query);
  await followed.exact(() => query);
  t.deepEqual(taken(), [1, "after", 2, "after"]);
});

test.serial("a frozen builder keeps its private state and its chain", async (t) => {
  const query = followed.builder(() => Object.freeze(new Query())).where();
  t.true(query instanceof Query);
  t.deepEqual([await query, query.runs, taken()], [1, 1, [1, "after"]]);
});

test.serial("a subclass of Promise that starts in then is not started", async (t) => {
  let runs = 0;
  class Lazy extends Promise {
    then(...callbacks) {
      return Promise.resolve(++runs).then(...callbacks);
    }
  }
  const lazy = watched.open(() => new Lazy(() => {}));
  await tick();
  t.is(runs, 0);
  t.deepEqual([await lazy, taken()], [1, [1, "after"]]);
});

test.serial("yield waits for the caller's await, and is never bypassed by a second", async (t) => {
  const query = surrounded.builder(() => new Query());
  await tick();
  t.deepEqual([query.runs, taken()], [0, ["in"]]);
  t.deepEqual([await query, await query, taken()], [1, 2, [1, "out"]]);

  const twice = doubled.exact(() => new Query(() => [21]));
  t.deepEqual([await twice, await twice], [42, 42]);
  const queries = [new Query(), failing()];
  t.is(await retried.builder(() => queries.pop()), 1);
});

test.serial("each subscription is followed, and the Observable stays cold", async (t) => {
  for (const call of [followed.stream, followed.open]) {
    let runs = 0;
    const stream = call(() => defer(() => (++runs < 3 ? of(0, runs) : throwError(() => "e"))));
    t.deepEqual([runs, taken(), stream instanceof Observable], [0, [], true]);
    t.deepEqual([await all(stream), await all(stream), await failureOf(() => all(stream))], [[0, 1], [0, 2], "e"]);
    t.deepEqual(taken(), [1, "after", 2, "after", "threw e", "after"]);
  }
});

test.serial("to unsubscribe stops the source, and runs only after", async (t) => {
  let isStopped = false;
  followed
    .stream(() => new Observable(() => () => (isStopped = true)))
    .subscribe()
    .unsubscribe();
  t.true(isStopped);
  t.deepEqual(await all(followed.stream(() => range(0, Infinity)).pipe(take(2))), [0, 1]);
  t.deepEqual(taken(), ["after", "after"]);
});

test.serial("recover goes on with a value or an Observable, and a filter tests the last value", async (t) => {
  const failsWith = (error) => () =>
    concat(
      of(1),
      throwError(() => error),
    );
  t.deepEqual(await all(recovered.stream(failsWith("e"))), [1, 0]);
  t.deepEqual(await all(recovered.stream(failsWith(new RangeError()))), [1, 8, 9]);
  t.deepEqual(await all(recovered.stream(failsWith(new TypeError()))), [1, 0]);
  t.deepEqual(await all(recovered.stream(() => null.fails)), [-1]);
  t.like(await failureOf(() => all(translated.stream(failsWith("e")))), { message: "translated" });
  await all(recovered.stream(() => of()));
  await all(recovered.stream(() => of(5)));
  t.deepEqual(taken(), [5]);
});

test.serial("where the body throws at once, only an Observable can stand in", async (t) => {
  t.deepEqual(await all(recovered.stream(() => new Array(-1))), [8, 9]);
  t.throws(() => recovered.stream(() => JSON.parse("{")), { instanceOf: SyntaxError });
  t.regex(reports.splice(0).join(), /must return an Observable/);
});

test.serial("around advice runs for each subscription, and the body once", async (t) => {
  let [bodies, runs] = [0, 0];
  const stream = surrounded.stream(() => (bodies++, defer(() => [of(7), throwError(() => "e"), NEVER][runs++])));
  await all(stream);
  await failureOf(() => all(stream));
  stream.subscribe().unsubscribe();
  t.deepEqual([bodies, taken()], [1, ["in", 7, "out", "in", "threw e", "out", "in", "out"]]);

  const streams = [of(2), throwError(() => "e")];
  t.deepEqual(await all(retried.stream(() => streams.pop())), [2]);
});

test.serial("advice that would replace an emitted value is reported", async (t) => {
  t.deepEqual(await all(doubled.stream(() => of(1))), [1]);
  t.regex(reports.splice(0).join(), /cannot replace a value that an Observable has emitted/);
});

test.serial("a Subject is handed out as it is, unless it is typed as an Observable", async (t) => {
  const subject = new BehaviorSubject(1);
  t.true(followed.subject(() => subject) === subject && followed.open(() => subject) === subject);
  taken();
  const view = followed.stream(() => subject);
  view.next(2);
  t.deepEqual([subject.value, view.value, await firstValueFrom(view), taken()], [2, 2, 2, ["after"]]);

  const shared = followed.open(() => connectable(of(3)));
  const values = all(shared);
  shared.connect();
  t.deepEqual(await values, [3]);
});

test.serial("under an open return type, what was passed in is an ordinary value", (t) => {
  for (const value of [Promise.resolve(1), new Query(), of(1)]) {
    t.true(watched.same(value) === value && followed.same(value) === value);
    t.deepEqual(taken(), ["object", "after", "object", "after"]);
  }
});

test.serial("no trap and no getter runs to tell what a result is", (t) => {
  const touched = [];
  const proxy = new Proxy({}, new Proxy({}, { get: (_, trap) => void touched.push(trap) }));
  const withGetter = Object.defineProperty({}, "then", { get: () => touched.push("getter") });
  for (const value of [proxy, Object.create(proxy), withGetter]) {
    for (const call of [watched.open, followed.open, surrounded.open]) t.true(call(() => value) === value);
  }
  t.deepEqual(touched, []);
});

test.serial("promises are told whatever the global Promise is", async (t) => {
  const Native = Promise;
  /** Like those of zone.js and bluebird, it does not inherit from the engine's. */
  class Replacement {
    constructor(start) {
      this.inner = new Native(start);
    }
    static resolve(value) {
      return new Replacement((resolve) => resolve(value));
    }
    then(...callbacks) {
      return Replacement.resolve(this.inner.then(...callbacks));
    }
  }
  globalThis.Promise = Replacement;
  const results = [async () => 1, () => Replacement.resolve(2)].map(watched.open);
  globalThis.Promise = Native;
  t.deepEqual(await Promise.all(results), [1, 2]);
  t.deepEqual(taken().sort(), [1, 2, "after", "after"]);
});

test("follow where nothing can follow is a build error", (t) => {
  const advice = ["before", "around"].map((kind) => ({ kind, method: kind, follow: true }));
  const { output } = new Project({
    config: { aspects: [{ module: "./src/advice.ts", pointcut: "execution(* load())", advice }] },
    files: {
      "src/advice.ts": "export function before() {} export function around(jp: any) { return jp.proceed(); }",
      "src/app.ts": "export function load() {}",
    },
  }).compile();
  t.regex(output, /before runs before there is a result to follow/);
  t.regex(output, /around can follow a result only at a 'yield'/);
});
