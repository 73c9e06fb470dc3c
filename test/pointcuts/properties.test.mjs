import test from "ava";
import fc from "fast-check";
import { Refusal, writtenInQuotes } from "../../dist/transformer/diagnostics/problem.js";
import { MODIFIERS } from "../../dist/transformer/model/join-points.js";
import { parsePointcut } from "../../dist/transformer/pointcut/syntax/parse.js";
import { printPointcut } from "../../dist/transformer/pointcut/designators/index.js";
import { matchesQualifiedName, matchesWord } from "../../dist/transformer/pointcut/wildcards.js";

const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 20_261_220, numRuns });

function parse(text) {
  const source = { fileName: "pointcut", text: `"${text}"` };
  return parsePointcut(writtenInQuotes(text, { source, start: 0, length: source.text.length }));
}

const withoutPlaces = (tree) =>
  JSON.parse(JSON.stringify(tree, (key, value) => (/place$/i.test(key) ? undefined : value)));

const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: minLength + 2 });
const node = (kinds, fields) => fc.record({ kind: fc.constantFrom(...kinds.split(" ")), ...fields });
const mostly = (simple, ...others) => fc.oneof({ maxDepth: 3, depthIdentifier: "tree" }, simple, ...others);
const optional = (item) => fc.option(item, { nil: undefined });
const word = fc.constantFrom("*", "**", "shop", "Order*", "*Dto", "user-service", "Maß$", "string");
const GAP = fc.constant("..");

const { pointcut: pointcuts } = fc.letrec((tie) => {
  const segments = fc.tuple(word, few(fc.tuple(fc.boolean(), word)));
  const name = {
    segments: segments.map(([first, rest]) => [first, ...rest.flatMap(([gap, next]) => (gap ? ["..", next] : next))]),
    subtypes: fc.boolean(),
  };
  const type = tie("type");
  const annotation = fc.record({ negated: fc.boolean(), type });
  const parameter = fc.record({ annotations: few(annotation), type, isRest: fc.boolean() });
  const signature = fc
    .record({
      annotations: few(annotation),
      modifiers: few(fc.record({ name: fc.constantFrom(...MODIFIERS), negated: fc.boolean() })),
      returnType: optional(type),
      declaringType: optional(type),
      name: word,
      parameters: few(fc.oneof(GAP, parameter)),
    })
    .map((parts) => (parts.returnType ? parts : { ...parts, name: "new" }));
  const items = fc.tuple(few(type), optional(GAP), few(type)).map((parts) => parts.flat().filter(Boolean));
  return {
    type: mostly(
      node("name", name),
      node("name", { ...name, typeArguments: few(type, 1) }),
      node("array", { element: type }),
      node("and or", { operands: few(type, 2) }),
      node("not", { operand: type }),
      node("annotated", { annotations: few(annotation, 1), type }),
    ),
    pointcut: mostly(
      node("execution call withincode", { signature }),
      node("within this target @annotation @within @target", { type }),
      node("handler", { type, isRejection: fc.boolean() }),
      node("args @args", { items }),
      node("bean", { name: word }),
      node("file", { glob: fc.constantFrom("src/**", "it's (a) && b", 'say "x"') }),
      node("named", { name: fc.constantFrom("services", "Audit.all"), args: fc.constant([]) }),
      node("and or", { operands: few(tie("pointcut"), 2) }),
      node("not", { operand: tie("pointcut") }),
    ),
  };
});

test("printing a pointcut and parsing it gives the same tree", (t) => {
  check(400, pointcuts, (tree) => {
    const text = printPointcut(tree);
    t.deepEqual(withoutPlaces(parse(text)), withoutPlaces(tree), text);
  });
});

test("any text gives a tree that prints as itself, or an error with a place inside the text", (t) => {
  const token = fc.constantFrom(
    ..."execution( args( within( file( @ ( ) ) * * .. . ... , + [] < > ! && || and not new throws static A ' \" #".split(
      " ",
    ),
    " ",
  );
  const mutated = fc
    .tuple(pointcuts.map(printPointcut), fc.nat(), fc.nat(3), token)
    .map(([text, at, cut, put]) => text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut));
  const texts = fc.oneof(
    mutated,
    fc.array(token).map((tokens) => tokens.join("")),
    fc.string({ unit: "binary" }),
  );
  const outcomes = { parsed: 0, refused: 0 };
  check(1500, texts, (text) => {
    let tree;
    try {
      tree = parse(text);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      const { start, length } = thrown.problem.place;
      outcomes.refused++;
      return start >= 0 && length >= 1 && start + length <= text.length + 2;
    }
    outcomes.parsed++;
    return printPointcut(parse(printPointcut(tree))) === printPointcut(tree);
  });
  t.true(outcomes.parsed > 20 && outcomes.refused > 500, JSON.stringify(outcomes));
});

test("wildcards match as regular expressions do", (t) => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 8 });
  check(2000, text("a", "b", "*"), text("a", "b"), (pattern, name) => {
    return matchesWord(pattern, name) === new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(name);
  });
  check(2000, text("a", "b", "*", "-"), text("a", "b"), (pattern, name) => {
    const segments = [...`a${pattern}`].map((segment) => (segment === "-" ? ".." : segment));
    const expression = new RegExp(`^${pattern.replaceAll("*", ".").replaceAll("-", ".*")}$`);
    return matchesQualifiedName(segments, [...`a${name}`]) === expression.test(name);
  });
  t.pass();
});

test("a*a*a*...b answers on a long name", (t) => {
  const pattern = `${"a*".repeat(5000)}b`;
  t.false(matchesWord(pattern, "a".repeat(10_000)));
  t.true(matchesWord(pattern, `${"a".repeat(10_000)}b`));
});
