// A run-time test of the plan, written much as the code that makes it.
import type { ClassReference } from "../transformer/model/types.js";
import type { Test, Value } from "../transformer/pointcut/test.js";
import type { Condition } from "./json-shapes.js";

/** Tests share their parts, so that one written out in full could be very long. */
const MAX_LENGTH = 400;

export function conditionOf(test: Test): Condition {
  if (test === true) return null;
  let text = "";
  for (const piece of piecesOf(test)) {
    text += piece;
    if (text.length > MAX_LENGTH) return `${text.slice(0, MAX_LENGTH)}...`;
  }
  return text;
}

/** The whole test, with its parts in an order that neither the compiler nor the order of declarations changes. */
export function canonicalCondition(test: Test): string {
  return [...piecesOf(sorted(test))].join("");
}

function sorted(test: Test): Test {
  if (typeof test === "boolean") return test;
  switch (test.kind) {
    case "and":
    case "or": {
      const byText = new Map(test.operands.map(sorted).map((operand) => [[...piecesOf(operand)].join(""), operand]));
      return { ...test, operands: [...byText.keys()].sort().map((text) => byText.get(text) as Test) };
    }
    case "not":
      return { ...test, operand: sorted(test.operand) };
    case "array":
      return { ...test, elements: sorted(test.elements) };
    case "property":
      return { ...test, values: test.values.toSorted() };
    default:
      return test;
  }
}

function* piecesOf(test: Test): Generator<string> {
  if (typeof test === "boolean") return yield String(test);
  switch (test.kind) {
    case "and":
    case "or":
      for (const [index, operand] of test.operands.entries()) {
        if (index > 0) yield test.kind === "and" ? " && " : " || ";
        yield* typeof operand === "object" && "operands" in operand ? grouped("", operand) : piecesOf(operand);
      }
      return;
    case "not":
      return yield* grouped("!", test.operand);
    case "typeof":
      return yield test.type === "null"
        ? `${nameOf(test.value)} === null`
        : `typeof ${nameOf(test.value)} === "${test.type}"`;
    case "instance":
      return yield `${nameOf(test.value)}${test.exact ? ".constructor ===" : " instanceof"} ${className(test.of)}`;
    case "property": {
      const property = nameOf(test.value) + test.path.map(accessOf).join("");
      const values = test.values.map((value) => JSON.stringify(value));
      return yield values.length === 1
        ? `${property} === ${values[0]}`
        : `[${values.join(", ")}].includes(${property})`;
    }
    case "array":
      yield `Array.isArray(${nameOf(test.value)})`;
      if (test.elements !== true) yield* grouped(" && every", test.elements);
      return;
    case "argumentCount":
      return yield `args.length ${test.orMore ? ">=" : "==="} ${test.count}`;
    case "inFlow":
      return yield test.text;
    case "condition":
      return yield `${test.name}(${test.args.map(nameOf).join(", ")})`;
    case "impossible":
      return yield `a test for ${test.typeName}`;
    default:
      return test satisfies never;
  }
}

function* grouped(prefix: string, test: Test): Generator<string> {
  yield `${prefix}(`;
  yield* piecesOf(test);
  yield ")";
}

function nameOf(value: Value): string {
  if (value.kind !== "argument") return value.kind;
  return value.index < 0 ? `args.at(${value.index})` : `args[${value.index}]`;
}

function accessOf(key: string): string {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

function className(reference: ClassReference): string {
  return "name" in reference ? reference.name : reference.path.join(".");
}
