// Which errors the type of a `throwing` parameter selects, and which of several is tried first.
import type { ThrownValue } from "../model/aspects.js";
import { ancestorsOf, isGlobal, type LiteralProperty, type Type, type TypeWorld, UNKNOWN } from "../model/types.js";
import { partsOf, testType } from "../pointcut/match-value.js";
import { and, or, type Test, type Value } from "../pointcut/test.js";
import type { Advice } from "./advice.js";
import type { Application } from "./apply.js";

const ERROR: Value = { kind: "error" };

/** More than any hierarchy is deep, so that a filter by code goes before one by class alone. */
const DEPTH_OF_LITERAL = 1000;

export function testError(wanted: Type, world: TypeWorld): Test {
  if (wanted.kind === "union") return or(...wanted.members.map((member) => testError(member, world)));
  return and(
    ...classTestsOf(wanted, UNKNOWN, world),
    ...literalsIn(wanted, world).map((property): Test => ({ kind: "property", value: ERROR, ...property })),
  );
}

/** The parts of a filter that are tested by class. */
function classesIn(filter: Type, world: TypeWorld): readonly Type[] {
  if (literalsIn(filter, world).length === 0) return [filter];
  // Node's errors are of no class that implements `ErrnoException`, so there the code is all that counts.
  return partsOf(filter).filter((part) =>
    isInterface(part)
      ? part.declaration.origin === "project" && testType(part, { value: ERROR, type: UNKNOWN, world }) !== false
      : part.kind !== "anonymous",
  );
}

function isInterface(type: Type): type is Type & { kind: "declared" } {
  return type.kind === "declared" && type.declaration.kind === "interface";
}

function literalsIn(type: Type, world: TypeWorld): LiteralProperty[] {
  return partsOf(type)
    .filter((part) => part.kind === "anonymous" || isInterface(part))
    .flatMap((part) => world.literalProperties(part));
}

/** `unknown`, for advice that names no `throwing` parameter. */
export function errorTypeOf({ parameters }: Advice): Type {
  return parameters.find(({ source }) => source === "error")?.type() ?? UNKNOWN;
}

/** Whether the filter `wide` selects every error that `narrow` does. */
export function covers(wide: Type, narrow: Type, world: TypeWorld): boolean {
  if (narrow.kind === "union") return narrow.members.every((member) => covers(wide, member, world));
  if (wide.kind === "union") return wide.members.some((member) => covers(member, narrow, world));
  const isImplied = ({ path, values }: LiteralProperty): boolean =>
    literalsIn(narrow, world).some(
      (own) => own.path.join() === path.join() && own.values.every((one) => values.includes(one)),
    );
  return classTestsOf(wide, narrow, world).every((test) => test === true) && literalsIn(wide, world).every(isImplied);
}

/** False only where the filter cannot select the value. */
export function maySelect(filter: Type, thrown: ThrownValue, world: TypeWorld): boolean {
  if (filter.kind === "union") return filter.members.some((member) => maySelect(member, thrown, world));
  const { type, isExact } = thrown;
  const tests = classTestsOf(filter, type, world);
  if (!isExact || type.kind !== "declared") return !tests.includes(false);
  const hasProperty = ({ path: [name = ""] }: LiteralProperty): boolean =>
    type.declaration.signaturesOf(name).length > 0;
  return tests.every((test) => test === true) && literalsIn(filter, world).every(hasProperty);
}

function classTestsOf(filter: Type, type: Type, world: TypeWorld): Test[] {
  return classesIn(filter, world).map((part) => testType(part, { value: ERROR, type, world }));
}

/** Each member of a union competes by itself: `NotFound | Error` is specific for the one and general for the other. */
export function mostSpecificFirst(applications: readonly Application[], world: TypeWorld): Application[] {
  const rankOf = (type: Type): number => depthOf(type) + DEPTH_OF_LITERAL * literalsIn(type, world).length;
  return applications
    .flatMap((application) => {
      const type = errorTypeOf(application.advice);
      if (type.kind !== "union") return [{ application, rank: rankOf(type) }];
      return type.members.map((member) => ({
        application: { ...application, test: and(application.pointcutTest, testError(member, world)) },
        rank: rankOf(member),
      }));
    })
    .filter(({ application }) => application.test !== false)
    .sort((left, right) => right.rank - left.rank)
    .map(({ application }) => application);
}

/** Greater for a subtype than for any of its bases. */
function depthOf(type: Type): number {
  switch (type.kind) {
    case "open":
      return type.constraint ? depthOf(type.constraint) : 0;
    case "anonymous":
      return 1;
    case "declared":
      if (isGlobal(type.declaration, "Object")) return 0;
      // `Error` is the catch-all, also beside an interface that some errors implement.
      return isGlobal(type.declaration, "Error") ? 2 : 3 + ancestorsOf(type.declaration).length;
    case "intersection":
      return type.members.reduce((sum, member) => sum + depthOf(member), 0);
    default:
      return 2;
  }
}
