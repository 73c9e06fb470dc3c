// Advice that runs nowhere, and names that name nothing.
import type { Problem } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import type { JoinPoint } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import { designatorsOf, type Pointcut } from "../../pointcut/syntax/tree.js";
import { unknownNames } from "../../pointcut/unknown-names.js";
import { hasWildcard } from "../../pointcut/wildcards.js";
import type { Advice } from "../advice.js";
import type { Rule } from "./declare.js";
import type { Matching } from "../matching.js";
import { likelyName, nearMiss } from "./near-misses.js";

type Finding = Omit<Problem, "severity">;

/** Each hint searches all the join points. */
const MAX_HINTS = 10;

export function findUnmatched(
  allAdvice: readonly Advice[],
  rules: readonly Rule[],
  { joinPoints, selecting, applied }: Matching,
  world: TypeWorld,
): Finding[] {
  const unknownTypes = [...allAdvice, ...rules].flatMap(({ pointcut }) => unknownNames(pointcut, world));
  return [
    ...unknownTypes.map((unknown): Finding => ({ ...unknown, kind: "unknownType" })),
    ...[...applied, ...rules].flatMap(({ pointcut }) => misspeltMembers(pointcut, joinPoints, world)),
    ...allAdvice
      .filter((advice) => !applied.has(advice))
      .map((advice): Finding => {
        const cause = (selecting.has(advice) && filteredOut(advice, world)) || unselected(advice, joinPoints, world);
        const message = `The advice ${advice.name} matches nothing: ${cause}`;
        return { kind: "unmatched", place: advice.definition.pointcut.written.place, message };
      }),
  ];
}

/** A typo in one branch of `||`, under `!` or in a `declare` would not show as advice that matches nothing. */
function misspeltMembers(pointcut: Pointcut, joinPoints: readonly JoinPoint[], world: TypeWorld): Finding[] {
  return designatorsOf(pointcut).flatMap((designator): Finding | [] => {
    if (!("signature" in designator)) return [];
    const { name, namePlace } = designator.signature;
    if (hasWildcard(name) || joinPoints.some(({ member }) => member?.name === name)) return [];
    const likely = likelyName(designator, joinPoints);
    if (likely === undefined || world.hasIdentifier(name)) return [];
    const message = `No method or function is named ${quote(name)}. Did you mean ${quote(likely)}?`;
    return { kind: "unknownType", place: namePlace, message };
  });
}

/** Its pointcut did match, and the type of the `returning` or `throwing` parameter then ruled it out. */
function filteredOut({ parameters }: Advice, world: TypeWorld): string | undefined {
  const filter = parameters.find(({ source }) => source === "error" || source === "result");
  if (!filter) return undefined;
  const [name, type] = [filter.name, world.display(filter.type())].map(quote);
  return filter.source === "error"
    ? `no class is known to be a ${type}, so no error can be tested for it. Give ${name} a class type.`
    : `none of the join points that its pointcut selects returns a ${type}, the type of ${name}.`;
}

function unselected({ pointcut, definition }: Advice, joinPoints: readonly JoinPoint[], world: TypeWorld): string {
  const written = quote(definition.pointcut.written.text);
  const designators = designatorsOf(pointcut);
  if (designators.length === 0) return `${written} is empty. Give it an expression, here or in a subclass.`;
  const hint = designators
    .slice(0, MAX_HINTS)
    .map((designator) => nearMiss(designator, joinPoints, world))
    .find(Boolean);
  return [`no join point fits ${written}.`, hint ?? unnamedKind(designators) ?? []].flat().join(" ");
}

function unnamedKind(designators: readonly Pointcut[]): string | undefined {
  const kinds = new Set(designators.map(({ kind }) => kind));
  const isAlone = kinds.has("withincode") && !kinds.has("call") && !kinds.has("handler");
  return isAlone ? "withincode selects calls and handlers: add '&& call(...)' or '&& handler(...)'." : undefined;
}
