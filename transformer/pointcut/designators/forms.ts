// What designators have in common when they take the same thing between their parentheses.
import type { Handover, StaticJoinPoint } from "../../model/join-points.js";
import { type Mention, mentionsInSignature, mentionsInType } from "../mentions.js";
import { kindOf, mismatch, wrongKind } from "../mismatch.js";
import { resultOf } from "../test.js";
import { misspeltName, nearMissOfSignature, unwovenLibrary } from "../explain-signature.js";
import { parseSignature } from "../syntax/parse-signature.js";
import { parseType } from "../syntax/parse-type.js";
import { printSignature, printType } from "../syntax/print.js";
import type { SignaturePattern, TypePattern } from "../syntax/tree.js";
import { COST, type Designator } from "./designator.js";

type Form<Node> = Omit<Designator<Node>, "match" | "explain">;

export interface OfType {
  readonly type: TypePattern;
}

export interface OfSignature {
  readonly signature: SignaturePattern;
}

export interface HandedOver {
  /** Filled in by `resolve`. */
  readonly handover?: Handover;
}

/** `within(Type)` */
export function takesType(role: Mention["role"]): Form<OfType> {
  return {
    cost: COST.types,
    parse: (scanner) => ({ type: parseType(scanner, true) }),
    print: ({ type }) => printType(type),
    mentions: ({ type }) => mentionsInType(type, role),
  };
}

/** `target(Type)` or `target(parameter)` */
export function takesTypeOrName(role: Mention["role"]): Form<OfType> {
  return {
    ...takesType(role),
    resolve: ({ type }, scope) => ({ type: scope.bind(type, role) }),
    bindable: ({ type }) => [type],
  };
}

/** `execution(* Type.name(..))`. Hints come from the join points of this kind. */
export function takesSignature(kind: StaticJoinPoint["kind"]): Form<OfSignature> {
  return {
    cost: COST.signature,
    parse: (scanner) => ({ signature: parseSignature(scanner) }),
    print: ({ signature }) => printSignature(signature),
    mentions: ({ signature }) => mentionsInSignature(signature),
    mistakes: ({ signature }, search) => [
      ...misspeltName(signature, kind, search),
      ...(kind === "execution" ? unwovenLibrary(signature, search) : []),
    ],
    nearMiss: ({ signature }, search) => nearMissOfSignature(signature, kind, search),
  };
}

/** `passedto(...)`: functions that are picked by where they go, whatever and wherever they are. */
export function handedOver(otherwise: string): Omit<Designator<HandedOver>, "parse" | "print" | "resolve"> {
  return {
    cost: COST.types,
    selects: "execution",
    picks: true,
    match: ({ handover }, { joinPoint }) =>
      resultOf(joinPoint.kind === "execution" && handover !== undefined && joinPoint.isHandedOver(handover)),
    explain: (_, { joinPoint }) => [
      joinPoint.kind === "execution"
        ? mismatch("designator", "handed over", "not handed over", otherwise)
        : wrongKind(kindOf(joinPoint), "function"),
    ],
  };
}
