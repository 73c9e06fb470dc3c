import { testSelections } from "./probe.mjs";

testSelections(
  "names",
  {
    files: {
      "src/shop/money.ts": `
        export function round() {}
        export const floor = () => {};
        const hidden = function inner() {};
        function exportedLater() {}
        export { exportedLater as later };
        export const callHidden = hidden as unknown as () => void;
        export class Wallet { pay() {} }
        export namespace Tax { export function rate() {} export class Table { look() {} } }
        export namespace Tax.Eu { export function vat() {} }
        export default function () {}`,
      "src/shop/v1.2/user.service.ts": `
        export function find() {}
        export default class { greet() {} }`,
      "src/shop/routes.ts": `
        interface Crud { list(): void }
        export const api: Crud & { users: { add(): void } } = { list() {}, users: { add: () => {} } };
        export const frozen = Object.freeze({ peek: function () {} });
        export const checked = { "content-type"() {}, ["computed"]() {} } satisfies object;
        export const Held = class Inner { run() {} };
        export default { fallback() {} };`,
      "src/shop/größe/Maß.ts": `export class Maß { wäge$() {} }`,
      "src/main.ts": `
        import byDefault, * as money from "./shop/money";
        import Nameless, { find } from "./shop/v1.2/user.service";
        import routes, { api, checked, frozen, Held } from "./shop/routes";
        import { Maß } from "./shop/größe/Maß";
        function top() {}
        export const calls = [
          ["round", money.round], ["floor", money.floor], ["hidden", money.callHidden], ["later", money.later],
          ["pay", () => new money.Wallet().pay()], ["rate", money.Tax.rate], ["look", () => new money.Tax.Table().look()],
          ["vat", money.Tax.Eu.vat], ["default", byDefault], ["find", find], ["greet", () => new Nameless().greet()],
          ["list", () => api.list()], ["add", api.users.add], ["peek", () => frozen.peek()],
          ["quoted", () => checked["content-type"]()], ["computed", () => checked.computed()],
          ["run", () => new Held().run()], ["fallback", () => routes.fallback()], ["wäge", () => new Maß().wäge$()],
          ["top", top],
        ];`,
    },
  },
  {
    "execution(* shop.money.*(..))": "round floor hidden later default",
    "execution(* money.round())": "round",
    "execution(* shop.money.hidden())": "hidden",
    "execution(* shop.money.default())": "default",
    "execution(!export * shop.money.*(..))": "hidden",
    "execution(* shop.Wallet.pay())": "pay",
    "execution(* shop.Tax.*())": "rate",
    "execution(* shop.Tax.Table.*())": "look",
    "execution(* shop.Tax..*())": "rate look vat",
    "execution(* shop.v1-2.user-service.find())": "find",
    "execution(* shop.v1-2.default.*())": "greet",
    "execution(* shop.api.*())": "list",
    "execution(* shop.api.users.add())": "add",
    "within(shop.api)": "list add",
    "execution(* Crud.*())": "list",
    "target(shop.api)": "list",
    "execution(* shop.frozen.peek())": "peek",
    "execution(* content-type()) || execution(* computed())": "quoted computed",
    "execution(* shop.Held.*())": "run",
    "execution(* shop.default.*())": "fallback",
    "execution(* shop.größe.Maß.wä*$())": "wäge",
    "execution(* main.top())": "top",
    "within(shop.money)": "round floor hidden later default",
    "within(*Wallet)": "pay",
    'file("src/shop/v1.2/*.service.ts")': "find greet",
    "file('src/shop') and not file('**/{money,routes}.ts')": "find greet wäge",
  },
);

testSelections(
  "another root",
  {
    config: { root: "src/app" },
    files: {
      "src/app/orders/Order.ts": `export class Order { ship() {} }`,
      "src/main.ts": `
        import { Order } from "./app/orders/Order";
        export const calls = [["ship", () => new Order().ship()]];`,
    },
  },
  { "within(orders.Order)": "ship" },
);

testSelections(
  "modifiers",
  {
    files: {
      "src/main.ts": `
        class Base { constructor(readonly size?: number) {} }
        class Implicit extends Base {}
        export class Box {
          plain() {}
          protected guarded() {}
          private secret() {}
          #hidden() {}
          static make() {}
          static field = () => {};
          private arrow = () => {};
          async declared() {}
          typed(): Promise<number> | undefined { return undefined; }
          *items() {}
          async *stream() {}
          get size() { return 1; }
          set size(value: number) {}
          static get shared() { return 1; }
          static hide = [(box: Box) => box.#hidden()];
        }
        function outer() {
          function nested() {}
          const held = () => {};
          class Local { method() {} }
          return [nested, held, Local.prototype.method, { literal() {} }.literal, () => {}] as const;
        }
        const box: any = new Box();
        const [nested, held, method, literal, anonymous] = outer();
        export const calls = [
          ...["plain", "guarded", "secret", "arrow", "declared", "typed"].map((name) => [name, () => box[name]()]),
          ["hidden", () => Box.hide[0]!(box)], ["make", Box.make], ["field", Box.field],
          ["items", () => box.items().next()], ["stream", () => box.stream().next()],
          ["get", () => box.size], ["set", () => (box.size = 1)], ["shared", () => Box.shared],
          ["nested", nested], ["held", held], ["method", method], ["literal", () => literal.call({})], ["anonymous", anonymous],
          ["Base", () => new Base()], ["Implicit", () => new Implicit()], ["Box", () => new Box()],
        ];`,
    },
  },
  {
    "execution(* *(..))": "plain guarded secret arrow declared typed hidden make field items stream method",
    "within(*) && !execution(public * *(..))": "guarded secret arrow hidden",
    "execution(private * *(..))": "secret arrow hidden",
    "execution(* hidden())": "hidden",
    "execution(protected * *(..))": "guarded",
    "execution(static * *(..))": "make field",
    "execution(async * *(..))": "declared typed stream",
    "execution(generator * *(..))": "items stream",
    "execution(!async generator * *(..))": "items",
    "execution(!export * *(..))": "method",
    "execution(get * *())": "get shared",
    "execution(get !static number Box.size())": "get",
    "execution(set void size(number))": "set",
    "execution(set * *(..)) && args(number) && target(Box)": "set",
    "execution(!get * size(..))": "",
    "execution(local * *(..))": "nested held literal",
    "execution(local * *(..)) && target(*)": "literal",
    "execution(local * *(..)) && withincode(* outer())": "nested held literal",
    "execution(get * *()) && within(Base) || execution(* plain())": "plain",
    "within(Box) && !execution(get * *()) && !execution(* *(..))": "",
    "execution(new(..))": "Base Implicit Box",
    "execution(Implicit.new(..))": "Implicit",
    "execution(Implicit.new())": "Implicit",
    "execution(Base+.new(number))": "Base Implicit",
    "execution(Base.new(..)) && this(Implicit)": "Implicit",
  },
);
