// How a transactional call ended, and what that means for its writes.
import { isObject, matches } from "../errors.js";
import { type Context, runInContext } from "./context.js";
import type { ResultFilter, RollbackRules } from "./options.js";

export interface Outcome {
  readonly threw: boolean;
  /** The result, or the error. */
  readonly value: unknown;
  readonly rollsBack: boolean;
}

/** Never rejects. A lazy query that the body returns is started in `context` too. */
export async function outcomeOf(body: () => unknown, context: Context, rules: RollbackRules): Promise<Outcome> {
  try {
    const result = await runInContext(context, async () => await body());
    const rollsBack = isFailure(rules.rollbackForResult, result);
    if (rollsBack) for (const watcher of context.watchers) watcher.returnedFailure?.();
    return { threw: false, value: result, rollsBack };
  } catch (error) {
    try {
      return { threw: true, value: error, rollsBack: !matches(rules.noRollbackFor ?? [], error) };
    } catch (filterError) {
      return failedWith(filterError);
    }
  }
}

export function failedWith(error: unknown): Outcome {
  return { threw: true, value: error, rollsBack: true };
}

export function deliver({ threw, value }: Outcome): unknown {
  if (threw) throw value;
  return value;
}

function isFailure(filter: ResultFilter | undefined, result: unknown): boolean {
  if (typeof filter === "function") return filter(result);
  if (!filter || !isObject(result)) return false;
  return Object.entries(filter).every(([key, value]) => Reflect.get(result, key) === value);
}
