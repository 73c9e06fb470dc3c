// "Is this value a T?", answered from its declared type where that settles it, and else by a run-time test.
import { memoizeWeakly } from "../memo.js";
import {
  type DeclaredType,
  elementOf,
  isGlobal,
  isSubtype,
  PRIMITIVES,
  qualifiedName,
  type Type,
  typeOf,
  type TypeWorld,
  UNKNOWN,
} from "../model/types.js";
import { isNamed, matchesDeclaredType, matchesType, namesDeclaration } from "./match-type.js";
import { isAnyType, type NamePattern, type TypePattern } from "./syntax/tree.js";
import { and, anyOf, type MatchResult, NO, not, or, type Test, type Value } from "./test.js";
import { hasWildcard, matchesWord } from "./wildcards.js";

export interface TestedValue {
  readonly value: Value;
  readonly type: Type;
  readonly world: TypeWorld;
}

const ELEMENT: Value = { kind: "element" };
const OBJECT: Type = { kind: "anonymous", form: "empty" };

export function testPattern(pattern: TypePattern, subject: TestedValue): Test {
  switch (pattern.kind) {
    case "bound":
      return and(testType(pattern.filter, subject), pattern.also ? testPattern(pattern.also, subject) : true);
    case "and":
      return and(...pattern.operands.map((operand) => testPattern(operand, subject)));
    case "or":
      return overMembers(subject, (member) => or(...pattern.operands.map((operand) => testPattern(operand, member))));
    case "not":
      return not(testPattern(pattern.operand, subject));
    case "array":
      return overMembers(subject, (member) => testArray(member, (element) => testPattern(pattern.element, element)));
    case "name":
      return overMembers(subject, (member) => testName(pattern, member));
    case "annotated":
      return overMembers(subject, (member) =>
        or(...typesMatching(subject.world)(pattern).map((type) => testType(type, member))),
      );
  }
}

/** A union is settled if all its members give the same answer. */
function overMembers(subject: TestedValue, test: (member: TestedValue) => Test): Test {
  const { type } = subject;
  if (type.kind === "open" && type.constraint) return overMembers({ ...subject, type: type.constraint }, test);
  if (type.kind !== "union") return test(subject);
  const answers = type.members.map((member) => overMembers({ ...subject, type: member }, test));
  if (answers.every((answer) => answer === true)) return true;
  return answers.some((answer) => answer !== false) && test({ ...subject, type: UNKNOWN });
}

function testName(pattern: NamePattern, subject: TestedValue): Test {
  if (isAnyType(pattern) || ["any", "unknown", "Object"].some((name) => isNamed(pattern, name))) return true;
  if (isNamed(pattern, "object")) return testType(OBJECT, subject);
  const { type, world } = subject;
  const withSubtypes = { ...pattern, subtypes: true };
  if (matchesType(withSubtypes, type)) return true;
  if (type.kind === "declared" && namesDeclaration(withSubtypes, type.declaration)) return false;
  return or(...typesMatching(world)(pattern).map((wanted) => testType(wanted, subject)));
}

const typesMatching = memoizeWeakly((world: TypeWorld) =>
  memoizeWeakly((pattern: TypePattern): Type[] => {
    const last = pattern.kind === "name" ? pattern.segments.at(-1) : undefined;
    const primitive = pattern.kind === "name" && PRIMITIVES.find((name) => isNamed(pattern, name));
    if (primitive) return [{ kind: "primitive", name: primitive }];
    const bare = pattern.kind === "name" ? { ...pattern, subtypes: false, typeArguments: undefined } : pattern;
    const candidates = world.types(last === undefined || hasWildcard(last) ? undefined : last);
    const found = candidates.filter((type) => type.kind !== "module" && matchesDeclaredType(bare, type));
    // A library's namesake of a project's class is of no interest unless woven code can reach it.
    const reachable = found.filter((type) => type.kind !== "class" || type.classReference());
    return (reachable.length > 0 ? reachable : found).map((type) => type.aliased() ?? typeOf(type));
  }),
);

