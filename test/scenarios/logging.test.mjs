import test from "ava";
import { aspect, weave } from "./scenario.mjs";

test.serial("one advice times every implementation of a service interface, sync and async", async (t) => {
  const pointcut = "execution(* shop.*..*Service+.*(..)) && target(service)";
  const { trace, clock, Prices, CachedPrices, Basket } = weave({
    config: { aspects: [aspect("Timing", [{ kind: "around", method: "time", pointcut }])] },
    files: {
      "src/clock.ts": "export const clock = { now: 0 };",
      "src/shop/pricing/api/PriceService.ts": `
        export interface PriceService { net(): number; fetchRate(): Promise<number> }`,
      "src/shop/pricing/Prices.ts": `
        import { clock } from "../../clock.js";
        import type { PriceService } from "./api/PriceService.js";
        export class Prices implements PriceService {
          net() { clock.now += 3; return 100; }
          async fetchRate() { await null; clock.now += 40; return 1.2; }
        }
        export class CachedPrices extends Prices { override fetchRate() { return Promise.resolve(1.1); } }
        export class Basket { net() { return 0; } }`,
    },
    aspects: `
      import { clock } from "./clock.js";
      export class Timing {
        *time(jp: ProceedingJoinPoint, service: object): Advised {
          const start = clock.now;
          try { return yield jp.proceed(); }
          finally { trace.push(\`\${service.constructor.name}.\${jp.signature.name} \${clock.now - start}\`); }
        }
      }`,
  });
  t.is(new Prices().net(), 100);
  t.is(await new Prices().fetchRate(), 1.2);
  t.is(await new CachedPrices().fetchRate(), 1.1);
  t.is(new Basket().net(), 0);
  t.deepEqual(trace, ["Prices.net 3", "Prices.fetchRate 40", "CachedPrices.fetchRate 0"]);
  t.is(clock.now, 43);
});

test.serial("after advice on all getters can call a getter of its target", (t) => {
  const { trace, Client } = weave({
    files: {
      "src/Client.ts": `
        export class Client {
          getId() { return 7; }
          getName() { return "Ada"; }
          get initial() { return "A"; }
        }`,
    },
    aspects: `
      import type { Client } from "./Client.js";
      @Aspect() export class Reads {
        @After("(execution(* get*()) || execution(get * *())) && target(client)")
        note(jp: JoinPoint, client: Client) { trace.push(\`\${jp.signature.name} of \${client.initial}\${client.getId()}\`); }
      }`,
  });
  const client = new Client();
  t.deepEqual([client.getName(), client.getId(), client.initial], ["Ada", 7, "A"]);
  t.deepEqual(trace, ["getName of A7", "getId of A7", "initial of A7"]);
});

test.serial("errors are logged by bean name, and the object is no proxy", (t) => {
  const { trace, PetStoreController, Legacy, OwnerController } = weave({
    files: {
      "src/controllers.ts": `
        const [Controller] = [(name?: string) => (type: unknown, context: unknown) => {}];
        @Controller() export class PetStoreController {
          #secret = "kept";
          pets = ["cat"];
          sell() { throw new Error(this.#secret); }
        }
        @Controller("petStoreControllerV1") export class Legacy { sell() { throw new Error("legacy"); } }
        @Controller() export class OwnerController { sell() { throw new Error("owner"); } }`,
    },
    aspects: `
      @Aspect() export class Errors {
        @AfterThrowing("bean(petStoreController*)", { throwing: "error" })
        log(jp: JoinPoint, error: Error) { trace.push([jp.target, error.message]); }
      }`,
  });
  const controllers = [new PetStoreController(), new Legacy(), new OwnerController()];
  for (const controller of controllers) t.throws(() => controller.sell());
  t.deepEqual(trace, [
    [controllers[0], "kept"],
    [controllers[1], "legacy"],
  ]);
  t.is(trace[0][0], controllers[0]);
  t.is(Object.getPrototypeOf(controllers[0]), PetStoreController.prototype);
  t.deepEqual(Reflect.ownKeys(controllers[0]), ["pets"]);
});

test.serial("the public methods of every subclass of a base controller match, in whatever file", (t) => {
  const { trace, Orders, RushOrders, Health } = weave({
    config: {
      pointcuts: { controllers: "within(BaseController+)", publicMethods: "execution(public * *(..))" },
      aspects: [aspect("Log", [{ kind: "before", method: "log", pointcut: "controllers() && publicMethods()" }])],
    },
    files: {
      "src/web/BaseController.ts": "export abstract class BaseController { protected render() {} ping() {} }",
      "src/orders/Orders.ts": `
        import { BaseController as Base } from "../web/BaseController.js";
        export class Orders extends Base { list() { this.render(); this.sort(); } private sort() {} }`,
      "src/orders/rush/RushOrders.ts": `
        import { Orders } from "../Orders.js";
        export class RushOrders extends Orders { hurry() { this.#run(); } #run() {} }`,
      "src/web/Health.ts": "export class Health { ping() {} }",
    },
    aspects: "export class Log { log({ signature }: JoinPoint) { trace.push(String(signature)); } }",
  });
  new Orders().list();
  new RushOrders().hurry();
  new RushOrders().ping();
  new Health().ping();
  t.deepEqual(trace, [
    "void orders.Orders.list()",
    "void orders.rush.RushOrders.hurry()",
    "void web.BaseController.ping()",
  ]);
});

test.serial("an error that an empty catch swallows is logged", (t) => {
  const { trace, readSettings } = weave({
    files: {
      "src/settings.ts": `
        export function readSettings(text: string) {
          try { return JSON.parse(text); } catch {}
          return "defaults";
        }`,
    },
    aspects: `
      @Aspect() export class Swallowed {
        @Before("handler(*) && args(error)")
        log(jp: JoinPoint, error: Error) { trace.push([jp.kind, jp.signature.file, error.name]); }
      }`,
  });
  t.is(readSettings("1"), 1);
  t.is(readSettings("{"), "defaults");
  t.deepEqual(trace, [["handler", "src/settings.ts", "SyntaxError"]]);
});

test.serial("call advice sees the errors that are handed to a method of an npm library", (t) => {
  const { trace, remember } = weave({
    packages: ["lru-cache"],
    files: {
      "src/outcomes.ts": `
        import { LRUCache } from "lru-cache";
        const outcomes = new LRUCache<string, {}>({ max: 1 });
        export function remember(key: string, outcome: {}) {
          outcomes.set(key, outcome);
          new Map().set(key, outcome);
          return [...outcomes.keys()];
        }`,
    },
    aspects: `
      @Aspect() export class CachedFailures {
        @Before("call(* LRUCache.set(..)) && args(key, error, ..)")
        log(jp: JoinPoint<object>, key: string, error: Error) { trace.push([jp.kind, jp.signature.name, key, error]); }
      }`,
  });
  const error = new RangeError("no such order");
  t.deepEqual(remember("a", "fine"), ["a"]);
  t.deepEqual(remember("b", error), ["b"]);
  t.deepEqual(trace, [["call", "set", "b", error]]);
});
