import type { Place } from "../../diagnostics/problem.js";
import { quote, suggest } from "../../diagnostics/suggest.js";
import { MODIFIERS } from "../../model/join-points.js";
import { parseAnnotations, parseGroup, parseSegment, parseType } from "./parse-type.js";
import type { Scanner } from "./scanner.js";
import { GAP, type ModifierPattern, type ParameterPattern, type SignaturePattern, type TypePattern } from "./tree.js";

const FORM = "A signature reads: modifiers, return type, name, parameters, as in 'public * shop..*Service.save(..)'.";
const FIELD_FORM = "A field reads: modifiers, type, name, as in 'private number shop.Order.total'.";
const FIELD_MODIFIERS: readonly string[] = ["public", "protected", "private", "static", "export"];
const JAVA_MODIFIERS = ["final", "synchronized", "native", "abstract", "strictfp"];

type MemberName = Pick<SignaturePattern, "declaringType" | "name" | "namePlace">;

/** `annotations? modifiers? returnType declaringType?.name(parameters)`; a constructor has no return type. */
export function parseSignature(scanner: Scanner): SignaturePattern {
  const annotations = parseAnnotations(scanner);
  const modifiers = parseModifiers(scanner);
  const first = parseType(scanner);
  const isConstructor = scanner.sees(".") || (scanner.sees("(") && !seesDeclaringGroup(scanner));
  const member = parseMemberName(scanner, isConstructor ? first : parseType(scanner));
  if (isConstructor && member.name !== "new") scanner.fail(`The return type is missing. ${FORM}`, first.place);
  if (!scanner.takes("(")) failWithoutParameters(scanner, first);
  const parameters = scanner.list(")", () => parseParameter(scanner));
  refuseThrows(scanner);
  return { annotations, modifiers, returnType: isConstructor ? undefined : first, ...member, parameters };
}

/** `annotations? modifiers? type declaringType?.name`, as the signature of a function with any parameters. */
export function parseField(scanner: Scanner): SignaturePattern {
  const annotations = parseAnnotations(scanner);
  const start = scanner.here();
  const modifiers = parseModifiers(scanner);
  const odd = scanner.peek(/readonly(?=\s)/y) ?? modifiers.find(({ name }) => !FIELD_MODIFIERS.includes(name))?.name;
  if (odd) scanner.fail(`${quote(odd)} selects no field. The modifiers are: ${FIELD_MODIFIERS.join(" ")}.`, start);
  const returnType = parseType(scanner);
  if (scanner.sees(")") || scanner.sees(".")) scanner.fail(`The type is missing. ${FIELD_FORM}`, returnType.place);
  const member = parseMemberName(scanner, parseType(scanner));
  if (scanner.sees("(")) scanner.fail("A field has no parameters. Accessors are selected by execution(get * name()).");
  return { annotations, modifiers, returnType, ...member, parameters: [GAP] };
}

export function refuseThrows(scanner: Scanner): void {
  if (scanner.peek() !== "throws") return;
  scanner.fail(
    "TypeScript has no 'throws' clause to match. To select by error type, use afterThrowing advice " +
      "and name a typed parameter in 'throwing'.",
  );
}

function failWithoutParameters(scanner: Scanner, first: TypePattern): never {
  refuseThrows(scanner);
  const word = first.kind === "name" && scanner.peek() !== undefined ? first.segments.join(".") : "";
  const hint = suggest(word, MODIFIERS);
  if (hint) scanner.fail(`${quote(word)} is no modifier.`, first.place, hint);
  return scanner.expected("'(' and the parameters, as in 'save(..)'");
}

function parseModifiers(scanner: Scanner): ModifierPattern[] {
  const modifiers: ModifierPattern[] = [];
  for (;;) {
    const modifier = scanner.tentatively(() => {
      const negated = scanner.takes("!");
      const word = scanner.peek() ?? "";
      if (JAVA_MODIFIERS.includes(word) && scanner.peek(/\w+\s/y)) {
        scanner.fail(`${quote(word)} is no modifier here. The modifiers are: ${MODIFIERS.join(" ")}.`);
      }
      const name = MODIFIERS.find((known) => known === word);
      return name && scanner.takes(name) && !scanner.sees(".") ? { name, negated } : undefined;
    });
    if (!modifier) return modifiers;
    modifiers.push(modifier);
  }
}

/** Tells the parenthesis of `* (A || B).name(..)` from that of `new(..)`. */
function seesDeclaringGroup(scanner: Scanner): boolean {
  return scanner.probe(() => {
    let depth = 0;
    do {
      if (scanner.takes("(")) depth++;
      else if (scanner.takes(")")) depth--;
      else if (!scanner.take(/[^()]+/y)) return false;
    } while (depth > 0);
    return scanner.peek(/[.+[]/y) !== undefined;
  });
}

/** The name follows the declaring type after a dot, or has been read as that type's last segment. */
function parseMemberName(scanner: Scanner, type: TypePattern): MemberName {
  // As in AspectJ, the gap in `Base+..name` adds nothing.
  if (!scanner.takes(GAP) && !scanner.takes(".")) return splitName(scanner, type);
  const namePlace = scanner.here();
  return { declaringType: type, namePlace, name: parseSegment(scanner, "the name of a method") };
}

function splitName(scanner: Scanner, type: TypePattern): MemberName {
  if (type.kind === "name" && !type.subtypes && !type.typeArguments) {
    const segments = type.segments.slice(0, -1);
    const name = type.segments.at(-1) ?? "";
    const { source, start, length } = type.place;
    const cut = Math.max(length - name.length, 0);
    const namePlace: Place = { source, start: start + cut, length: length - cut };
    const place: Place = { source, start, length: Math.max(cut - 1, 1) };
    return { name, namePlace, declaringType: segments.length > 0 ? { ...type, segments, place } : undefined };
  }
  // `!shop.Orders.save` and `@Service *.save` were read as one type, with the name inside.
  if (type.kind === "not" || type.kind === "annotated") {
    const { declaringType: inner, ...name } = splitName(scanner, type.kind === "not" ? type.operand : type.type);
    if (inner)
      return { ...name, declaringType: type.kind === "not" ? { ...type, operand: inner } : { ...type, type: inner } };
  }
  return scanner.expected("'.' and the name of a method after the declaring type");
}

function parseParameter(scanner: Scanner): ParameterPattern | typeof GAP {
  if (scanner.sees("...")) scanner.fail("Write '..' for any parameters, or 'Type...' for a rest parameter.");
  if (scanner.takes(GAP)) return GAP;
  const onParameter = scanner.tentatively(() => {
    const annotations = parseAnnotations(scanner);
    return annotations.length > 0 && scanner.sees("(") ? { annotations, type: parseGroup(scanner) } : undefined;
  });
  return { ...(onParameter ?? { annotations: [], type: parseType(scanner) }), isRest: scanner.takes("...") };
}
