import type { Place } from "../../diagnostics/problem.js";
import type { Scanner } from "./scanner.js";

type Combination<T> =
  | { readonly kind: "and" | "or"; readonly operands: readonly T[]; readonly place: Place }
  | { readonly kind: "not"; readonly operand: T; readonly place: Place };

interface Grammar<T> {
  /** Allows `not`, `and` and `or`, which in a signature would be the names of methods. */
  readonly keywords: boolean;
  /** Whether the `!` at the cursor is part of the operand. */
  readonly ownsNegation?: () => boolean;
  readonly parseOperand: () => T;
}

/** `!`, `&&` and `||`, from the tightest to the loosest, as pointcuts and type patterns share them. */
export function parseBoolean<T>(
  scanner: Scanner,
  { keywords, ownsNegation, parseOperand }: Grammar<T>,
): T | Combination<T> {
  const takes = (symbol: string, keyword: string): boolean =>
    scanner.takes(symbol) || (keywords && scanner.takesKeyword(keyword));

  const chain = (kind: "and" | "or", symbol: string, parseItem: () => T): T => {
    const start = scanner.position;
    const first = parseItem();
    const operands = [first];
    while (takes(symbol, kind)) operands.push(parseItem());
    if (scanner.sees(symbol.charAt(0))) scanner.fail(`Write '${symbol}', not '${symbol.charAt(0)}'.`);
    return operands.length === 1 ? first : ({ kind, operands, place: scanner.since(start) } as T);
  };

  const negation = (): T => {
    const start = scanner.position;
    if (ownsNegation?.() || !takes("!", "not")) return parseOperand();
    return { kind: "not", operand: scanner.nested(negation), place: scanner.since(start) } as T;
  };

  return chain("or", "||", () => chain("and", "&&", negation));
}
