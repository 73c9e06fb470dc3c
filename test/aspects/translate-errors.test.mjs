import test from "ava";
import { provideAspect } from "aspect-weaver";
import { TranslatedError, TranslateErrors } from "aspect-weaver/aspects/translate-errors";
import { failureOf, weave } from "./woven.mjs";

const { Service, Repository } = weave(
  [
    { use: "translate-errors", pointcut: "within(Service)", options: { name: "ServiceError", except: ["NotFound"] } },
    {
      use: "translate-errors",
      pointcut: "within(Repository) || execution(Repository.new(..))",
      options: { name: "DataError", message: "The database failed." },
    },
  ],
  `export class Service {
    async outer(error: unknown) { return this.inner(error); }
    inner(error: unknown) { throw error; }
    *rows(error: unknown) { yield 1; throw error; }
    load(error: unknown) { return new Repository().find(error); }
  }
  export class Repository {
    constructor(error?: unknown) { if (error) throw error; }
    find(error: unknown): Promise<void> { return Promise.reject(error); }
  }`,
);
const service = new Service();
const translateWith = (options) =>
  provideAspect(TranslateErrors, (given) => new TranslateErrors({ ...given, ...options }));

test.serial("wraps once, in functions, generators and constructors, with the original as cause", async (t) => {
  const original = new Error("timeout");
  for (const call of [
    () => service.inner(original),
    () => service.outer(original),
    () => [...service.rows(original)],
  ]) {
    const error = await failureOf(call);
    t.true(error instanceof TranslatedError);
    t.like(error, { name: "ServiceError", message: "timeout" });
    t.is(error.cause, original);
  }
  t.like(await failureOf(() => new Repository(original)), { name: "DataError", message: "The database failed." });
});

test.serial("each layer adds its own wrapper", async (t) => {
  t.like(await failureOf(() => service.load("boom")), {
    name: "ServiceError",
    cause: { name: "DataError", cause: "boom" },
  });
});

test.serial("a class of the user's gets the cause even if its constructor drops it", async (t) => {
  class ShopError extends Error {
    constructor(message) {
      super(message);
    }
  }
  translateWith({ to: ShopError });
  const error = await failureOf(() => service.outer(404));
  t.true(error instanceof ShopError);
  t.like(error, { message: "404", cause: 404 });
  const subclass = new (class extends ShopError {})();
  t.is(await failureOf(() => service.outer(subclass)), subclass);
});

test.serial("a subclass that overrides translate has its way", async (t) => {
  class Louder extends TranslateErrors {
    translate(error) {
      super.translate(`${error}!`);
    }
  }
  provideAspect(TranslateErrors, (given) => new Louder(given));
  t.like(await failureOf(() => service.inner("boom")), { name: "ServiceError", message: "boom!" });
});

test.serial("errors are chosen by class name, base class, name, code, class or predicate", async (t) => {
  class NotFound extends Error {}
  class NoOrder extends NotFound {}
  const errors = {
    noOrder: new NoOrder(),
    aborted: new DOMException("", "AbortError"),
    reset: Object.assign(new Error(), { code: "ECONNRESET" }),
    range: new RangeError(),
    nothing: null,
  };
  const translated = async (options) => {
    translateWith({ except: undefined, ...options });
    const outcomes = await Promise.all(Object.values(errors).map((error) => failureOf(() => service.inner(error))));
    return Object.keys(errors).filter((_, index) => outcomes[index] instanceof TranslatedError);
  };
  t.deepEqual(await translated({ on: ["NotFound", "AbortError", "ECONNRESET"] }), ["noOrder", "aborted", "reset"]);
  t.deepEqual(await translated({ on: ["Error"], except: [NotFound, "DOMException"] }), ["reset", "range"]);
  t.deepEqual(await translated({ on: (error) => !error }), ["nothing"]);
  t.deepEqual(await translated({ on: RangeError }), ["range"]);
});
