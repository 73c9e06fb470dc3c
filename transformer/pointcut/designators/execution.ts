// `execution(signature)` and `call(signature)`
import { kindOf, wrongKind } from "../mismatch.js";
import { resultOf } from "../test.js";
import { signatureMismatches } from "../explain-signature.js";
import { asksFor, signatureMismatch } from "../match-signature.js";
import type { Designator } from "./designator.js";
import { type OfSignature, takesSignature } from "./forms.js";

const EXPECTED = { execution: "function", call: "call", get: "read", set: "write" } as const;

/** The join points of one kind whose member fits a signature. */
export function selecting(kind: keyof typeof EXPECTED): Designator<OfSignature> {
  return {
    ...takesSignature(kind),
    selects: kind,
    match: ({ signature }, { joinPoint, isPicked }) =>
      resultOf(joinPoint.kind === kind && !signatureMismatch(signature, joinPoint.member, isPicked)),
    explain: ({ signature }, { joinPoint, isPicked }) =>
      joinPoint.kind === kind
        ? signatureMismatches(signature, joinPoint, isPicked)
        : [wrongKind(kindOf(joinPoint), EXPECTED[kind])],
  };
}

export const execution: Designator<OfSignature> = {
  ...selecting("execution"),
  namesCallbacks: ({ signature }) => asksFor(signature, "callback"),
};

export const call = selecting("call");
