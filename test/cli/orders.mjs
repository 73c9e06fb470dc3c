// One small application that the commands are asked about.
import { Project } from "../support/project.mjs";
import { SMALL_LIBRARY } from "./command-line.mjs";

export const FILES = {
  "src/shop/OrderService.ts": `import { Base, type Store } from "./Base.js";
export class Order {}
export class OrderService extends Base implements Store {
  label = "orders";
  save(order: Order): void {
    [order].forEach((one) => {
      this.check(one);
    });
  }
  private check(order: Order): boolean {
    return order !== undefined;
  }
  /** @Audited */
  find(key: string | Order): Order {
    try {
      return JSON.parse(String(key));
    } catch {
      return new Order();
    }
  }
  get size(): number {
    return 0;
  }
  #secret(): void {}
  close(): void {
    this.#secret();
  }
}
`,
  "src/shop/Base.ts": `export interface Store {
  save(order: object): void;
}
export abstract class Base {
  open(): void {}
  abstract close(): void;
}
`,
  "src/shop/money.ts": `export const round = (amount: number) => Math.round(amount);\n`,
  "src/legacy/OldService.ts": `export class OldService {\n  save(): void {}\n}\n`,
  "src/aspects.ts": `import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
import type { Order } from "./shop/OrderService.js";
export class Logging {
  enter(jp: JoinPoint) { console.log("enter", jp.signature.name); }
  leave(jp: JoinPoint) { console.log("leave", jp.signature.name); }
  found(order: Order) { console.log("found", typeof order); }
  text(result: string) { console.log(result); }
  any() { console.log("any"); }
}
export class Timing {
  time(jp: ProceedingJoinPoint) { console.log("time", jp.signature.name); return jp.proceed(); }
  done() { console.log("done"); }
}
`,
  "src/main.ts": `import { OrderService } from "./shop/OrderService.js";\nnew OrderService().find("{}");\n`,
};

export const CONFIG = {
  exclude: ["src/legacy"],
  pointcuts: { services: "execution(public * shop.*Service.*(..))" },
  aspects: [
    {
      module: "./src/aspects.ts",
      class: "Logging",
      pointcut: "services()",
      advice: [
        { kind: "after", method: "leave" },
        { kind: "afterReturning", method: "found", returning: "order", pointcut: "@annotation(Audited)" },
        { kind: "before", method: "enter" },
      ],
    },
    {
      module: "./src/aspects.ts",
      class: "Timing",
      order: 1,
      pointcut: "execution(* find(..))",
      advice: [
        { kind: "after", method: "done" },
        { kind: "around", method: "time" },
      ],
    },
  ],
};

export function orders({ config = CONFIG, files, options } = {}) {
  return new Project({ config, files: { ...FILES, ...files }, options: { ...SMALL_LIBRARY, ...options } });
}

/** A config with one advice of Logging for each item: a pointcut, or the keys of an advice. */
export function configWith(...advice) {
  const entry = (one) => ({ kind: "before", method: "any", ...(typeof one === "string" ? { pointcut: one } : one) });
  return { ...CONFIG, aspects: [{ module: "./src/aspects.ts", class: "Logging", advice: advice.map(entry) }] };
}
