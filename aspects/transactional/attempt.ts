// One run of a body that `retry` may repeat, as the transactions around it and inside it see it.
import type { JoinPoint } from "../../runtime/api.js";
import { isObject, matches } from "../errors.js";
import { withCauses } from "../handled-errors.js";
import { qualifiedName } from "../names.js";
import { partsOf } from "../one-shot.js";
import { currentContext, currentScopes, runInContext, type Watcher, withWatcher } from "./context.js";
import { canUndo, keep, takeSavepoint, undo } from "./savepoints.js";
import { cutOff, isRolledBack, newScope, type Scope, type Transaction } from "./scope.js";
import { noteUse } from "./statements.js";

/** Of SQL, and of Prisma. Only a new transaction can get past one. */
const SERIALIZATION_FAILURES = ["40001", "P2034"];

export class Attempt {
  /** In each open transaction, even a suspended one: work that outlives `requiresNew` goes on there. */
  readonly #scopes: readonly Scope[];
  /** The transactions that the body has begun and that have not ended. */
  readonly #unfinished = new Set<Transaction>();
  #hasCommitted = false;
  readonly #watcher: Watcher = { state: "running", began: (transaction) => void this.#watch(transaction) };

  constructor(jp: JoinPoint) {
    this.#scopes = currentContext()
      .scopes.filter((outer) => outer.transaction.state === "open" && !cutOff(outer))
      .map((outer) => newScope("attempt", qualifiedName(jp.signature), outer.transaction, outer));
    for (const scope of this.#scopes) if (mayWriteUnseen(jp, scope.transaction)) noteUse(scope);
  }

  async run(body: () => unknown): Promise<unknown> {
    const active = currentScopes();
    for (const scope of this.#scopes) {
      if (scope.transaction.execute && active.includes(scope.parent as Scope)) await takeSavepoint(scope);
    }
    const { scopes: outers, watchers } = withWatcher(currentContext(), this.#watcher);
    const scopes = outers.map((outer) => this.#scopes.find(({ parent }) => parent === outer) ?? outer);
    return runInContext({ scopes, watchers }, async () => await body());
  }

  /** After a failure: says whether the body may run again, and if so undoes its writes. */
  async prepareRepeat(error: unknown, isIdempotent: boolean): Promise<boolean> {
    const scopes = this.#scopes;
    const isClean = !this.#hasCommitted && ![...this.#unfinished].some(leavesWrites) && scopes.every(canUndo);
    const isInVain =
      scopes.some(({ isUsed }) => isUsed) && withCauses(error).some((cause) => matches(SERIALIZATION_FAILURES, cause));
    if (isInVain || !(isClean || isIdempotent)) return false;
    this.#watcher.state = "repeated";
    await Promise.all(scopes.map((scope) => (canUndo(scope) ? undo(scope) : keep(scope))));
    return !scopes.some(({ parent }) => parent && (cutOff(parent) || isRolledBack(parent)));
  }

  /** When the retried call is over. Writes that have not been undone stay, as they would without a retry. */
  end(): void {
    this.#watcher.state = "over";
    for (const scope of this.#scopes) if (scope.state === "running") keep(scope);
  }

  async #watch(transaction: Transaction): Promise<void> {
    this.#unfinished.add(transaction);
    await transaction.ended;
    this.#hasCommitted ||= leavesWrites(transaction);
    this.#unfinished.delete(transaction);
  }
}

/** What `requiresNew` commits is meant to last, unless it is the very call that failed. */
function leavesWrites({ state, isIndependent, hasFailed, isInDoubt, isUsed, execute }: Transaction): boolean {
  if (isInDoubt) return true;
  if (state === "rolledBack" || (isIndependent && !hasFailed)) return false;
  return state !== "committed" || isUsed || !execute;
}

/** Where the adapter does not show its statements, a call can write with a handle that it has not asked for itself. */
function mayWriteUnseen({ target, args }: JoinPoint, { execute, handle, isUsed }: Transaction): boolean {
  if (execute) return false;
  const leadsToHandle = (value: unknown, depth: number): boolean =>
    value === handle ||
    (depth > 0 && isObject(value) && [...partsOf(value)].some((part) => leadsToHandle(part, depth - 1)));
  const mayHoldHandle = (value: unknown): boolean => typeof value === "function" || leadsToHandle(value, 2);
  return handle === undefined || (isUsed && isObject(handle) && [target, ...args].some(mayHoldHandle));
}
