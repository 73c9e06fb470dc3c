import { ConsoleLogger, Inject, Injectable, Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { Test } from "@nestjs/testing";
import { Aspect, Before, type JoinPoint } from "aspect-weaver";
import {
  Cacheable,
  CacheEvict,
  CircuitBreaker,
  Logged,
  Retryable,
  Timed,
  Traced,
  Transactional,
  TranslateErrors,
  Validated,
} from "aspect-weaver/annotations";
import { AspectsModule, type AspectsModuleOptions } from "aspect-weaver/nestjs";

const trace: string[] = [];

class StockError extends Error {}

const positive = {
  "~standard": {
    version: 1 as const,
    vendor: "shop",
    validate: (value: unknown) => (Number(value) > 0 ? { value } : { issues: [{ message: "too small" }] }),
  },
};

@Injectable()
export class Ledger {
  name = "ledger";
}

// tsx writes no types for Nest to inject by, so each dependency is named.
@Aspect({ inside: "transactional" })
@Injectable()
export class Audit {
  constructor(@Inject(Ledger) private readonly ledger: Ledger) {}

  @Before("execution(* Orders.place(..))")
  record(jp: JoinPoint) {
    trace.push(`${this.ledger.name} ${jp.signature.name}`);
  }
}

let [loads, failures] = [0, 0];

@Injectable()
@Traced()
@Timed()
export class Orders {
  @Cacheable({ name: "orders", shared: true, key: (jp) => jp.args[0] })
  @Logged({ records: "end" })
  async find(_id: number) {
    return ++loads;
  }

  @Transactional()
  @Retryable({ on: [StockError] })
  @CacheEvict({ cache: "orders" })
  @Validated({ schemas: { count: positive } })
  async place(count: number) {
    if (failures-- > 0) throw new StockError("out of stock");
    return count;
  }

  @TranslateErrors({ to: StockError })
  @CircuitBreaker({ threshold: 1 })
  async restock() {
    throw new Error("no supplier");
  }
}

const optionsWith = (attempts: number): AspectsModuleOptions => ({
  retry: { attempts, delayMs: 0 },
  transactional: {
    transaction: (work) => {
      trace.push("begin");
      return work({});
    },
  },
});

@Module({ providers: [{ provide: "attempts", useValue: 2 }], exports: ["attempts"] })
class Settings {}

@Module({
  imports: [AspectsModule.forRootAsync({ imports: [Settings], inject: ["attempts"], useFactory: optionsWith })],
  providers: [Orders, Audit, Ledger],
})
class Shop {}

class Recorder extends ConsoleLogger {
  override log(message: string, context?: string) {
    if (context === "Aspects") trace.push(`logged ${message.split(" ")[0]}`);
  }
}

async function note(call: Promise<unknown>) {
  const outcome = await call.then(String, (error: Error) => `${error.constructor.name}: ${error.message.slice(0, 17)}`);
  trace.push(outcome);
}

export async function tour(): Promise<string[]> {
  const app = await NestFactory.createApplicationContext(Shop, { logger: new Recorder() });
  const orders = app.get(Orders);
  await note(orders.find(1));
  await note(orders.find(1));
  failures = 1;
  await note(orders.place(3));
  await note(orders.find(1));
  await note(orders.place(0));
  await note(orders.restock());
  await orders.restock().catch((error: Error) => trace.push((error.cause as Error).name));
  await app.close();

  // Neither module is initialised, as is usual in tests. The second sets no option and provides no aspect.
  const first = await Test.createTestingModule({
    imports: [AspectsModule.forRoot(optionsWith(1))],
    providers: [Orders, Audit, { provide: Ledger, useValue: { name: "mock" } }],
  }).compile();
  await note(first.get(Orders).find(1));
  failures = 1;
  await note(first.get(Orders).place(1));
  await first.close();

  const second = await Test.createTestingModule({ imports: [AspectsModule.forRoot()], providers: [Orders] }).compile();
  await note(second.get(Orders).find(1));
  await second
    .get(Orders)
    .place(1)
    .catch((error: Error) => trace.push(/useDatabase|needs arguments/.test(error.message) ? "refused" : error.message));
  await second.close();
  return trace;
}
