// Advice that runs nowhere, and names that name nothing.
import type { Problem } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import { isCallback, type StaticJoinPoint, labelOf } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import { designatorOf } from "../../pointcut/designators/index.js";
import { Matcher } from "../../pointcut/match.js";
import { askingFor } from "../../pointcut/mismatch.js";
import { designatorsOf, type Pointcut } from "../../pointcut/syntax/tree.js";
import { unknownNames } from "../../pointcut/unknown-names.js";
import type { Advice } from "../advice.js";
import type { Reach } from "../match-cache.js";

type Finding = Omit<Problem, "severity">;

/** Each hint searches all the join points. */
const MAX_HINTS = 10;

/** `others` are the pointcuts of rules and of flows. */
export function findTypos(
  allAdvice: readonly Advice[],
  others: readonly Pointcut[],
  { applied }: Reach,
  joinPoints: () => readonly StaticJoinPoint[],
  world: TypeWorld,
): Finding[] {
  const withOthers = (advice: Iterable<Advice>): Pointcut[] => [
    ...Array.from(advice, ({ pointcut }) => pointcut),
    ...others,
  ];
  const typos = [
    ...withOthers(allAdvice).flatMap((pointcut) => unknownNames(pointcut, world)),
    // A typo in one branch of `||`, under `!` or in a `declare` would not show as advice that matches nothing.
    ...withOthers(applied)
      .flatMap(designatorsOf)
      .flatMap((use) => designatorOf(use).typos?.(use, joinPoints, world) ?? []),
  ];
  return typos.map((typo) => ({ ...typo, kind: "unknownType" }));
}

export function findUnmatched(
  allAdvice: readonly Advice[],
  { selecting, applied }: Reach,
  joinPoints: () => readonly StaticJoinPoint[],
  world: TypeWorld,
  withCallbacks: () => readonly StaticJoinPoint[],
): Finding[] {
  return allAdvice
    .filter((advice) => !applied.has(advice))
    .map((advice) => {
      const cause =
        (selecting.has(advice) && filteredOut(advice, world)) || unselected(advice, joinPoints(), world, withCallbacks);
      const message = `The advice ${advice.name} matches nothing: ${cause}`;
      return { kind: "unmatched", place: advice.definition.pointcut.written.place, message };
    });
}

/** Its pointcut did match, and the type of the `returning` or `throwing` parameter then ruled it out. */
function filteredOut({ parameters }: Advice, world: TypeWorld): string | undefined {
  const filter = parameters.find(({ source }) => source === "error" || source === "result");
  if (!filter) return undefined;
  const [name, type] = [filter.name, world.display(filter.type())].map(quote);
  return filter.source === "error"
    ? `no class is known to be a ${type}, so no error can be tested for it. Give ${name} a class type, or select errors by their code, as in 'NodeJS.ErrnoException & { code: "ENOENT" }'.`
    : `none of the join points that its pointcut selects returns a ${type}, the type of ${name}.`;
}

function unselected(
  { pointcut, definition }: Advice,
  joinPoints: readonly StaticJoinPoint[],
  world: TypeWorld,
  withCallbacks: () => readonly StaticJoinPoint[],
): string {
  const written = quote(definition.pointcut.written.text);
  const designators = designatorsOf(pointcut);
  if (designators.length === 0) return `${written} is empty. Give it an expression, here or in a subclass.`;
  const nearMiss = designators
    .slice(0, MAX_HINTS)
    .map((use) => designatorOf(use).nearMiss?.(use, joinPoints, world))
    .find(Boolean);
  const kind = unnamedKind(designators);
  const hint = kind ? (nearMiss ?? kind) : (unaskedCallback(pointcut, withCallbacks(), world) ?? nearMiss);
  return [`no join point fits ${written}.`, hint ?? []].flat().join(" ");
}

function unaskedCallback(
  pointcut: Pointcut,
  joinPoints: readonly StaticJoinPoint[],
  world: TypeWorld,
): string | undefined {
  // It would fit, were the callback asked for.
  const fits = (joinPoint: StaticJoinPoint): boolean =>
    new Matcher(joinPoint, world, true).match(pointcut).test === true;
  const found = joinPoints.find((joinPoint) => isCallback(joinPoint) && fits(joinPoint));
  return found?.member && `${labelOf(found)} is a callback, which must be asked for, as by ${askingFor(found.member)}.`;
}

function unnamedKind(designators: readonly Pointcut[]): string | undefined {
  const kinds = new Set(designators.map(({ kind }) => kind));
  const isAlone =
    kinds.has("withincode") && !(["call", "handler", "get", "set"] as const).some((kind) => kinds.has(kind));
  return isAlone ? "withincode selects calls and handlers: add '&& call(...)' or '&& handler(...)'." : undefined;
}
