// `execution(signature)` and `call(signature)`
import { kindOf, wrongKind } from "../mismatch.js";
import { resultOf } from "../test.js";
import { signatureMismatches } from "../explain-signature.js";
import { asksFor, signatureMismatch } from "../match-signature.js";
import type { Designator } from "./designator.js";
import { type OfSignature, takesSignature } from "./forms.js";

function selecting(kind: "execution" | "call"): Designator<OfSignature> {
  return {
    ...takesSignature(kind),
    selects: kind,
    match: ({ signature }, { joinPoint, isPicked }) =>
      resultOf(joinPoint.kind === kind && !signatureMismatch(signature, joinPoint.member, isPicked)),
    explain: ({ signature }, { joinPoint, isPicked }) =>
      joinPoint.kind === kind
        ? signatureMismatches(signature, joinPoint, isPicked)
        : [wrongKind(kindOf(joinPoint), kind === "call" ? "call" : "function")],
  };
}

export const execution: Designator<OfSignature> = {
  ...selecting("execution"),
  namesCallbacks: ({ signature }) => asksFor(signature, "callback"),
};

export const call = selecting("call");
