import { onAdviceError } from "aspect-weaver";
import test from "ava";
import { aspect, weave } from "./scenario.mjs";

const ERRORS = `
  export class BusinessError extends Error { constructor(readonly code: string, message = "") { super(message); } }
  export class OutOfStock extends BusinessError { constructor() { super("STOCK", "None left"); } }
  export class DataAccessError extends Error {}`;

test.serial("errors become a result object, in which only a business error shows its message", async (t) => {
  const { Checkout, OutOfStock } = weave({
    files: {
      "src/errors.ts": ERRORS,
      "src/Checkout.ts": `
        export interface Result<T> { code: string; message?: string; data?: T }
        export class Checkout {
          async pay(error?: unknown): Promise<Result<number>> { if (error) throw error; return { code: "OK", data: 7 }; }
        }`,
    },
    aspects: `
      import type { Result } from "./Checkout.js";
      import type { BusinessError } from "./errors.js";
      @Aspect() export class Results {
        @Recover("execution(Promise<Result> *(..))") neutral(): Result<never> { return { code: "ERROR", message: "Sorry" }; }
        @Recover("execution(Promise<Result> *(..))", { throwing: "error" })
        business(error: BusinessError): Result<never> { return { code: error.code, message: error.message }; }
      }`,
  });
  const checkout = new Checkout();
  t.deepEqual(await checkout.pay(), { code: "OK", data: 7 });
  t.deepEqual(await checkout.pay(new OutOfStock()), { code: "STOCK", message: "None left" });
  t.deepEqual(await checkout.pay(new Error("password=hunter2")), { code: "ERROR", message: "Sorry" });
  t.deepEqual(await checkout.pay("text"), { code: "ERROR", message: "Sorry" });
});

test.serial("afterThrowing advice on a package and those below it throws a wrapper with the cause", async (t) => {
  const pointcut = "execution(* shop.service..**.*(..))";
  const { Orders, Invoices, Routes, ServiceError } = weave({
    config: { aspects: [aspect("Wrap", [{ kind: "afterThrowing", method: "wrap", pointcut, throwing: "cause" }])] },
    files: {
      "src/shop/service/Orders.ts": "export class Orders { run(error: Error) { throw error; } }",
      "src/shop/service/billing/Invoices.ts":
        "export class Invoices { run(error: Error) { return Promise.reject(error); } }",
      "src/shop/api/Routes.ts": "export class Routes { run(error: Error) { throw error; } }",
    },
    aspects: `
      export class ServiceError extends Error {}
      export class Wrap { wrap(cause: Error) { throw new ServiceError("failed", { cause }); } }`,
  });
  const cause = new Error("cause");
  t.is(t.throws(() => new Orders().run(cause), { instanceOf: ServiceError }).cause, cause);
  t.is((await t.throwsAsync(new Invoices().run(cause), { instanceOf: ServiceError })).cause, cause);
  t.throws(() => new Routes().run(cause), { is: cause });
});

test.serial("afterThrowing advice with no parameters runs when its one signature fails, and the error goes on", (t) => {
  const { trace, Accounts, Ledger } = weave({
    files: {
      "src/bank/Accounts.ts": `
        export class Accounts {
          withdraw(amount: number): boolean { if (amount > 10) throw new RangeError("too much"); return true; }
          deposit(amount: number): boolean { throw new Error("closed"); }
        }
        export class Ledger { withdraw(amount: number): boolean { throw new Error("closed"); } }`,
    },
    aspects: `
      @Aspect() export class Alarm {
        @AfterThrowing("execution(boolean bank.Accounts.withdraw(number))") ring() { trace.push([...arguments]); }
      }`,
  });
  t.true(new Accounts().withdraw(1));
  t.throws(() => new Accounts().deposit(1));
  t.throws(() => new Ledger().withdraw(1));
  t.deepEqual(trace, []);
  t.throws(() => new Accounts().withdraw(11), { message: "too much" });
  t.deepEqual(trace, [[]]);
});

test.serial("afterThrowing advice each run for their own error type and its subtypes", (t) => {
  const { trace, fail, BusinessError, OutOfStock, DataAccessError } = weave({
    files: { "src/errors.ts": ERRORS, "src/fail.ts": "export function fail(error: unknown) { throw error; }" },
    aspects: `
      import type { BusinessError, DataAccessError, OutOfStock } from "./errors.js";
      @Aspect() export class ByType {
        @Pointcut("execution(* fail(..))") failing() {}
        @AfterThrowing("failing()", { throwing: "error" }) business(error: BusinessError) { trace.push("business"); }
        @AfterThrowing("failing()", { throwing: "error" }) stock(error: OutOfStock) { trace.push("stock"); }
        @AfterThrowing("failing()", { throwing: "error" }) data(error: DataAccessError) { trace.push("data"); }
      }`,
  });
  const adviceFor = (error) => {
    t.throws(() => fail(error), { is: error });
    return trace.splice(0);
  };
  t.deepEqual(adviceFor(new BusinessError("X")), ["business"]);
  t.deepEqual(adviceFor(new OutOfStock()), ["stock", "business"]);
  t.deepEqual(adviceFor(new DataAccessError()), ["data"]);
  t.deepEqual(adviceFor(new Error()), []);
});

test.serial("with once, an error that crosses three layers reaches only the first logger that fits", async (t) => {
  const logOnce = [
    { kind: "afterThrowing", method: "log", pointcut: "within(shop..*)", throwing: "error", once: true },
  ];
  const { trace, Controller, DataAccessError } = weave({
    config: { aspects: [aspect("General", logOnce, { order: 1 }), aspect("Specific", logOnce, { order: 2 })] },
    files: {
      "src/errors.ts": ERRORS,
      "src/shop/layers.ts": `
        class Repository { async load(error: Error) { throw error; } }
        class Service { find(error: Error) { return new Repository().load(error); } }
        export class Controller { async show(error: Error) { await new Service().find(error); } }`,
    },
    aspects: `
      import type { DataAccessError } from "./errors.js";
      export class General { log(jp: JoinPoint, error: Error) { trace.push("general at " + jp.signature.name); } }
      export class Specific { log(jp: JoinPoint, error: DataAccessError) { trace.push("specific at " + jp.signature.name); } }`,
  });
  for (const error of [new DataAccessError(), new TypeError()])
    await t.throwsAsync(new Controller().show(error), { is: error });
  t.deepEqual(trace, ["specific at load", "general at load"]);
});

test.serial(
  "the business call survives isolated advice that fails, and does not wait for detached advice",
  async (t) => {
    const { trace, order, mailServer } = weave({
      files: { "src/orders.ts": 'export async function order() { return "ordered"; }' },
      aspects: `
      export const mailServer = { answer() {} };
      @Aspect() export class Extras {
        @Before("execution(* order())", { mode: "isolated" }) count() { throw new Error("no metrics"); }
        @AfterReturning("execution(* order())", { mode: "detached" }) async mail() {
          await new Promise<void>((resolve) => (mailServer.answer = resolve));
          throw new Error("no mail");
        }
      }`,
    });
    onAdviceError((error) => void trace.push(error.message));
    t.is(await order(), "ordered");
    t.deepEqual(trace, ["no metrics"]);
    mailServer.answer();
    await new Promise(setImmediate);
    t.deepEqual(trace, ["no metrics", "no mail"]);
  },
);
