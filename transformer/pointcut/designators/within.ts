// `within(Type)`
import type { Whereabouts } from "../../model/join-points.js";
import { qualifiedName } from "../../model/types.js";
import { libraryTypeOf, notWoven } from "../explain-signature.js";
import { matchesDeclaredType, typesNamedBy } from "../match-type.js";
import { differs } from "../mismatch.js";
import { resultOf } from "../test.js";
import { printType } from "../syntax/print.js";
import { printSegments } from "../syntax/segments.js";
import { COST, type Designator } from "./designator.js";
import { type OfType, takesType } from "./forms.js";

function holdsAt({ type }: OfType, where: Whereabouts): boolean {
  return where.within().some((around) => matchesDeclaredType(type, around));
}

export const within: Designator<OfType> = {
  ...takesType("owner"),
  cost: COST.place,
  holdsAt,
  match: (node, { joinPoint }) => resultOf(holdsAt(node, joinPoint)),
  explain: ({ type }, { joinPoint }) =>
    differs("it is written in", printSegments(joinPoint.within()[0]?.segments ?? []), printType(type)),
  nearMiss(node, { joinPoints, world }) {
    if (joinPoints().some((joinPoint) => holdsAt(node, joinPoint))) return undefined;
    const library = libraryTypeOf(node.type, world);
    if (library && library.kind !== "interface") return notWoven(qualifiedName(library));
    const found = typesNamedBy(node.type, world).find(({ kind }) => kind === "interface");
    return found && `No code is written in an interface. For its classes, write within(${found.name}+).`;
  },
};
