import test from "ava";
import { Project } from "../support/project.mjs";
import { testSelections } from "./probe.mjs";

testSelections(
  "run-time tests",
  {
    files: {
      "src/main.ts": `
        interface Priced { price: number }
        class Order implements Priced { price = 1 }
        class Rush extends Order { urgent = true }
        enum Color { Red }
        function take(value: unknown) {}
        function either(value: string | Order) {}
        function boxed(value: Object) {}
        function many(values: Iterable<string>) {}
        const values = {
          text: "a", one: 1, yes: true, big: 1n, nil: null, none: undefined, order: new Order(), rush: new Rush(),
          plain: { price: 1 }, texts: ["a"], orders: [new Rush()], mixed: ["a", 1], fn: () => {}, date: new Date(),
          error: new RangeError(),
        };
        export const calls = [
          ...Object.entries(values).map(([label, value]) => [label, () => take(value)]),
          ["either#text", () => either("a")], ["either#rush", () => either(new Rush())], ["boxed#text", () => boxed("a")],
          ["many#array", () => many(["a"])], ["many#set", () => many(new Set(["a"]))],
        ];`,
    },
  },
  {
    "args(string)": "text either#text boxed#text",
    "args(number || bigint || boolean)": "one yes big",
    "args(Color)": "one",
    "args(null)": "nil",
    "args(undefined)": "none",
    "args(Order)": "order rush either#rush",
    "args(Order && !Rush)": "order",
    "args(Priced)": "order rush either#rush",
    "args(R*sh)": "rush either#rush",
    "args(string[])": "texts many#array",
    "args(Order[])": "orders",
    "args(Array)": "texts orders mixed many#array",
    "args(Function)": "fn",
    "args(Date) || args(Error)": "date error",
    "execution(* take(..)) && !args(object)": "text one yes big nil none",
  },
);

testSelections(
  "number of arguments",
  {
    files: {
      "src/main.ts": `
        function find(id: string, limit?: number) {}
        const page = (id: string, size = 10) => {};
        function log(level: number, ...parts: unknown[]) {}
        export const calls = [
          ["find1", () => find("a")], ["find2", () => find("a", 1)], ["page1", () => page("a")], ["page2", () => page("a", 1)],
          ["log1", () => log(1)], ["log2", () => log(1, "a")], ["log3", () => log(1, "a", true)],
          ["spread", () => log(1, ...["a"])],
        ];`,
    },
  },
  {
    "args(string)": "find1 page1",
    "args(string, number)": "find1 find2 page1 page2",
    "args(number)": "log1",
    "args(*, string)": "log2 spread",
    "args(*, string, ..)": "log2 log3 spread",
    "args(.., boolean)": "log3",
    "args(number, .., string)": "log2 spread",
    "args(*, *, *, *, ..)": "",
    "call(* main.*(..)) && args(*)": "find1 page1 log1",
    "call(* main.*(..)) && args(string, number)": "find1 find2 page1 page2",
    "call(* main.*(..)) && args(.., string)": "find1 page1 log2 spread",
  },
);

testSelections(
  "beans",
  {
    options: { experimentalDecorators: true },
    files: {
      "src/main.ts": `
        const Component = (name?: string): ClassDecorator => () => {};
        const NAME = "petStore";
        @Component(NAME) class Pets { list() {} static count() {} }
        class RarePets extends Pets {}
        @Component() class OrderService { place() {} }
        export const calls = [
          ["pets", () => new Pets().list()], ["rare", () => new RarePets().list()], ["static", Pets.count],
          ["orders", () => new OrderService().place()],
        ];`,
    },
  },
  {
    "bean(petStore)": "pets",
    "bean(pets)": "pets",
    "bean(rare*)": "rare",
    "bean(*Service)": "orders",
    "bean(*)": "pets rare orders",
    "bean(OrderService)": "",
    "within(*Pets) && !bean(pet*)": "rare static",
  },
);

test("what the declared types settle costs no run-time test", (t) => {
  const project = new Project({
    files: {
      "src/trace.ts": `export function trace() {}`,
      "src/main.ts": `
        interface Service {}
        class Order { id = 1 }
        export class Orders implements Service { save(order: Order, note: string | null) {} count(limit: number) {} }`,
    },
    config: {
      aspects: [
        {
          module: "./src/trace.ts",
          advice: [
            { kind: "before", method: "trace", pointcut: "target(Service) && args(Order, string) && bean(orders)" },
          ],
        },
      ],
    },
  });
  const woven = project.build()["dist/main.js"];
  t.notRegex(woven, /typeof|announce|isInstance/);
  t.regex(woven, /count\(limit\) \{ \}/);
});
