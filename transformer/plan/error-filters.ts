// Which errors the type of a `throwing` parameter selects, and which of several is tried first.
import { ancestorsOf, isGlobal, type LiteralProperty, type Type, type TypeWorld, UNKNOWN } from "../model/types.js";
import { partsOf, testType } from "../pointcut/match-value.js";
import { and, or, type Test, type Value } from "../pointcut/test.js";
import type { Application } from "./apply.js";

const ERROR: Value = { kind: "error" };

/** More than any hierarchy is deep, so that a filter by code goes before one by class alone. */
const DEPTH_OF_LITERAL = 1000;

export function testError(wanted: Type, world: TypeWorld): Test {
  if (wanted.kind === "union") return or(...wanted.members.map((member) => testError(member, world)));
  const byClass = (type: Type): Test => testType(type, { value: ERROR, type: UNKNOWN, world });
  const literals = literalsIn(wanted, world);
  if (literals.length === 0) return byClass(wanted);
  // Node's errors are of no class that implements `ErrnoException`, so there the code is all that counts.
  const isTestable = (part: Type): boolean =>
    isInterface(part) ? part.declaration.origin === "project" && byClass(part) !== false : part.kind !== "anonymous";
  return and(
    ...partsOf(wanted).filter(isTestable).map(byClass),
    ...literals.map((property): Test => ({ kind: "property", value: ERROR, ...property })),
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

/** Each member of a union competes by itself: `NotFound | Error` is specific for the one and general for the other. */
export function mostSpecificFirst(applications: readonly Application[], world: TypeWorld): Application[] {
  const rankOf = (type: Type): number => depthOf(type) + DEPTH_OF_LITERAL * literalsIn(type, world).length;
  return applications
    .flatMap((application) => {
      const type = application.advice.parameters.find(({ source }) => source === "error")?.type();
      if (type?.kind !== "union") return [{ application, rank: type ? rankOf(type) : 0 }];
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
