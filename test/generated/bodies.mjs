// Arbitrary function bodies, as source text. Each logs what it evaluates, so that any change of order or count shows.
import fc from "fast-check";

/** What the bodies refer to. */
export const SUPPORT = `
  declare function log(...values: unknown[]): void;
  export function note<T>(what: string, value: T): T { log(what, value); return value; }
  export function fail(what: string): never { throw new Error(what); }
  export class Base {
    tag = "instance"; stored = 0; static tag = "class"; static stored = 0;
    inherited(x: unknown) { return [this.tag, x]; }
    static inherited(x: unknown) { return [this.tag, x]; }
  }
  export class Link {
    next?: Link; maybe?: (value: unknown) => Link;
    constructor(public tag: unknown) { if (tag === 1) { this.next = new Link(2); this.maybe = this.step; } }
    step(...args: unknown[]): Link { log("step", this.tag, args); return this; }
  }
  const traps = (ignored: unknown) => new Proxy({}, {
    get: (_, trap: "get") => (...args: [object, string]) => (args[1] === ignored || log("trap", trap), Reflect[trap](...args)),
  });
  export const watched = new Proxy({}, traps("nothing"));
  // An async function asks for the "then" of what it returns, and so does advice that waits for its result.
  export const watchedButForThen = new Proxy({}, traps("then"));
  export const link = new Link("shared");
  export const chain = (value: unknown) => (value ? new Link(value) : undefined);`;

const when = (condition, ...items) => (condition ? items : []);

function expressions(has) {
  const leaves = [
    ...["1", "'text'", "undefined", "x", "x++", "(() => {})", "class {}", "chain(x)?.tag"],
    has.await ? "watchedButForThen" : "watched",
    ...when(has.parameters, "a", "(a = 8)"),
    ...when(has.this, "this.tag"),
    ...when(has.arguments, "arguments.length", "[...arguments]", "(() => arguments[0])()", "(arguments[0] = 9)"),
    ...when(has.newTarget, "typeof new.target"),
    ...when(has.super, "super.inherited(x)", "super['inherited'](2)", "(super.stored = x)", "super.stored"),
    ...when(has.private, "this.#own++"),
    ...when(has.await, "Promise.resolve(6)"),
  ];
  return fc.letrec((tie) => {
    const inner = tie("expression");
    const unary = (write) => inner.map(write);
    const binary = (write) => fc.tuple(inner, inner).map(([left, right]) => write(left, right));
    const compounds = [
      unary((value) => `note('value', ${value})`),
      unary((value) => `(x > 1 ? fail('expression') : ${value})`),
      unary((value) => `new Link(${value}).tag`),
      fc.constantFrom("[x].map((one, index = 1) => [one, index])", "[x].map(function () { return typeof this; })"),
      binary((left, right) => `new Link(${left}).step(...[${right}], x).tag`),
      binary((left, right) => `chain(${left})?.step(${right}).next?.step(x).tag`),
      binary((left, right) => `chain(${left})?.maybe?.(${right}).step().tag`),
      binary((left, right) => `link[note('key', (${left}, 'step' as const))](${right}).tag`),
      ...when(
        has.await,
        unary((value) => `(await ${value})`),
      ),
      ...when(
        has.yield,
        unary((value) => `(yield ${value})`),
        unary((value) => `(yield* [${value}])`),
      ),
    ];
    return { expression: fc.oneof({ maxDepth: 2 }, fc.constantFrom(...leaves), fc.oneof(...compounds)) };
  }).expression;
}

/** `has` says what the function may use: its parameters, `this`, `super`, `await` and so on. */
export function bodies(has) {
  const expression = expressions(has);
  const { block } = fc.letrec((tie) => {
    const blocks = (count, write) => fc.tuple(...Array(count).fill(tie("block"))).map((parts) => write(...parts));
    const simple = fc.oneof(
      { weight: 3, arbitrary: expression.map((value) => `note('statement', ${value});`) },
      { weight: 2, arbitrary: expression.map((value) => `return ${value};`) },
      fc.constantFrom(
        "return;",
        "if (x++ % 2) throw new Error('thrown');",
        "{ let result$ = note('shadow', x); }",
        ...when(has.parameters, "var a;"),
        ...when(has.await, "if (x++ % 2) return Promise.reject(new Error('rejected'));"),
      ),
    );
    const compound = fc.oneof(
      blocks(2, (then, otherwise) => `if (x++ % 2) ${then} else ${otherwise}`),
      blocks(2, (attempt, handler) => `try ${attempt} catch (error) { note('caught', error); ${handler} }`),
      blocks(2, (attempt, handler) => `try ${attempt} catch ${handler}`),
      blocks(2, (attempt, finish) => `try ${attempt} finally ${finish}`),
      blocks(1, (attempt) => `for (const i of [1, 2]) try ${attempt} finally { if (i === 1) continue; }`),
      blocks(2, (first, second) => `switch (x++) { case 0: ${first} case 1: ${second} }`),
    );
    return {
      statement: fc.oneof({ maxDepth: 2, depthIdentifier: "statements" }, simple, compound),
      block: fc.array(tie("statement"), { maxLength: 3 }).map((statements) => `{ ${statements.join(" ")} }`),
    };
  });
  const hoisted = fc.constantFrom("", "note('hoisted', early()); function early() { return x; }");
  return fc
    .tuple(hoisted, block, block)
    .map(([lead, ...parts]) => `{ let x = 0; ${lead} ${parts.map((part) => part.slice(1, -1)).join("")} }`);
}
