// Arbitrary reads and writes of fields, as the bodies of async generator functions.
import fc from "fast-check";

/** A box reports each trap, and each call with its receiver. `a` is a box, and `b` is a box that is frozen. */
export const BOXES = `
  export interface Box { n: number; big: bigint; maybe?: number; next: Box; none?: Box; list: Box[]; run: (...args: any[]) => Box; idle?: () => Box }
  export const lines: string[] = [];
  const names = new WeakMap<object, string>();
  export const show = (value: any): string => names.get(value) ?? (typeof value === "function" ? "function " + value.name : String(value));
  export function note<T>(value: T): T { lines.push("note " + show(value)); return value; }
  export function box(name: string, depth = 2, isFrozen = false): Box {
    const next = depth > 0 ? box(name + ".next", depth - 1) : undefined!;
    const list = next && { *[Symbol.iterator]() { try { yield note(next); yield note(next); } finally { note("closed"); } }, toString: () => "list" };
    const state: any = { n: 1, big: 1n, next, list, run(this: unknown) { lines.push("run on " + show(this)); return next; } };
    const proxy: any = new Proxy(isFrozen ? Object.freeze(state) : state, {
      get: (_, key) => (key === "then" || lines.push("get " + String(key) + " of " + name), state[key]),
      set: (_, key, value) => (lines.push("set " + String(key) + " of " + name + " to " + show(value)), Reflect.set(state, key, value)),
      deleteProperty: (_, key) => (lines.push("delete " + String(key)), Reflect.deleteProperty(state, key)),
    });
    names.set(proxy, name);
    return proxy;
  }`;

const OPERATORS = [
  "=",
  "+=",
  "-=",
  "*=",
  "/=",
  "%=",
  "**=",
  "<<=",
  ">>=",
  ">>>=",
  "&=",
  "|=",
  "^=",
  "&&=",
  "||=",
  "??=",
];

/** One of the templates, with each `$name` filled by a value of that rule. */
const oneOf = (tie, templates) =>
  fc.constantFrom(...templates).chain((template) => {
    const parts = template.split(/\$(\w+)/);
    return fc
      .tuple(...parts.map((part, index) => (index % 2 ? tie(part) : fc.constant(part))))
      .map((all) => all.join(""));
  });

const { statement } = fc.letrec((tie) => {
  const rule = (leaves, templates) =>
    fc.oneof(
      { maxDepth: 4, depthIdentifier: "access" },
      fc.constantFrom(...leaves),
      oneOf(tie, templates),
      oneOf(tie, templates),
    );
  return {
    operator: fc.constantFrom(...OPERATORS),
    box: rule(
      ["a", "a", "b", "note(a)"],
      [
        ...["$box.next", '$box["next"]', "$box.next!", "($box.next as Box)", "(await $box)", "((yield $box) as Box)"],
        ...["$box.run($number)", "($box.run)()", "$box.run`${ $number }`", "$box.run!()", "(a = $box)"],
        ...["($box.next = $box)", "($chain ?? a)", "({ n: x } = $box)", "($box?.run)()"],
      ],
    ),
    chain: oneOf(tie, [
      ...[
        "$box?.next",
        "$box.none?.next.next",
        "$box?.next.none?.next",
        "$box?.run($number).next",
        "$box.idle?.().next",
      ],
      ...["$box.run?.().next", '$box?.["next"]!.next', "$box.none?.run($number)", "$box?.next.run?.($number)?.next"],
    ]),
    place: oneOf(tie, ["$box.n", "$box.maybe!", '$box["n"]', "($box.n)", "($box.n as number)"]),
    number: rule(
      ["2", "note(0)", "x"],
      [
        ...[
          "$place",
          "($place $operator $number)",
          "($place $operator $number)",
          "$place++",
          "(--$place)",
          "$chain?.n!",
        ],
        ...["(await $number)", "((yield $number) as number)", "Number($box.big++)", "Number($box.big *= 2n)"],
        ...["(typeof $place).length", "+(delete $box.maybe)", "+(delete $chain?.maybe)"],
      ],
    ),
    pattern: oneOf(tie, [
      ...["{ n }", "{ n, n: again }", "{ maybe: n = $number }", "{ next: { n }, big }", "{ none: { n } = $box }"],
      ...[
        '{ ["n"]: n, [note("big") as string]: other }',
        "{ list: [{ n }] }",
        "{ list: [, { next: { n } }, { big } = $box] }",
      ],
    ]),
    parameter: fc.constantFrom("{ n }", "{ next: { n } }", "{ none: { n } = note(a), big }", "{ list: [{ n }] }"),
    target: oneOf(tie, [
      ...["{ n: x }", "{ n: $place }", "{ maybe: $place = $number }", "{ next: { n: $place } }"],
      ...["{ none: { n: x } = $box }", "{ list: [{ n: $place }] }"],
    ]),
    statement: oneOf(tie, [
      ...["note($number);", "note($box);", "note($chain);", ";$place $operator $number;", ";$box.idle = () => a;"],
      ...["{ const $pattern = $box; note(n); }", "{ const { n, ...rest } = $box; note(Object.keys(rest).join()); }"],
      ...["note(($target = $box));", ";($target = $box);", ";[$place, $place = $number] = [$number, undefined];"],
      ...["for (const $pattern of [$box, a]) note(n);", "for await (const $pattern of [$box]) note(n);"],
      ...["for ($target of [$box]) note(x);", "for ($place of [3, 4]) note(x);"],
      "note(((first: number, $parameter: Box, more = note(n), ...rest: number[]) => first + more + rest.length)($number, $box));",
      "note((function ($parameter: Box = note(a)) { return n + arguments.length; })());",
      "{ const steps = (function* ($parameter: Box) { yield n; })($box); note(0); note(steps.next().value); }",
    ]),
  };
});

export const accesses = fc.array(statement, { minLength: 1, maxLength: 3 }).map((all) => all.join("\n"));