/** The test that a bound parameter of the type `wanted` makes. */
export function testType(wanted: Type, subject: TestedValue): Test {
  if (wanted.kind === "open") return wanted.constraint ? testType(wanted.constraint, subject) : true;
  if (wanted.alias && wanted.alias === subject.type.alias && !wanted.aliasArguments) return true;
  const plain = plainFormOf(wanted);
  if (plain) return testType(plain, subject);
  return overMembers(subject, (member) => {
    switch (wanted.kind) {
      case "union":
        return or(...wanted.members.map((option) => testType(option, member)));
      case "intersection":
        return testIntersection(wanted.members, member);
      case "primitive":
        return testPrimitive(wanted.name, member);
      case "anonymous":
        return testAnonymous(wanted, member);
      case "declared":
        return testDeclared(wanted, member);
    }
  });
}

/** As a filter, `Readonly<T>` is a `T`, and `Record<string, unknown>` any object. */
function plainFormOf({ alias, aliasArguments }: Type): Type | undefined {
  if (!alias || !aliasArguments) return undefined;
  const [first, second] = aliasArguments();
  if (isGlobal(alias, "Readonly")) return first;
  const isOpenRecord = isGlobal(alias, "Record") && first?.kind === "primitive" && second?.kind === "open";
  return isOpenRecord ? OBJECT : undefined;
}

/** In `Error & { code: string }`, the named part is all that a run-time test can see. */
function testIntersection(parts: readonly Type[], subject: TestedValue): Test {
  const named = parts.filter((part) => part.kind !== "anonymous" || subject.type.kind !== "open");
  return and(...(named.length > 0 ? named : parts).map((part) => testType(part, subject)));
}

export function partsOf(type: Type): readonly Type[] {
  return type.kind === "intersection" ? type.members : [type];
}

function isUndecided(type: Type): boolean {
  if (type.kind === "declared") return isGlobal(type.declaration, "Object");
  return type.kind === "open" || (type.kind === "anonymous" && type.form === "empty");
}

function testPrimitive(name: string, { value, type }: TestedValue): Test {
  const runtimeName = (primitive: string): string => (primitive === "void" ? "undefined" : primitive);
  if (partsOf(type).some((part) => part.kind === "primitive" && runtimeName(part.name) === runtimeName(name)))
    return true;
  return isUndecided(type) && name !== "never" && { kind: "typeof", value, type: runtimeName(name) };
}

function testAnonymous(wanted: Type & { kind: "anonymous" }, { value, type, world }: TestedValue): Test {
  if (type.kind === "open") {
    return wanted.form !== "object" && { kind: "typeof", value, type: wanted.form === "empty" ? "object" : "function" };
  }
  if (wanted.form === "empty") return !partsOf(type).some((part) => part.kind === "primitive");
  return world.isAssignable(type, wanted) ?? false;
}

function testArray(subject: TestedValue, testElement: (element: TestedValue) => Test): Test {
  const declared = partsOf(subject.type).map(elementOf).find(Boolean);
  if (!declared && !isUndecided(subject.type) && !isStandardInterface(subject.type)) return false;
  const elements = testElement({ ...subject, value: ELEMENT, type: declared ?? UNKNOWN });
  if (elements === false || (elements === true && declared)) return elements;
  return { kind: "array", value: subject.value, elements };
}

/** `Iterable`, `ReadonlySet`, `PromiseLike`: the types that fit these do not say so with `implements`. */
function isStandardInterface(type: Type): boolean {
  return type.kind === "declared" && type.declaration.origin === "global" && type.declaration.kind === "interface";
}

