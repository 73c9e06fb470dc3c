// `this(Type)` and `target(Type)`
import type { Type } from "../../model/types.js";
import type { Matcher } from "../match.js";
import { type TestedValue, testPattern } from "../match-value.js";
import { differs, type Mismatch, mismatch, wanted } from "../mismatch.js";
import { NO, type MatchResult, resultOf } from "../test.js";
import { boundName, type TypePattern } from "../syntax/tree.js";
import type { Designator } from "./designator.js";
import { type OfType, takesTypeOrName } from "./forms.js";

type Role = "this" | "target";

function testing(role: Role): Designator<OfType> {
  return {
    ...takesTypeOrName("value"),
    match: ({ type }, at) => matchInstance(role, at, (instance) => matchValue(type, instance)),
    explain: ({ type }, at) => explainInstance(role, at, wanted(type, at.world)),
  };
}

export const self = testing("this");
export const target = testing("target");

export function matchValue(pattern: TypePattern, subject: TestedValue): MatchResult {
  return resultOf(testPattern(pattern, subject), boundName(pattern), subject.value);
}

/** Where the code runs on no instance, nothing matches. */
export function matchInstance(role: Role, at: Matcher, match: (instance: TestedValue) => MatchResult): MatchResult {
  const type = typeOfInstance(role, at);
  return type ? match({ value: { kind: role }, type, world: at.world }) : NO;
}

export function explainInstance(role: Role, at: Matcher, expected: string): Mismatch[] {
  const [type, name] = [typeOfInstance(role, at), role === "this" ? "'this'" : "the target"];
  return type
    ? differs(`${name} is`, at.world.display(type), expected)
    : [mismatch("designator", expected, "none", `it runs on no instance, so ${name} does not exist`)];
}

function typeOfInstance(role: Role, { joinPoint }: Matcher): Type | undefined {
  return role === "this" ? joinPoint.thisType() : joinPoint.targetType();
}
