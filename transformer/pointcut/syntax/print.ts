import { designatorOf } from "../designators/index.js";
import { grouped, OPERATORS, printType } from "./print-pattern.js";
import type { Pointcut } from "./tree.js";

/** Text that parses to the same tree. */
export function printPointcut(pointcut: Pointcut): string {
  const operand = (inner: Pointcut): string => grouped(printPointcut(inner), "operands" in inner);
  switch (pointcut.kind) {
    case "and":
    case "or":
      return pointcut.operands.map(operand).join(OPERATORS[pointcut.kind]);
    case "not":
      return `!${operand(pointcut.operand)}`;
    case "named":
      return `${pointcut.name}(${pointcut.args.map(printType).join(", ")})`;
    default:
      return `${pointcut.kind}(${designatorOf(pointcut).print(pointcut, printPointcut)})`;
  }
}