function testDeclared(wanted: Type & { kind: "declared" }, subject: TestedValue): Test {
  const { declaration } = wanted;
  const { type, world } = subject;
  if (isGlobal(declaration, "Object")) return true;
  if (isGlobal(declaration, "Function") && type.kind === "anonymous" && !isUndecided(type)) {
    return type.form === "function";
  }
  if (declaration.decidesInstances() && declaration.classReference())
    return testInstance(declaration, subject.value, false);
  const element = elementOf(wanted);
  if (element) return testArray(subject, (item) => testType(element, item));
  if (isStandardInterface(wanted) && !isUndecided(type) && world.isAssignable(type, wanted)) return true;

  const parts = partsOf(type);
  if (parts.some((part) => part.kind === "primitive")) return false;
  const declared = parts.filter((part) => part.kind === "declared");
  const same = declared.find((part) => part.declaration === declaration);
  if (same) return wanted.typeArguments().every((argument, at) => mayBe(argument, same.typeArguments()[at], world));
  if (declared.some((part) => isSubtype(part.declaration, declaration))) return true;

  const bounds = isUndecided(type) ? [] : declared.map((part) => part.declaration).filter(isClassOrObject);
  return or(...classesToTest(declaration, bounds, world).map((root) => testInstance(root, subject.value, false)));
}

function isClassOrObject({ kind }: DeclaredType): boolean {
  return kind === "class" || kind === "object";
}

/** The fewest classes whose instances are all the known values that are a `wanted`, and each of the `bounds` too. */
function classesToTest(wanted: DeclaredType, bounds: readonly DeclaredType[], world: TypeWorld): DeclaredType[] {
  const classes = new Set(world.classesUnder(wanted).filter((type) => bounds.every((bound) => isSubtype(type, bound))));
  return [...classes].filter((type) => !type.superclasses().some((base) => classes.has(base)));
}

/** Type arguments leave no trace at run time, so only a sure mismatch counts. */
function mayBe(wanted: Type, declared: Type | undefined, world: TypeWorld): boolean {
  return (
    !declared || declared.kind === "open" || wanted.kind === "open" || world.isAssignable(declared, wanted) !== false
  );
}

export function testInstance(type: DeclaredType, value: Value, exact: boolean): Test {
  const reference = type.classReference();
  return reference
    ? { kind: "instance", value, of: reference, exact }
    : { kind: "impossible", typeName: qualifiedName(type) };
}

/** `@target`, `@args` and `bean` ask about the exact class of a value, which may be any subclass of its declared type. */
export function matchExactClass(subject: TestedValue, match: (type: DeclaredType) => MatchResult): MatchResult {
  const classes = possibleClasses(subject);
  const matched = classes
    .map((type) => ({ type, outcome: match(type) }))
    .filter(({ outcome }) => outcome.test !== false);
  const [first] = matched;
  if (!first) return NO;
  // `null` has no class, but a target is never null.
  const isSettled =
    subject.value.kind === "target" &&
    matched.length === classes.length &&
    (matched.length === 1 || first.outcome.bindings.size === 0);
  if (isSettled) return first.outcome;
  return anyOf(matched, ({ type, outcome }) => ({
    ...outcome,
    test: and(testInstance(type, subject.value, true), outcome.test),
  }));
}

export function possibleClasses({ type, world, value }: TestedValue): readonly DeclaredType[] {
  switch (type.kind) {
    case "primitive":
      return [];
    case "declared":
      if (type.declaration.kind === "object") return [type.declaration];
      return world.classesUnder(type.declaration).filter(({ isAbstract }) => !isAbstract);
    case "union":
    case "intersection":
      return [...new Set(type.members.flatMap((member) => possibleClasses({ type: member, world, value })))];
    default:
      if (type.kind === "open" && type.constraint) return possibleClasses({ type: type.constraint, world, value });
      return world.projectTypes().filter(({ kind, isAbstract }) => kind === "class" && !isAbstract);
  }
}

/** A class goes by the string that a decorator of it is given, and by its name with a small first letter. */
export function isBean(pattern: string, type: DeclaredType): boolean {
  if (type.kind !== "class") return false;
  if (matchesWord(pattern, type.name.charAt(0).toLowerCase() + type.name.slice(1))) return true;
  return type.annotations().some((use) => {
    const name = use.segments && use.stringArgument();
    return name !== undefined && matchesWord(pattern, name);
  });
}
