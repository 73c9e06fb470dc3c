// `withincode(signature)`
import { namedFunctionAround } from "../../model/join-points.js";
import { differs } from "../mismatch.js";
import { resultOf } from "../test.js";
import { signatureMismatch } from "../match-signature.js";
import { printSignature } from "../syntax/print.js";
import { printSegments } from "../syntax/segments.js";
import type { Designator } from "./designator.js";
import { type OfSignature, takesSignature } from "./forms.js";

export const withincode: Designator<OfSignature> = {
  ...takesSignature("execution"),
  match: ({ signature }, { joinPoint }) =>
    resultOf(joinPoint.withinCode().some((member) => !signatureMismatch(signature, member))),
  explain({ signature }, { joinPoint }) {
    const member = namedFunctionAround(joinPoint);
    const around = member ? printSegments([...member.declaringType.segments, member.name]) : "no function";
    return differs("it is written in", around, printSignature(signature));
  },
};
