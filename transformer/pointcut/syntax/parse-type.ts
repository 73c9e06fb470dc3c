import type { Place } from "../../diagnostics/problem.js";
import type { Scanner } from "./scanner.js";
import { takeSegment } from "./segments.js";
import { type AnnotationPattern, GAP, type NamePattern, type TypePattern } from "./tree.js";

export function parseType(scanner: Scanner, keywords = false): TypePattern {
  return parseBoolean<TypePattern>(scanner, {
    keywords,
    ownsNegation: () => seesAnnotation(scanner),
    parseOperand: () => parseAnnotated(scanner, keywords),
  });
}

function seesAnnotation(scanner: Scanner): boolean {
  return scanner.peek(/!?\s*@/y) !== undefined;
}

/** `@A !@B @(shop.*)` */
export function parseAnnotations(scanner: Scanner): AnnotationPattern[] {
  const annotations: AnnotationPattern[] = [];
  while (seesAnnotation(scanner)) {
    const negated = scanner.takes("!");
    scanner.takes("@");
    annotations.push({ negated, type: scanner.sees("(") ? parseGroup(scanner) : parseName(scanner) });
  }
  return annotations;
}

function parseAnnotated(scanner: Scanner, keywords: boolean): TypePattern {
  const start = scanner.position;
  const annotations = parseAnnotations(scanner);
  const type = parseSingle(scanner, keywords);
  return annotations.length === 0 ? type : { kind: "annotated", annotations, type, place: scanner.since(start) };
}

/** A name or a group, with its dimensions. After annotations it may be negated: `@Service !shop.api..*`. */
function parseSingle(scanner: Scanner, keywords: boolean): TypePattern {
  const start = scanner.position;
  if (scanner.takes("!")) {
    return { kind: "not", operand: scanner.nested(() => parseSingle(scanner, keywords)), place: scanner.since(start) };
  }
  const element = scanner.sees("(") ? parseGroup(scanner, keywords) : parseNamedType(scanner);
  const type = parseDimensions(scanner, element, start);
  if (scanner.sees("+")) scanner.fail("'+' belongs right after the name of a type, as in '(A+ || B+)' or 'A+[]'.");
  if (scanner.sees("/")) scanner.fail("Names are written with dots. To select by path, use file('glob').");
  if (scanner.sees("?")) scanner.fail("Leave out the '?': an optional parameter counts as its type.");
  if (scanner.peek(/:\s*[\w*]/y)) scanner.fail("Write the type alone, without the name of the parameter.");
  return type;
}

export function parseGroup(scanner: Scanner, keywords = false): TypePattern {
  scanner.takes("(");
  const type = scanner.nested(() => parseType(scanner, keywords));
  scanner.expect(")", "to close the type pattern");
  return type;
}

function parseDimensions(scanner: Scanner, element: TypePattern, start: number): TypePattern {
  if (!scanner.take(/\[\s*\]/y)) return element;
  return scanner.nested(() => parseDimensions(scanner, { kind: "array", element, place: scanner.since(start) }, start));
}

function parseNamedType(scanner: Scanner): TypePattern {
  const name = parseName(scanner);
  const plusFirst = scanner.takes("+");
  if (!scanner.takes("<")) return { ...name, subtypes: plusFirst };
  if (scanner.sees(">")) scanner.expected("a type argument");
  const typeArguments = scanner.nested(() => scanner.list(">", () => parseType(scanner)));
  return { ...name, typeArguments, subtypes: plusFirst || scanner.takes("+") };
}

/** `shop..*Service` */
export function parseName(scanner: Scanner): NamePattern {
  const start = scanner.position;
  const segments = [parseSegment(scanner, "a type pattern", true)];
  while (scanner.sees(".") && !scanner.sees("...")) {
    if (scanner.takes(GAP)) segments.push(GAP);
    else scanner.takes(".");
    segments.push(parseSegment(scanner, "a name or '*' after the dot"));
  }
  return { kind: "name", segments, subtypes: false, place: scanner.since(start) };
}

export function parseSegment(scanner: Scanner, expected: string, isFirst = false): string {
  if (scanner.sees("#")) scanner.fail("Write the name of a #private member without the #.");
  return takeSegment(scanner, isFirst) ?? scanner.expected(expected);
}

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
