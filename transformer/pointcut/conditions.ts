// What `if()` calls, and with what.
import { type Place, refuse } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import type { NamedPointcut } from "../model/aspects.js";
import { bindingsOf } from "./bindings.js";
import type { Condition } from "./designators/if.js";
import { designatorsOf, type Pointcut } from "./syntax/tree.js";

/** The named pointcut in which an `if()` is written. */
export interface Host {
  readonly definition: NamedPointcut;
  /** Unresolved. */
  readonly parsed: Pointcut;
  /** The number by which woven code reaches its instance, or its class. */
  numberOf(isStatic: boolean): number;
  /** Resolves a part of it, so that it binds the method's own parameters. */
  resolve(part: Pointcut): Pointcut;
}

export function conditionIn(host: Host | undefined, place: Place): Condition {
  const method = host?.definition.method?.();
  if (!host || !method) {
    const mend = `Write @Pointcut("... && if()") on a method that returns a boolean, and use that pointcut here.`;
    return refuse("condition", place, `'if()' stands for the body of a @Pointcut method, and there is none. ${mend}`);
  }
  const { name, isStatic, takesJoinPoint, obstacle } = method;
  if (obstacle) refuse("condition", place, `'if()' cannot call ${quote(name)}, because ${obstacle}.`);

  const { parameters } = host.definition;
  const inner = parameters.length > 0 ? host.resolve(withoutConditions(host.parsed)) : undefined;
  const unbound = parameters.find((parameter) => !inner || !bindingsOf(inner).has(parameter.name));
  if (unbound) {
    const mend = `Bind it beside the 'if()', as in 'args(${unbound.name}, ..) && if()'.`;
    refuse("binding", unbound.place, `The parameter ${quote(unbound.name)} of ${quote(name)} is not bound. ${mend}`);
  }
  const names = [...(takesJoinPoint ? [undefined] : []), ...parameters.map((parameter) => parameter.name)];
  return { decider: { aspect: host.numberOf(isStatic), name }, names, inner };
}

/** What must hold whatever the condition says. */
function withoutConditions(pointcut: Pointcut): Pointcut {
  if (!hasCondition(pointcut)) return pointcut;
  const operands = pointcut.kind === "and" ? pointcut.operands.map(withoutConditions) : [];
  return { kind: "and", operands, place: pointcut.place };
}

function hasCondition(pointcut: Pointcut): boolean {
  return designatorsOf(pointcut).some(({ kind, inner }) => kind === "if" || (inner && hasCondition(inner)));
}
