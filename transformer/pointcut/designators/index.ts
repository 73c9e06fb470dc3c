import { grouped, OPERATORS, printType } from "../syntax/print.js";
import type { Pointcut } from "../syntax/tree.js";
import { annotation, annotationOfTarget, annotationWithin } from "./annotation.js";
import { annotationsOfArgs, args } from "./args.js";
import { bean } from "./bean.js";
import { cflow } from "./cflow.js";
import type { Designator } from "./designator.js";
import { directive } from "./directive.js";
import { call, execution } from "./execution.js";
import { exportedfrom } from "./exportedfrom.js";
import { get, set } from "./field.js";
import { file } from "./file.js";
import { handler } from "./handler.js";
import { condition } from "./if.js";
import { passedto } from "./passedto.js";
import { self, target } from "./this-target.js";
import { within } from "./within.js";
import { withincode } from "./withincode.js";

const DESIGNATORS = {
  execution,
  call,
  get,
  set,
  withincode,
  within,
  handler,
  this: self,
  target,
  "@annotation": annotation,
  "@within": annotationWithin,
  "@target": annotationOfTarget,
  args,
  "@args": annotationsOfArgs,
  bean,
  file,
  passedto,
  exportedfrom,
  directive,
  cflow,
  cflowbelow: cflow,
  if: condition,
};

/** Those of AspectJ that have no counterpart, with the nearest thing to do. */
export const UNSUPPORTED = new Map([
  ["initialization", "Constructors are selected by execution(Type.new(..))."],
  ["preinitialization", "Constructors are selected by execution(Type.new(..))."],
  ["staticinitialization", "Static blocks are not join points."],
  ["adviceexecution", "Advice is never advised."],
  ["@this", "At an execution, @target(...) means the same."],
  ["@withincode", "Write withincode(@Annotation * *(..))."],
]);

export type DesignatorName = keyof typeof DESIGNATORS;

export const DESIGNATOR_NAMES: readonly string[] = Object.keys(DESIGNATORS);

/**
 * Released configs may have named pointcuts of these names. None of these designators takes a list of names, as a named
 * pointcut does, so both can be told apart.
 */
export const SHARED_NAMES: readonly string[] = ["passedto", "exportedfrom", "directive"];

export function isDesignatorName(name: string): name is DesignatorName {
  return Object.hasOwn(DESIGNATORS, name);
}

/** Hand its methods the same node: only the designator that parsed a node knows what is in it. */
export function designatorOf({ kind }: { readonly kind: DesignatorName }): Designator<object> {
  return DESIGNATORS[kind];
}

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
