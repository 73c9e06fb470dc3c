// Programs that print what they can tell of their own fields.

export const CLASSES = `
  export {};
  const show = (...values: unknown[]) => console.log(JSON.stringify(values));
  const note = <T>(value: T): T => (show("note", value), value);
  const mark = (..._: any[]): any => {};
  const enum Size { Small = 1, Large = Small * 2 }
  namespace Limits { export let most = 3; }
  interface Named { label: string }

  class Base {
    static made = 0;
    static #secret = 1;
    static secret() { return Base.#secret++; }
    static describe = function (this: any) { return this.name; };
    size = Size.Large;
    constructor(public id: number, protected __owner = note("nobody")) { Base.made++; }
  }
  interface Base extends Named {}
  Base.prototype.label = "base";

  @mark
  class Order extends Base implements Named {
    static count = note(Limits.most);
    @mark marked = note(1);
    #total = note(2);
    #round = (value: number) => value + this.#total;
    handler = () => this.size;
    Kind = class { static own = 1; };
    "two words" = 3;
    plain?: number;
    override size = note(Size.Small);

    constructor(id: number, private readonly tax: number, { label }: Named = { label: "none" }) {
      super(note(id));
      show(this.tax, label);
    }
    async change(other?: Order) {
      this.#total *= await 2;
      [this.#total, this["two words"]] = [this.#total++, --this["two words"]];
      super.label += "!";
      show(this.#round(1), other?.handler(), #total in this, (this.#total = 7), super.label, this.label, this.#round.name);
    }
    static tell() { return [this.secret(), super.describe(), super.made]; }
  }

  class Logged { declare level: number; }
  Object.defineProperty(Logged.prototype, "level", { set: note, configurable: true });
  class Meter extends Logged { level = 4; }
  show(new Meter());

  void (async () => {
    const order = new Order(1, 19);
    await order.change(order);
    await order.change();
    show(Object.getOwnPropertyDescriptors(order), Object.keys(Base), order.handler.name, order.Kind.name === "Kind");
    show(Base.describe.name, new order.Kind(), Order.count, Order.tell());
  })();`;

export const SLOPPY = `
  const frozen = Object.freeze({ total: 1 });
  const attempt = (run) => { try { console.log(run(), frozen.total); } catch (error) { console.log(error.name); } };
  class Counter {
    constructor() { this.count = 0; }
    static write() { return (frozen.total = 2); }
  }
  attempt(() => (frozen.total = 2));
  attempt(() => frozen.total++);
  attempt(() => Counter.write());
  attempt(function () { "use strict"; return frozen.total++; });
  attempt(() => ++new Counter().count);
  module.exports = { Counter };`;
