import test from "ava";
import { Project } from "../support/project.mjs";

const MODEL = `
  export interface Priced { price: number }
  export type Patch<T> = { changes: T };
  export class Order implements Priced { price = 1 }
  export class Rush extends Order { urgent = true }
  export class AppError extends Error { name = "AppError" }
  export class Shop {
    title = "shop";
    place(order: Order, note: string) {}
    pair(first: string, last: number) {}
    echo(value: unknown) { return value; }
    tags(values: Set<string>) {}
    patchText(patch: Patch<string>) {}
    patchNumber(patch: Patch<number>) {}
    fail(thrown: unknown) { throw thrown; }
    async load() { return new Rush(); }
    help() { new Helper().assist(); }
  }
  export class Helper { assist() {} }`;

/** An advice's decorator, its parameters, the calls to make, and what the parameters then held. */
const CASES = {
  "by name, in any order": [
    `@Before("args(order, note) && target(shop)")`,
    `note: string, shop: Shop, order: Order`,
    `shop.place(new Order(), "n")`,
    ["n Shop Order"],
  ],
  "the join point comes first": [
    `@Before("execution(* pair(..)) && args(.., last)")`,
    `jp: JoinPoint, last: number`,
    `shop.pair("a", 2)`,
    ["JoinPoint 2"],
  ],
  "a subclass filters at run time": [
    `@Before("args(order, ..)")`,
    `order: Rush`,
    `shop.place(new Order(), ""); shop.place(new Rush(), ""); shop.echo(new Rush()); shop.echo(null)`,
    ["Rush", "Rush"],
  ],
  "a union filters by each member": [
    `@Before("execution(* echo(*)) && args(value)")`,
    `value: number | Priced`,
    `shop.echo(1); shop.echo("a"); shop.echo(new Order())`,
    ["1", "Order"],
  ],
  "a structural type takes the classes that fit it": [
    `@Before("this(self)")`,
    `self: { title: string }`,
    `shop.help()`,
    ["Shop"],
  ],
  "a standard interface takes what fits it": [
    `@Before("execution(* tags(*)) && args(values)")`,
    `values: Iterable<string>`,
    `shop.tags(new Set())`,
    ["Set"],
  ],
  "Readonly<T> filters as T": [
    `@Before("execution(* echo(*)) && args(order)")`,
    `order: Readonly<Order>`,
    `shop.echo({}); shop.echo(new Rush())`,
    ["Rush"],
  ],
  "an open Record takes any object": [
    `@Before("args(body, ..)")`,
    `body: Record<string, unknown>`,
    `shop.echo("a"); shop.echo({}); shop.place(new Order(), "")`,
    ["Object", "Order"],
  ],
  "the arguments of an alias count": [
    `@Before("args(patch)")`,
    `patch: Patch<number>`,
    `shop.patchText({ changes: "" }); shop.patchNumber({ changes: 1 })`,
    ["Object"],
  ],
  "each side of || gives its own value": [
    `@Before("execution(* pair(..)) && args(text, ..) || execution(* place(..)) && args(*, text)")`,
    `text: string`,
    `shop.pair("first", 1); shop.place(new Order(), "second")`,
    ["first", "second"],
  ],
  "at a call, this is the caller and target the receiver": [
    `@Before("call(* assist()) && this(caller) && target(receiver)")`,
    `caller: object, receiver: unknown`,
    `shop.help()`,
    ["Shop Helper"],
  ],
  "returning filters the result": [
    `@AfterReturning("within(Shop)", { returning: "result" })`,
    `result: Order`,
    `shop.echo(1); shop.echo(new Order()); shop.pair("", 1); await shop.load()`,
    ["Order", "Rush"],
  ],
  "returning unknown takes the result of a void method too": [
    `@AfterReturning("execution(* pair(..))", { returning: "result" })`,
    `result: unknown`,
    `shop.pair("", 1)`,
    ["undefined"],
  ],
  "throwing filters by class": [
    `@AfterThrowing("execution(* fail(*))", { throwing: "error" })`,
    `error: AppError | null | undefined`,
    `for (const thrown of [new Error(), new AppError(), "text"]) try { shop.fail(thrown); } catch {}`,
    ["AppError"],
  ],
  "throwing can ask for null": [
    `@AfterThrowing("execution(* fail(*))", { throwing: "error" })`,
    `error: null | undefined`,
    `for (const thrown of [null, 0, undefined]) try { shop.fail(thrown); } catch {}`,
    ["null", "undefined"],
  ],
  "a named pointcut passes values on": [
    `@Before("Shared.placing(mine)")`,
    `mine: Order`,
    `shop.place(new Order(), ""); shop.place(new Rush(), "")`,
    ["Order", "Rush"],
  ],
  "the parameters of named pointcuts filter too": [
    `@Before("Shared.rushed(value) || Shared.written(value)")`,
    `value: unknown`,
    `shop.echo(new Order()); shop.echo(new Rush()); shop.echo("a"); shop.echo(1)`,
    ["Rush", "a"],
  ],
  "a pointcut of the config binds the advice's own names": [
    `@Before("noted()")`,
    `note: string`,
    `shop.place(new Order(), "n")`,
    ["n"],
  ],
};

test.before(async (t) => {
  const cases = Object.values(CASES);
  const advice = cases.map(([decorator, parameters], number) => {
    const names = parameters.match(/(?<=^|, )\w+(?=:)/g);
    return `${decorator} case${number}(${parameters}) { note$(${number}, [${names}]); }`;
  });
  const project = new Project({
    config: { pointcuts: { noted: "execution(* place(..)) && args(*, note)" }, include: ["src/model.ts"] },
    files: {
      "src/model.ts": MODEL,
      "src/Binder.ts": `
        import { AfterReturning, AfterThrowing, Aspect, Before, type JoinPoint, Pointcut } from "aspect-weaver";
        import type { AppError, Order, Patch, Priced, Rush, Shop } from "./model";
        export const seen: [number, string][] = [];
        const show = (value: any) => (Object(value) === value ? value.constructor.name : String(value));
        const note$ = (number: number, values: unknown[]) => seen.push([number, values.map(show).join(" ")]);
        class Shared {
          @Pointcut("execution(* place(..)) && args(order, ..)") placing(order: Order) {}
          @Pointcut("execution(* echo(*)) && args(value)") echoing(value: unknown) {}
          @Pointcut("echoing(rush)") rushed(rush: Rush) {}
          @Pointcut("echoing(text)") written(text: string) {}
        }
        @Aspect() export class Binder { ${advice.join("\n")} }`,
      "src/main.ts": `
        import { AppError, Order, Rush, Shop } from "./model";
        const shop = new Shop();
        export const calls = [${cases.map(([, , calls]) => `async () => { ${calls} }`)}];`,
    },
  });
  project.build();
  const { calls } = project.require("dist/main.js");
  const { seen } = project.require("dist/Binder.js");
  t.context.held = [];
  for (const [number, call] of calls.entries()) {
    seen.length = 0;
    await call();
    t.context.held.push(seen.filter(([by]) => by === number).map(([, values]) => values));
  }
});

Object.entries(CASES).forEach(([title, [, , , held]], number) => {
  test(title, (t) => t.deepEqual(t.context.held[number], held));
});
