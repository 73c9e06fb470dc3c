import type { Place, Written } from "../../diagnostics/problem.js";
import { didYouMean, quote } from "../../diagnostics/suggest.js";
import { parseBoolean } from "./parse-boolean.js";
import { parseSignature, refuseThrows } from "./parse-signature.js";
import { parseName, parseType } from "./parse-type.js";
import { printSegments } from "./print.js";
import { Scanner } from "./scanner.js";
import { GAP, type Pointcut, type TypeDesignator, type TypePattern } from "./tree.js";

type Unplaced<T> = T extends unknown ? Omit<T, "place"> : never;
type ParseArguments = (scanner: Scanner) => Unplaced<Pointcut>;

const bySignature =
  (kind: "execution" | "call" | "withincode"): ParseArguments =>
  (scanner) => ({ kind, signature: parseSignature(scanner) });

const byType =
  (kind: TypeDesignator): ParseArguments =>
  (scanner) => ({ kind, type: parseType(scanner, true) });

const DESIGNATORS = new Map<string, ParseArguments>([
  ["execution", bySignature("execution")],
  ["call", bySignature("call")],
  ["withincode", bySignature("withincode")],
  ["within", byType("within")],
  ["handler", byType("handler")],
  ["this", byType("this")],
  ["target", byType("target")],
  ["@annotation", byType("@annotation")],
  ["@within", byType("@within")],
  ["@target", byType("@target")],
  ["args", (scanner) => ({ kind: "args", items: parseItems(scanner) })],
  ["@args", (scanner) => ({ kind: "@args", items: parseItems(scanner) })],
  ["bean", (scanner) => ({ kind: "bean", name: scanner.take(/[^\s()!&|,"']+/y) ?? scanner.expected("a name") })],
  ["file", (scanner) => ({ kind: "file", glob: parseGlob(scanner) })],
]);

export const DESIGNATOR_NAMES = [...DESIGNATORS.keys()];

/** Those of AspectJ that have no counterpart, with the nearest thing to do. */
const UNSUPPORTED = new Map([
  ["cflow", "Keep the context in an AsyncLocalStorage, or use withincode(...)."],
  ["cflowbelow", "Keep the context in an AsyncLocalStorage, or use withincode(...)."],
  ["get", "Accessors are selected by execution(get * name())."],
  ["set", "Accessors are selected by execution(set * name(*))."],
  ["initialization", "Constructors are selected by execution(Type.new(..))."],
  ["preinitialization", "Constructors are selected by execution(Type.new(..))."],
  ["staticinitialization", "Static blocks are no join points."],
  ["adviceexecution", "Advice is never advised."],
  ["if", "Test the condition inside the advice."],
  ["@this", "At an execution, @target(...) means the same."],
  ["@withincode", "Write withincode(@Annotation * *(..))."],
]);

/** Gives the tree, or throws a `Refusal` with the place of the first mistake. */
export function parsePointcut(written: Written): Pointcut {
  const scanner = new Scanner(written);
  const pointcut = parseExpression(scanner);
  if (scanner.atEnd) return pointcut;
  refuseThrows(scanner);
  if (scanner.sees(")")) scanner.fail("This ')' closes nothing. Remove it.");
  return scanner.expected("'&&', '||' or the end of the pointcut");
}

function parseExpression(scanner: Scanner): Pointcut {
  return parseBoolean<Pointcut>(scanner, { keywords: true, parseOperand: () => parseOperand(scanner) });
}

function parseOperand(scanner: Scanner): Pointcut {
  if (scanner.takes("(")) {
    const pointcut = scanner.nested(() => parseExpression(scanner));
    refuseThrows(scanner);
    scanner.expect(")", "to close the group");
    return pointcut;
  }
  const start = scanner.position;
  const sign = scanner.takes("@") ? "@" : "";
  if (scanner.peek() === undefined) scanner.expected("a designator such as execution(...), or a named pointcut");
  const name = sign + printSegments(parseName(scanner).segments);
  const namePlace = scanner.since(start);
  scanner.expect("(", `after ${quote(name)}`);
  const pointcut = DESIGNATORS.get(name)?.(scanner) ?? parseNamed(scanner, name, namePlace);
  scanner.expect(")", `to close ${quote(`${name}(`)}`);
  return { ...pointcut, place: scanner.since(start) };
}

function parseNamed(scanner: Scanner, name: string, place: Place): Unplaced<Pointcut> {
  const isPlainCall = scanner.peek(/(?:[\p{ID_Continue}$\s,.]|\*(?=\s*[,)]))*\)/uy) !== undefined;
  const advice = UNSUPPORTED.get(name);
  if (advice) scanner.fail(`The designator ${quote(name)} is not supported. ${advice}`, place);
  if (name.startsWith("@") || (!isPlainCall && !scanner.atEnd)) {
    scanner.fail(`${quote(name)} is no designator.${didYouMean(name, DESIGNATOR_NAMES)}`, place);
  }
  const args: TypePattern[] = [];
  if (!scanner.sees(")") && !scanner.atEnd) {
    do args.push(parseName(scanner));
    while (scanner.takes(","));
  }
  return { kind: "named", name, args };
}

function parseItems(scanner: Scanner): (TypePattern | typeof GAP)[] {
  const items: (TypePattern | typeof GAP)[] = [];
  if (scanner.sees(")")) return items;
  do {
    if (scanner.sees(GAP) && items.includes(GAP)) scanner.fail("Arguments can be matched with one '..' at most.");
    items.push(scanner.takes(GAP) ? GAP : parseType(scanner, true));
  } while (scanner.takes(","));
  return items;
}

function parseGlob(scanner: Scanner): string {
  const quoted = scanner.take(/"[^"]+"|'[^']+'/y) ?? scanner.expected("a glob in quotes, as in file('src/**')");
  return quoted.slice(1, -1);
}
