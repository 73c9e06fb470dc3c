import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Validate, ValidationError } from "aspect-weaver/aspects/validate";
import * as v from "valibot";
import { z } from "zod";
import { weave } from "./woven.mjs";

const { Cart, ran } = weave(
  [{ use: "validate", pointcut: "within(Cart) || execution(Coupon.new(..))" }],
  `export const ran: unknown[] = [];
  export class Cart {
    add(line: unknown, note?: string) { ran.push(line); }
    async pay(card: unknown) { ran.push(card); }
    ship(address: unknown): Promise<void> { ran.push(address); return Promise.resolve(); }
    async *pages(size: unknown) { ran.push(size); }
    tag(line: unknown, ...tags: unknown[]) { ran.push(tags); }
    coupon() { return new Coupon(5); }
    toString(style?: string) { return "cart"; }
  }
  class Coupon { constructor(code: unknown) {} }`,
);
const cart = new Cart();
const validateWith = (schemas) => provideAspect(new Validate({ schemas }));
const isFree = z.string().refine(async (text) => text !== "taken", "is taken");

test.beforeEach(() => ran.splice(0));

test.serial("without schemas, the first call says what to do", (t) => {
  t.throws(() => cart.add(1), { message: /needs schemas.*provideAspect/ });
});

test.serial("the body does not run for bad arguments, and the error has every issue, from zod and valibot", (t) => {
  const line = v.object({ tags: v.array(v.string("no text")) });
  validateWith({ "Cart.add": { line, note: z.string().max(3, "too long").optional() } });
  const error = t.throws(() => cart.add({ tags: ["a", 1] }, "long"), { instanceOf: ValidationError });
  t.is(error.message, "Invalid arguments for Cart.add: line.tags.1: no text; note: too long");
  t.deepEqual(error.issues, [
    { path: ["line", "tags", 1], message: "no text" },
    { path: ["note"], message: "too long" },
  ]);
  t.deepEqual(ran, []);

  const good = { tags: [], unknownKey: 1 };
  cart.add(good);
  t.is(ran[0], good);
});

test.serial("schemas may be given by position, for constructors, and by the most specific name", (t) => {
  validateWith({ add: { line: z.never() }, "Cart.add": [undefined, z.literal("ok")], "Coupon.new": [z.string()] });
  cart.add(1, "ok");
  t.throws(() => cart.add(1, "no"), { message: /note: / });
  t.throws(() => cart.coupon(), { message: /^Invalid arguments for Coupon.new: code: / });
});

test.serial("for one function, schemas may be given by parameter alone", (t) => {
  for (const schemas of [{ note: z.literal("ok") }, [z.any(), z.literal("ok")]]) {
    validateWith(schemas);
    cart.add(1, "ok");
    t.throws(() => cart.add(1, "no"), { message: /note: / });
  }
  validateWith({ note: z.string(), lien: z.never() });
  t.throws(() => cart.add(1, "ok"), { message: /has no parameter "lien"/ });
});

test.serial("the schema of a rest parameter checks each of its values", (t) => {
  for (const schemas of [{ tags: z.string("no text") }, [undefined, z.string("no text")]]) {
    validateWith({ tag: schemas });
    t.throws(() => cart.tag(0, "a", 1, "b", 2), { message: /: tags.1: no text; tags.3: no text$/ });
  }
  cart.tag(0);
  validateWith({ tag: [undefined, z.string(), z.number()], add: { note: z.string() } });
  cart.tag(0, "a", 1);
  cart.add("line", "note", 3);
  t.deepEqual(ran, [[], ["a", 1], "line"]);
});

test.serial("a message names only the first few issues", (t) => {
  validateWith({ add: [z.array(z.string())] });
  const error = t.throws(() => cart.add(new Array(1000).fill(0)), { message: /; and 995 more$/ });
  t.is(error.issues.length, 1000);
});

test.serial("async functions wait for async schemas, and fail by rejecting", async (t) => {
  validateWith({ pay: [isFree], ship: [z.string()], pages: [isFree] });
  await t.throwsAsync(cart.pay("taken"), { message: /card: is taken/ });
  await t.throwsAsync(cart.ship(1), { instanceOf: ValidationError });
  await t.throwsAsync(cart.pages("taken").next(), { instanceOf: ValidationError });
  await cart.pay("free");
  const shipping = cart.ship("at once");
  t.deepEqual(ran, ["free", "at once"]);
  await shipping;
});

test.serial("a mistake in the schemas never lets a call through unchecked", (t) => {
  const mistakes = [
    [{ "Cart.ad": { line: z.string() } }, /Cart.add has no schemas/],
    [{ add: { lien: z.string() } }, /has no parameter "lien". It has: line, note/],
    [{ add: { line: undefined } }, /"line" that is no Standard Schema/],
    [{ add: z.string() }, /by parameter, as in { line: schema }/],
    [{ add: [isFree] }, /is not async, so it cannot wait/],
  ];
  for (const [schemas, message] of mistakes) {
    validateWith(schemas);
    t.throws(() => cart.add("taken"), { instanceOf: TypeError, message });
  }
  t.throws(() => cart.toString(), { message: /Cart.toString has no schemas/ });
  t.deepEqual(ran, []);
});
