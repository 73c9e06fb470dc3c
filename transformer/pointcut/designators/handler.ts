// `handler(Type)`
import { UNKNOWN } from "../../model/types.js";
import { testPattern } from "../match-value.js";
import { kindOf, mismatch, wrongKind } from "../mismatch.js";
import { NO, resultOf } from "../test.js";
import { printType } from "../syntax/print.js";
import type { Designator } from "./designator.js";
import { type OfType, takesType } from "./forms.js";

const CAUGHT = { kind: "argument", index: 0 } as const;

export const handler: Designator<OfType> = {
  ...takesType("value"),
  selects: "handler",
  match: ({ type }, { joinPoint, world }) =>
    joinPoint.kind === "handler" ? resultOf(testPattern(type, { value: CAUGHT, type: UNKNOWN, world })) : NO,
  explain: ({ type }, { joinPoint }) => [
    joinPoint.kind === "handler"
      ? mismatch("designator", printType(type), "unknown", "no class is known to be of that type")
      : wrongKind(kindOf(joinPoint), "handler"),
  ],
};
