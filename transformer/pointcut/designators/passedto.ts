// `passedto(signature)`, `passedto(signature, last)`, `passedto(signature, 1)` and `passedto(signature, { handler })`
import { type Problem, warning } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import type { Slot } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import { isInPreset } from "../../paths.js";
import { signatureMismatch } from "../match-signature.js";
import { parseSignature } from "../syntax/parse-signature.js";
import { printSignature } from "../syntax/print.js";
import type { Scanner } from "../syntax/scanner.js";
import type { SignaturePattern } from "../syntax/tree.js";
import { hasWildcard } from "../wildcards.js";
import type { Designator } from "./designator.js";
import { type HandedOver, handedOver, type OfSignature, takesSignature } from "./forms.js";

export interface OfTaker extends OfSignature, HandedOver {
  readonly slot: Slot;
}

export const passedto: Designator<OfTaker> = {
  ...takesSignature("call"),
  ...handedOver("no call that matches is given this function"),
  // The calls that it names are not among the join points, so that none can be close.
  mistakes: ({ signature }, { world }) => unknownCallee(signature, world),
  nearMiss: ({ signature }, { world }) => unknownCallee(signature, world)[0]?.message,
  parse: (scanner) => ({ signature: parseSignature(scanner), slot: scanner.takes(",") ? parseSlot(scanner) : "any" }),
  print: ({ signature, slot }) => printSignature(signature) + printSlot(slot),
  resolve: ({ signature, slot }) => ({
    handover: { as: "argument", slot, isTaker: (callee) => !signatureMismatch(signature, callee) },
  }),
};

function unknownCallee({ name, namePlace: place }: SignaturePattern, world: TypeWorld): Problem[] {
  if (name === "new" || hasWildcard(name) || isInPreset(place) || world.hasIdentifier(name)) return [];
  return [warning("unknownType", place, `No method or function is named ${quote(name)}.`)];
}

function parseSlot(scanner: Scanner): Slot {
  if (scanner.takesKeyword("last")) return "last";
  const index = scanner.take(/\d+/y);
  if (index !== undefined) return Number(index);
  if (!scanner.takes("{")) scanner.expected("'last', an index, or a property as in '{ handler }'");
  const property = scanner.take(/[\p{ID_Continue}$]+/uy) ?? scanner.expected("the name of a property");
  scanner.expect("}", "after the property");
  return { property };
}

function printSlot(slot: Slot): string {
  if (slot === "any") return "";
  return typeof slot !== "object" ? `, ${slot}` : `, { ${slot.property} }`;
}
