// `get(field)` and `set(field)`
import { labelOf } from "../../model/join-points.js";
import { nearMissOfSignature } from "../explain-signature.js";
import { signatureMismatch } from "../match-signature.js";
import { parseField } from "../syntax/parse-signature.js";
import { printSignature } from "../syntax/print.js";
import { GAP } from "../syntax/tree.js";
import type { Designator } from "./designator.js";
import { selecting } from "./execution.js";
import type { OfSignature } from "./forms.js";

function accessing(kind: "get" | "set"): Designator<OfSignature> {
  return {
    ...selecting(kind),
    parse: (scanner) => ({ signature: parseField(scanner) }),
    print: ({ signature }) => printSignature(signature).slice(0, -`(${GAP})`.length),
    nearMiss({ signature }, search) {
      const [found, ...others] = search
        .joinPoints()
        .filter(
          (one) => (one.kind === kind || one.kind === "execution") && !signatureMismatch(signature, one.member, true),
        );
      if (!found || [found, ...others].some((one) => one.kind === kind) || signature.name.includes("*"))
        return nearMissOfSignature(signature, kind, search);
      const name = labelOf(found).split(".").slice(-2).join(".");
      return found.member?.modifiers.has("get") || found.member?.modifiers.has("set")
        ? `${labelOf(found)} is an accessor, not a field. Select it with execution(${kind} * ${name}(..)).`
        : `${labelOf(found)} is a function. Select it with execution(* ${name}(..)).`;
    },
  };
}

export const get = accessing("get");
export const set = accessing("set");
