// `execution(signature)` and `call(signature)`
import { kindOf, wrongKind } from "../mismatch.js";
import { outcomeOf } from "../outcome.js";
import { signatureMismatches } from "../signature/explain.js";
import { signatureMismatch } from "../signature/match.js";
import type { Designator } from "./designator.js";
import { type OfSignature, takesSignature } from "./forms.js";

function selecting(kind: "execution" | "call"): Designator<OfSignature> {
  return {
    ...takesSignature(kind),
    selects: kind,
    match: ({ signature }, { joinPoint }) =>
      outcomeOf(joinPoint.kind === kind && !signatureMismatch(signature, joinPoint.member)),
    explain: ({ signature }, { joinPoint }) =>
      joinPoint.kind === kind
        ? signatureMismatches(signature, joinPoint)
        : [wrongKind(kindOf(joinPoint), kind === "call" ? "call" : "function")],
  };
}

export const execution = selecting("execution");
export const call = selecting("call");
