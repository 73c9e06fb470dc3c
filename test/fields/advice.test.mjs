// What advice at a read or a write sees, and what it can change.
import test from "ava";
import { advised } from "../support/examples.mjs";

const ORDER = `
  export class Order {
    status = "new";
    #secret = 1;
    static count = 0;
    pending = Promise.resolve(1);
    constructor(public total: number) {}
    pay() { return (this.status = "paid"); }
    bump() { return this.#secret++; }
  }
  export const statusOf = (order?: Order) => order!.status;
  export const pendingOf = (order: Order) => order.pending;
  export const add = (order: Order) => (order.total += 5);`;

for (const options of [{}, { useDefineForClassFields: false }]) {
  test(`before sees the old value and after the new, from the first write on, with ${JSON.stringify(options)}`, (t) => {
    const aspect = `
      @Before("set(!private !static !Promise Order.*) && target(order)")
      old(jp: JoinPoint, order: any) { log(jp.kind, jp.signature.name, String(order[jp.signature.name]), jp.args); }
      @After("set(* Order.status) || set(* Order.total)") now(jp: JoinPoint<any>) { log("now", jp.target[jp.signature.name]); }`;
    const status = ['set status undefined ["new"]', "now new"];
    const total = ["set total undefined [7]", "now 7"];
    t.deepEqual(advised({ aspect, code: ORDER, run: `new code.Order(7).pay();`, options }), [
      ...(options.useDefineForClassFields === false ? [...total, ...status] : [...status, ...total]),
      'set status new ["paid"]',
      "now paid",
    ]);
  });
}

test("around changes what is read and stored, and an assignment still gives its right side", (t) => {
  const aspect = `
    @Around("set(string Order.*) && args(text)") shout(jp: ProceedingJoinPoint, text: string) { jp.proceed([text.toUpperCase()]); }
    @Around("set(* Order.total) && args(total)") cap(jp: ProceedingJoinPoint, total: number) { if (total < 10) jp.proceed([total + 1]); }
    @Around("get(* secret) || set(* secret)") twice(jp: ProceedingJoinPoint) { return jp.kind === "get" ? jp.proceed() * 2 : jp.proceed(); }`;
  const run = `
    const order = new code.Order(7);
    log(order.status, order.pay(), order.status, order.total, code.add(order), order.total, order.bump(), order.bump());`;
  t.deepEqual(advised({ aspect, code: ORDER, run }), ["NEW paid PAID 8 13 8 2 6"]);
});

test("the after-kinds see the value or the error of a read, and never wait for a promise in a field", (t) => {
  const aspect = `
    @AfterReturning("get(* Order.*)", { returning: "value" }) read(jp: JoinPoint, value: unknown) { log(jp.signature.returnType, String(value)); }
    @Recover("get(* Order.status)", { throwing: "error" }) missing(error: TypeError): string { return "none"; }`;
  const run = `
    const order = new code.Order(7);
    log(code.statusOf(order), code.pendingOf(order) === order.pending);
    log(code.statusOf());`;
  t.deepEqual(advised({ aspect, code: ORDER, run }), [
    "string new",
    "Promise<number> [object Promise]",
    "new true",
    "none",
  ]);
});

test("before advice that throws keeps the write from happening", (t) => {
  const aspect = `@Before("set(* status) && !withincode(new(..))") refuse() { throw new Error("no"); }`;
  const run = `const order = new code.Order(7); try { order.pay(); } catch { log(order.status); }`;
  t.deepEqual(advised({ aspect, code: ORDER, run }), ["new"]);
});

test("a field that is called keeps its target under call advice, and a marker on it gives its value", (t) => {
  const code = `
    import { defineAnnotation } from "aspect-weaver";
    export const Unit = defineAnnotation({ name: "" });
    export class Meter {
      @Unit({ name: "kWh" }) level = 1;
      tell: () => number = function (this: Meter) { return this.level; };
    }
    export const ask = (meter?: Meter) => meter?.tell();`;
  const aspect = `
    @Before("(get(* tell) || call(* tell())) && target(meter)") called(jp: JoinPoint, meter: Meter) { log(jp.kind, meter.level); }
    @Before("(get(* *) || set(* *)) && @annotation(Unit)") unit(jp: JoinPoint) { log(jp.kind, jp.annotation(Unit)?.name); }
    } import { type Meter, Unit } from "./code.js"; {`;
  const run = `log(code.ask(new code.Meter()), String(code.ask()));`;
  t.deepEqual(advised({ aspect, code, run }), ["set kWh", "get 1", "call 1", "get kWh", "1 undefined"]);
});
