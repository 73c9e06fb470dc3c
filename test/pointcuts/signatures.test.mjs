import { testSelections } from "./probe.mjs";

/** Each function of the module is called once, with no arguments, under its own name. */
const callingAll = (source) => ({
  files: {
    "src/shop/functions.ts": source,
    "src/main.ts": `import * as all from "./shop/functions"; export const calls = { ...all };`,
  },
});

testSelections(
  "parameter types",
  callingAll(`
    class Order {}
    class Rush extends Order { urgent = true }
    interface Filter { text: string }
    enum Color { Red, Green }
    type Id = string;
    type Purchase = Order;
    type Status = "open" | "paid";
    type Page<T> = { items: T[] };
    export function text(value: string) {}
    export function literal(value: "a") {}
    export function nullable(value: string | null | undefined) {}
    export function optional(value?: string) {}
    export function defaulted(value = "") {}
    export function id(value?: Id) {}
    export function status(value: Status | null) {}
    export function branded(value: string & { brand: 1 }) {}
    export function either(value: string | number) {}
    export function flag(value: boolean) {}
    export function color(value: Color) {}
    export function order(value: Order) {}
    export function purchase(value: Purchase) {}
    export function rush(value: Rush) {}
    export function bounded<T extends Order>(value: T) {}
    export function generic<T>(value: T) {}
    export function anything(value: any) {}
    export function filter({ text }: Filter = { text: "" }) {}
    export function orders(value: Order[]) {}
    export function frozen(value: readonly Order[]) {}
    export function ids(value: Array<Id>) {}
    export function grid(value: number[][]) {}
    export function rest(...values: string[]) {}
    export function page(value: Page<Order>) {}
    export function map(value: Map<string, Order[]>) {}
    export function record(value: Record<string, number>) {}
    export function callback(value: () => void) {}
    export function self(this: unknown, value: bigint) {}
    export function overloaded(value: symbol): void;
    export function overloaded(value: Date, more: number): void;
    export function overloaded(value: unknown, more?: unknown) {}`),
  {
    "execution(* *(string))": "text literal nullable optional defaulted id status branded",
    "execution(* *(Id))": "id",
    "execution(* *(shop.Status))": "status",
    "execution(* *(string || number)) && !execution(* *(string))": "either color",
    "execution(* *(boolean))": "flag",
    "execution(* *(Color))": "color",
    "execution(* *(Order))": "order purchase bounded",
    "execution(* *(Purchase))": "purchase",
    "execution(* *(Order+))": "order purchase rush bounded",
    "execution(* *(T))": "bounded generic",
    "execution(* *(any))": "anything",
    "execution(* *(Filter))": "filter",
    "execution(* *(Order[]))": "orders frozen",
    "execution(* *(Array<Order>))": "orders frozen",
    "execution(* *(ReadonlyArray<Order>))": "frozen",
    "execution(* *(Id[]))": "ids",
    "execution(* *(*[][]))": "grid",
    "execution(* *(string[]))": "ids rest",
    "execution(* *(string...))": "rest",
    "execution(* *(Page))": "page",
    "execution(* *(Page<Order>))": "page",
    "execution(* *(Page<Rush>))": "",
    "execution(* *(Map<string, Order[]>))": "map",
    "execution(* *(Map<number, *>))": "",
    "execution(* *(Record<string, number>))": "record",
    "execution(* *(Function))": "callback",
    "execution(* *(bigint))": "self",
    "execution(* *(symbol))": "overloaded",
    "execution(* *(Date, number))": "overloaded",
    "execution(* *(symbol, number))": "",
  },
);

