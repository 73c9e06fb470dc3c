// What can be said of a pointcut from the place in the code alone. That is cheap, and finding what a call calls is not.
import type { JoinPoint, Whereabouts } from "../model/join-points.js";
import { designatorOf } from "./designators/index.js";
import type { Pointcut } from "./syntax/tree.js";

type Answer = boolean | "maybe";

/** False if the pointcut selects no join point of this kind that is written there, whatever member it names. */
export function mayMatchAt(root: Pointcut, kind: JoinPoint["kind"], where: Whereabouts): boolean {
  const ofNamed = new Map<Pointcut, Answer>();
  const ask = (pointcut: Pointcut): Answer => {
    switch (pointcut.kind) {
      case "and":
      case "or":
        return combine(pointcut.operands.map(ask), pointcut.kind === "or");
      case "not": {
        const answer = ask(pointcut.operand);
        return answer === "maybe" ? answer : !answer;
      }
      case "named": {
        const { target } = pointcut;
        if (target && !ofNamed.has(target)) ofNamed.set(target, ask(target));
        return (target && ofNamed.get(target)) ?? false;
      }
      default: {
        const { selects = kind, holdsAt } = designatorOf(pointcut);
        return selects === kind && (holdsAt?.(pointcut, where) ?? "maybe");
      }
    }
  };
  return ask(root) !== false;
}

function combine(answers: readonly Answer[], decisive: boolean): Answer {
  if (answers.includes(decisive)) return decisive;
  return answers.includes("maybe") ? "maybe" : !decisive;
}
