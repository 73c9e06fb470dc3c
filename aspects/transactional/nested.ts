// Calls with `"propagation": "nested"`: all their writes are committed with the transaction, or none.
import { currentContext, withScope } from "./context.js";
import type { RollbackRules } from "./options.js";
import { failedWith, type Outcome, outcomeOf } from "./outcome.js";
import { canUndo, forbidCommit, keep, takeSavepoint, undo, unexpectedRollback } from "./savepoints.js";
import { isRolledBack, newScope, type Scope } from "./scope.js";
import { checkOpen, endedError, enqueue } from "./statements.js";

export async function inSavepoint(
  call: string,
  body: () => unknown,
  parent: Scope,
  rules: RollbackRules,
): Promise<Outcome> {
  if (!parent.transaction.execute) {
    throw new Error(
      `aspect-weaver: ${call} is "nested", which needs an adapter that can take savepoints, such as pgAdapter(pool).`,
    );
  }
  const scope = newScope("nested", call, parent.transaction, parent);
  await takeSavepoint(scope);
  const checkedBody = (): unknown => {
    checkOpen(scope);
    return body();
  };
  let outcome = await outcomeOf(checkedBody, withScope(currentContext(), scope), rules);
  if (!outcome.rollsBack) outcome = await confirmed(outcome, scope);

  if (!outcome.rollsBack) keep(scope);
  else if (canUndo(scope)) await undo(scope);
  else giveUp(scope, outcome.value);
  return outcome;
}

/** Before a commit. A nested call that is still running cannot finish its work, so what it has done must go. */
export function abandonNested(root: Scope): void {
  for (const scope of root.transaction.running) {
    if (scope.kind === "nested" && scope.isUsed) {
      if (canUndo(scope)) void undo(scope);
      else root.veto ??= inseparable(scope, "was still running");
    }
    if (!isRolledBack(scope)) root.veto ??= scope.veto;
  }
}

/** The outcome of a body that went well, unless its writes are lost for another reason. */
async function confirmed(outcome: Outcome, scope: Scope): Promise<Outcome> {
  const { transaction, call } = scope;
  if (scope.isUsed && scope.state === "running" && transaction.state === "open") {
    // PostgreSQL refuses all statements after a failed one, even if its error was caught, until it is rolled back.
    await enqueue(transaction, () => transaction.execute?.("select 1")).catch((error) => (scope.veto ??= error));
  }
  if (scope.state === "undone") return failedWith(endedError(`${call} outlived its transaction, and was rolled back`));
  return scope.veto ? failedWith(scope.veto) : outcome;
}

function giveUp(scope: Scope, cause: unknown): void {
  forbidCommit(scope, inseparable(scope, "failed", cause));
  keep(scope);
  scope.state = "undone";
}

function inseparable({ call }: Scope, what: string, cause?: unknown): Error {
  return unexpectedRollback(`${call} ${what}, and its writes are mixed with those of work that ran beside it`, cause);
}
