import type { Place, Written } from "../../diagnostics/problem.js";
import { quote, suggest } from "../../diagnostics/suggest.js";
import { DESIGNATOR_NAMES, designatorOf, isDesignatorName, SHARED_NAMES, UNSUPPORTED } from "../designators/index.js";
import { refuseThrows } from "./parse-signature.js";
import { parseBoolean, parseName } from "./parse-type.js";
import { printSegments } from "./segments.js";
import { Scanner } from "./scanner.js";
import type { NamedUse, Pointcut, TypePattern } from "./tree.js";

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
  const pointcut =
    isDesignatorName(name) && !(SHARED_NAMES.includes(name) && seesNames(scanner))
      ? { kind: name, ...designatorOf({ kind: name }).parse(scanner, () => parseExpression(scanner)) }
      : parseNamed(scanner, name, namePlace);
  scanner.expect(")", `to close ${quote(`${name}(`)}`);
  return { ...pointcut, place: scanner.since(start) };
}

/** Whether all up to the closing parenthesis could be the arguments of a named pointcut. */
function seesNames(scanner: Scanner): boolean {
  return scanner.peek(/(?:[\p{ID_Continue}$\s,.]|\*(?=\s*[,)]))*\)/uy) !== undefined;
}

function parseNamed(scanner: Scanner, name: string, place: Place): Omit<NamedUse, "place"> {
  const advice = UNSUPPORTED.get(name);
  if (advice) scanner.fail(`The designator ${quote(name)} is not supported. ${advice}`, place);
  if (name.startsWith("@") || (!seesNames(scanner) && !scanner.atEnd)) {
    scanner.fail(`${quote(name)} is no designator.`, place, suggest(name, DESIGNATOR_NAMES));
  }
  const args: TypePattern[] = [];
  if (!scanner.sees(")") && !scanner.atEnd) {
    do args.push(parseName(scanner));
    while (scanner.takes(","));
  }
  return { kind: "named", name, args };
}