testSelections(
  "return types",
  callingAll(`
    class Order {}
    export function nothing() {}
    export function inferred() { return 1; }
    export function found() { return Math.random() > 2 ? new Order() : null; }
    export function guard(value: unknown): value is Order { return true; }
    export async function saved() {}
    export async function loaded() { return new Order(); }
    export function listed(): Promise<Order[] | undefined> { return Promise.resolve([]); }
    export function* counted() { yield 1; }`),
  {
    "execution(void *(..))": "nothing",
    "execution(number *(..))": "inferred",
    "execution(Order *(..))": "found",
    "execution(boolean *(..))": "guard",
    "execution(Promise *(..))": "saved loaded listed",
    "execution(Promise<void> *(..))": "saved",
    "execution(Promise<Order> *(..))": "loaded",
    "execution(Promise<shop..*[]> *(..))": "listed",
    "execution(Promise<!void> *(..))": "loaded listed",
  },
);

testSelections(
  "inheritance",
  {
    packages: ["lru-cache"],
    files: {
      "src/shop/contracts.ts": `
        export interface Repository<T> { save(item: T): T[]; close: () => void; readonly size: number }
        export interface Orders extends Repository<Order> {}
        export type Closable = { close(): void };
        export class Order { id = 1 }
        export class Entity { touch() {} }
        export function Stamped<T extends new (...args: any[]) => {}>(Base: T) {
          return class extends Base { stamp() {} };
        }`,
      "src/shop/index.ts": `export { type Orders as Store, Entity as Root } from "./contracts"; export * from "./contracts";`,
      "src/main.ts": `
        import { LRUCache } from "lru-cache";
        import * as shop from "./shop";
        type Alias = shop.Store;
        class Sql implements Alias, shop.Closable {
          save(order: shop.Order) { return [order]; }
          close = () => {};
          get size() { return 0; }
          vacuum() {}
        }
        class Lookalike { save(order: shop.Order) { return [order]; } close() {} size = 0 }
        class User extends shop.Stamped(shop.Root) { touch() {} stamp() {} }
        class Post extends shop.Stamped(shop.Root) {}
        class Note extends shop.Stamped(Object) {}
        class Fake implements shop.Entity { touch() {} }
        class Cache extends LRUCache<string, string> { clear() {} warm() {} }
        class Failure extends RangeError { explain() {} }
        function take(value: unknown) {}
        export const calls = [
          ["save", () => new Sql().save(new shop.Order())], ["close", () => new Sql().close()],
          ["size", () => new Sql().size], ["vacuum", () => new Sql().vacuum()],
          ["lookalike", () => new Lookalike().save(new shop.Order())],
          ["User.touch", () => new User().touch()], ["User.stamp", () => new User().stamp()],
          ["Post.stamp", () => new Post().stamp()], ["Note.stamp", () => new Note().stamp()],
          ["Fake.touch", () => new Fake().touch()], ["take#fake", () => take(new Fake())], ["take#post", () => take(new Post())],
          ["clear", () => new Cache({ max: 1 }).clear()], ["warm", () => new Cache({ max: 1 }).warm()],
          ["explain", () => new Failure().explain()],
        ];`,
    },
  },
  {
    "execution(* shop.Repository.*(..))": "save close",
    "execution(* shop.Repository+.*(..))": "save close vacuum",
    "execution(get * Repository.*())": "size",
    "execution(shop.Order[] Repository.save(shop.Order))": "save",
    "execution(* Repository.save(T))": "save",
    "execution(* Repository.save(string))": "",
    "execution(* Closable.*(..))": "close",
    "within(Alias+)": "save close vacuum",
    "execution(* Entity.*(..))": "User.touch Fake.touch",
    "execution(* shop.Stamped.*(..))": "User.stamp Post.stamp Note.stamp",
    "execution(* stamp()) && target(Entity)": "User.stamp Post.stamp",
    "args(Entity)": "take#fake take#post",
    "execution(* lru-cache.LRUCache.*(..))": "clear",
    "within(lru-cache..*+)": "clear warm",
    "within(Error+)": "explain",
  },
);

testSelections(
  "types that are nearly primitives",
  callingAll(`
    enum One { Only }
    export function one(value: One) {}
    export function either(value: string | number) {}
    export function branded(value: string & { brand: 1 }) {}
    export function objects(value: Date | RegExp) {}`),
  { "execution(* *(One))": "one", "execution(* *(Object+))": "objects" },
);
