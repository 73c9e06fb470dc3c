// `handler(Type)` and `handler(Type, promise)`
import type { StaticJoinPoint } from "../../model/join-points.js";
import { UNKNOWN } from "../../model/types.js";
import { testPattern } from "../match-value.js";
import { kindOf, mismatch, wrongKind } from "../mismatch.js";
import { parseType } from "../syntax/parse-type.js";
import { NO, resultOf } from "../test.js";
import { printType } from "../syntax/print.js";
import type { Designator } from "./designator.js";
import { type OfType, takesType } from "./forms.js";

const CAUGHT = { kind: "argument", index: 0 } as const;

export interface OfHandler extends OfType {
  /** It selects the rejection handlers of promises, in place of `catch` blocks. */
  readonly isRejection: boolean;
}

function isOfKind({ isRejection }: OfHandler, joinPoint: StaticJoinPoint): boolean {
  return joinPoint.kind === "handler" && joinPoint.isRejection === isRejection;
}

export const handler: Designator<OfHandler> = {
  ...takesType("value"),
  selects: "handler",
  parse(scanner) {
    const [type, isRejection] = [parseType(scanner, true), scanner.takes(",")];
    if (isRejection && !scanner.takesKeyword("promise")) scanner.expected("'promise', as in handler(*, promise)");
    return { type, isRejection };
  },
  print: ({ type, isRejection }) => printType(type) + (isRejection ? ", promise" : ""),
  match: (node, { joinPoint, world }) =>
    isOfKind(node, joinPoint) ? resultOf(testPattern(node.type, { value: CAUGHT, type: UNKNOWN, world })) : NO,
  explain: (node, { joinPoint }) => [
    isOfKind(node, joinPoint)
      ? mismatch("designator", printType(node.type), "unknown", "no class is known to be of that type")
      : wrongKind(kindOf(joinPoint), node.isRejection ? "rejection" : "handler"),
  ],
};
