// `bean(name*)`
import { isBean, matchExactClass } from "../match-value.js";
import { resultOf } from "../test.js";
import { COST, type Designator } from "./designator.js";
import { explainInstance, matchInstance } from "./this-target.js";

export const bean: Designator<{ readonly name: string }> = {
  cost: COST.types,
  parse: (scanner) => ({ name: scanner.take(/[^\s()!&|,"']+/y) ?? scanner.expected("a name") }),
  print: ({ name }) => name,
  match: ({ name }, at) =>
    matchInstance("target", at, (target) => matchExactClass(target, (type) => resultOf(isBean(name, type)))),
  explain: ({ name }, at) => explainInstance("target", at, `a bean named ${name}`),
};
