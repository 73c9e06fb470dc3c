import test from "ava";
import { Project } from "../support/project.mjs";

const SOURCE = `
  import { AfterReturning, Aspect, Before, type JoinPoint } from "aspect-weaver";
  export const log: string[] = [];
  @Aspect() export class Swallowed {
    @AfterReturning("catches() && args(error) && !within(Orders)")
    report(jp: JoinPoint, error: unknown) { log.push(jp.signature.name + " " + error + " " + jp.args.length); }
    @Before("handler(RangeError, promise) && this(orders)")
    entered(jp: JoinPoint, orders: Orders) { log.push([jp.kind, orders.id, jp.target === orders, jp.signature.line].join()); }
    @Before("execution(local callback * catch(..)) && withincode(* advised())")
    callback() { log.push("callback"); }
  }
  export class Orders {
    id = 7;
    load(error: Error) {
      return Promise.reject(error)
        .catch(() => this.id);
    }
  }
  const fail = (): Promise<string> => Promise.reject("boom");
  const ignore = (_: unknown) => "ignored";
  const thenable = (fails: boolean) => ({ then: (ok: any, no: any) => (fails ? no("again") : ok("lazy")) });
  export const cases = {
    async block() { try { await fail(); } catch {} },
    async blockThrows() { try { await fail(); } catch (error) { throw error; } },
    empty: () => fail().catch(() => {}),
    second: () => fail().then(String, (error) => error + "!"),
    library: () => fail().catch(String),
    named: () => (ignore("not an error"), fail().then(ignore, ignore).then(ignore, ignore)),
    fulfilled: () => Promise.resolve("fine").catch(() => "unused"),
    throws: () => fail().catch((error) => { throw error; }),
    rejects: () => fail().catch((error) => Promise.reject(error)),
    rejectsLater: () => fail().catch(async (error) => { await null; throw error; }),
    recoversLater: () => fail().catch(async () => { await null; log.push("recovering"); return "late"; }),
    lazy: () => fail().catch(() => thenable(false)),
    lazyFails: () => fail().catch(() => thenable(true)),
    absent: (handler?: () => void) => fail().catch(handler),
    untyped: () => (fail() as any)?.["catch"](ignore),
    awaited: async () => fail().catch(await Promise.resolve(ignore)),
    advised: () => fail().catch(() => "inner"),
    noPromise: async () => ({ catch: (make: typeof ignore) => make === ignore && make(0) }).catch(ignore),
    foreign: async () => ({
      then: (_: null, no: (this: string, ...all: string[]) => string) => no.call("self", "boom", "more"),
    }).then(null, function (...all) { return [this, ...all].join(); }),
  };`;

const REPORTED = ["block", "empty", "second", "library", "named", "lazy", "untyped", "awaited", "foreign"];

function load(settings) {
  const project = new Project({
    config: { extends: "aspect-weaver/presets/handlers" },
    files: { "src/main.ts": SOURCE },
  });
  project.build(settings);
  return project.require("dist/main.js");
}
const [woven, plain] = [load(), load({ woven: false, typeCheck: false })];

test.serial("afterReturning on catches() reports the swallowed errors, and changes no outcome", async (t) => {
  const expected = {
    ...Object.fromEntries(REPORTED.map((name) => [name, [`${name} boom 1`]])),
    recoversLater: ["recovering", "recoversLater boom 1"],
    advised: ["callback", "advised boom 1"],
  };
  for (const name of Object.keys(plain.cases)) {
    const [outcome, original] = await Promise.allSettled([woven.cases[name](), plain.cases[name]()]);
    t.deepEqual(outcome, original, name);
    t.deepEqual(woven.log.splice(0), expected[name] ?? [], name);
  }
});

test.serial("a rejection handler is selected by the error's class, and has the instance around it", async (t) => {
  const orders = new woven.Orders();
  t.deepEqual([await orders.load(new TypeError()), await orders.load(new RangeError())], [7, 7]);
  t.deepEqual(woven.log.splice(0), ["handler,7,true,16"]);
});

test("handler(*) stays a catch block, and a config's own catches() keeps its meaning in any order", (t) => {
  const rule = (pointcut) => ({ severity: "warning", pointcut, message: pointcut });
  const { output } = new Project({
    config: {
      extends: ["./own.json", "aspect-weaver/presets/handlers"],
      declare: ["catches()", "handler(*)"].map(rule),
    },
    files: {
      "own.json": { pointcuts: { catches: "execution(* own())" } },
      "src/main.ts": `export function own() {\ntry {} catch {}\nPromise.resolve().catch(() => {}); }`,
    },
  }).compile({ typeCheck: false });
  t.deepEqual(output.match(/\(\d+,|TS.*/g), ["(1,", "TS97050: catches()", "(2,", "TS97050: handler(*)"]);
});
