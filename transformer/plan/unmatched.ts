import { closest, quote } from "../diagnostics/suggest.js";
import { isOrdinary, type JoinPoint, labelOf } from "../model/join-points.js";
import type { TypeWorld } from "../model/types.js";
import { signatureMismatch } from "../pointcut/match-signature.js";
import { designatorsOf, type SignaturePattern } from "../pointcut/tree.js";
import { matchesWord } from "../pointcut/wildcards.js";
import type { Advice } from "./advice.js";

/** Why an advice runs nowhere. `wasSelected`: its pointcut did match, and a parameter's type then ruled it out. */
export function explainUnmatched(
  advice: Advice,
  wasSelected: boolean,
  joinPoints: readonly JoinPoint[],
  world: TypeWorld,
): string {
  const lead = `The advice ${advice.name} matches nothing`;
  const filter = advice.parameters.find(({ source }) => source === "error" || source === "result");
  if (wasSelected && filter) {
    const type = quote(world.display(filter.type()));
    return filter.source === "error"
      ? `${lead}: no class is known to be a ${type}, so no error can be tested for it. Give ${quote(filter.name)} a class type.`
      : `${lead}: none of the join points that its pointcut selects returns a ${type}, the type of ${quote(filter.name)}.`;
  }
  const hints = designatorsOf(advice.pointcut).map((designator) =>
    designator.kind === "execution" || designator.kind === "call"
      ? hintFor(
          designator.signature,
          joinPoints.filter(({ kind }) => kind === designator.kind),
        )
      : "",
  );
  return `${lead}: no join point fits ${quote(advice.definition.pointcut.written.text)}.${hints.find(Boolean) ?? ""}`;
}

function hintFor(pattern: SignaturePattern, joinPoints: readonly JoinPoint[]): string {
  const mismatch = (joinPoint: JoinPoint, tried: SignaturePattern): string | undefined =>
    joinPoint.member && signatureMismatch(tried, joinPoint.member);
  if (joinPoints.some((joinPoint) => !mismatch(joinPoint, pattern))) return "";

  const names = joinPoints
    .filter((joinPoint) => !mismatch(joinPoint, { ...pattern, name: "*" }))
    .flatMap(({ member }) => member?.name ?? []);
  const stem = /^([^*]+)\*$/.exec(pattern.name)?.[1];
  const suggestion = closest(pattern.name, stem ? names.map((name) => `${name.slice(0, stem.length)}*`) : names);
  if (suggestion !== undefined) return ` Did you mean ${quote(suggestion)} for ${quote(pattern.name)}?`;

  const onRequest = pattern.name.includes("*")
    ? undefined
    : joinPoints.find(
        (joinPoint) =>
          !isOrdinary(joinPoint) &&
          joinPoint.kind === "execution" &&
          matchesWord(pattern.name, joinPoint.member.name) &&
          mismatch(joinPoint, pattern) === "kind",
      );
  if (!onRequest?.member) return "";
  const modifier = (["get", "set", "local"] as const).find((name) => onRequest.member.modifiers.has(name));
  return modifier
    ? ` ${labelOf(onRequest)} matches only with the modifier '${modifier}'.`
    : " A constructor pattern has no return type: execution(Type.new(..)).";
}
