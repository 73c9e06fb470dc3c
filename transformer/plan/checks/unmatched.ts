// Advice that runs nowhere, flows that start nowhere, and names that name nothing.
import { isDeepStrictEqual } from "node:util";
import { type Hint, type Problem, warning } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import { isCallback, type StaticJoinPoint, labelOf } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import type { Search } from "../../pointcut/designators/designator.js";
import { designatorOf } from "../../pointcut/designators/index.js";
import type { Flow } from "../../pointcut/flows.js";
import { Matcher } from "../../pointcut/match.js";
import { askingFor } from "../../pointcut/mismatch.js";
import { designatorsOf, type Pointcut } from "../../pointcut/syntax/tree.js";
import { unknownNames } from "../../pointcut/unknown-names.js";
import type { Advice } from "../advice.js";
import { covers, errorTypeOf, maySelect } from "../error-filters.js";
import type { Reach } from "../match-cache.js";
import type { Match } from "../matching.js";

/** Each hint searches all the join points. */
const MAX_HINTS = 10;

/** `others` are the pointcuts of rules and of flows. */
export function findTypos(
  allAdvice: readonly Advice[],
  others: readonly Pointcut[],
  { applied }: Reach,
  search: Search,
): Problem[] {
  const withOthers = (advice: Iterable<Advice>): Pointcut[] => [
    ...Array.from(advice, ({ pointcut }) => pointcut),
    ...others,
  ];
  return [
    ...withOthers(allAdvice).flatMap((pointcut) => unknownNames(pointcut, search.world)),
    // A typo in one branch of `||`, under `!` or in a `declare` would not show as advice that matches nothing.
    ...withOthers(applied)
      .flatMap(designatorsOf)
      .flatMap((use) => designatorOf(use).mistakes?.(use, search) ?? []),
  ];
}

export function findUnmatched(allAdvice: readonly Advice[], { selecting, applied }: Reach, search: Search): Problem[] {
  return allAdvice
    .filter((advice) => !applied.has(advice))
    .map((advice) => {
      const { text, place } = advice.definition.pointcut.written;
      const because = (cause: string, hint?: Hint): Problem =>
        warning("unmatched", place, `The advice ${advice.name} matches nothing: ${cause}`, hint);
      const filter = selecting.has(advice) && filteredOut(advice, search.world);
      if (filter) return because(filter);
      return designatorsOf(advice.pointcut).length === 0
        ? because(`${quote(text)} is empty. Give it an expression, here or in a subclass.`)
        : because(`no join point fits ${quote(text)}.`, hintFor(advice.pointcut, search));
    });
}

/** Under `!`, such a flow would let all advice through, and nothing else would show the mistake. */
export function findIdleFlows(flows: readonly Flow[], reach: Reach, search: Search): Problem[] {
  return flows
    .filter((flow) => !reach.flows.has(flow.key))
    .map(({ use, entry, text }) => {
      const message = `The flow ${quote(text)} starts nowhere: no join point fits its pointcut.`;
      return warning("unmatched", use.place, message, nearMissOf(entry, search));
    });
}

/**
 * `afterThrowing` advice runs from the inside out, whatever its filter is. So an outer one sees only what an inner one
 * has thrown in place of the error.
 */
export function findShadowed({ joinPoint, applications }: Match, world: TypeWorld): Problem[] {
  const chain = applications.filter(({ advice }) => advice.definition.kind === "afterThrowing");
  return chain.flatMap(({ advice, pointcutTest }, index) => {
    for (const inner of chain.slice(index + 1)) {
      const { method, definition, name } = inner.advice;
      const thrown = definition.mode === "inline" ? method.alwaysThrows?.() : undefined;
      if (!thrown) continue;
      const filter = errorTypeOf(advice);
      if (thrown.some((value) => maySelect(filter, value, world))) break;
      const isSureToRun =
        !definition.once && (inner.pointcutTest === true || isDeepStrictEqual(inner.pointcutTest, pointcutTest));
      if (!isSureToRun || !covers(errorTypeOf(inner.advice), filter, world)) continue;
      const message = `The advice ${advice.name} can never run at ${labelOf(joinPoint)}: ${name} gets the same errors first, and always throws another.`;
      const hint = "Write both as recover advice in one aspect. Then only the most specific one runs.";
      return warning("shadowedAdvice", advice.definition.place, message, hint);
    }
    return [];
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

function hintFor(pointcut: Pointcut, search: Search): Hint | undefined {
  const kinds = new Set(designatorsOf(pointcut).map(({ kind }) => kind));
  const lacksKind =
    kinds.has("withincode") && !(["call", "handler", "get", "set"] as const).some((kind) => kinds.has(kind));
  return lacksKind
    ? (nearMissOf(pointcut, search) ??
        "withincode selects calls and handlers: add '&& call(...)' or '&& handler(...)'.")
    : (unaskedCallback(pointcut, search) ?? nearMissOf(pointcut, search));
}

function nearMissOf(pointcut: Pointcut, search: Search): Hint | undefined {
  return designatorsOf(pointcut)
    .slice(0, MAX_HINTS)
    .map((use) => designatorOf(use).nearMiss?.(use, search))
    .find(Boolean);
}

function unaskedCallback(pointcut: Pointcut, { withCallbacks, world }: Search): string | undefined {
  // It would fit, were the callback asked for.
  const fits = (joinPoint: StaticJoinPoint): boolean =>
    new Matcher(joinPoint, world, true).match(pointcut).test === true;
  const found = withCallbacks().find((joinPoint) => isCallback(joinPoint) && fits(joinPoint));
  return found?.member && `${labelOf(found)} is a callback, which must be asked for, as by ${askingFor(found.member)}.`;
}
