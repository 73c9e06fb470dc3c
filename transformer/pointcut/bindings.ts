import { type Place, refuse } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import { memoizeWeakly } from "../memo.js";
import { designatorOf } from "./designators/index.js";
import { boundName, type Pointcut, type TypePattern } from "./syntax/tree.js";

type Bindings = ReadonlyMap<string, Place>;

/** The advice parameters that a resolved pointcut binds. Refuses one that would not get exactly one value. */
export const bindingsOf: (pointcut: Pointcut) => Bindings = memoizeWeakly((pointcut) => {
  switch (pointcut.kind) {
    case "and":
      return together(pointcut.operands.map(bindingsOf));
    case "or":
      return alike(pointcut.operands.map(bindingsOf));
    case "not":
      for (const [name, place] of bindingsOf(pointcut.operand)) {
        refuse(
          "binding",
          place,
          `${quote(name)} is bound under '!', where it has no value. Write its type there instead.`,
        );
      }
      return new Map();
    case "named":
      return pointcut.target ? bindingsOf(pointcut.target) : new Map();
    default:
      if (pointcut.inner && designatorOf(pointcut).isFlow) return bindingsOf(pointcut.inner);
      return together((designatorOf(pointcut).bindable?.(pointcut) ?? []).map(boundBy));
  }
});

function boundBy(pattern: TypePattern): Bindings {
  const name = boundName(pattern);
  return new Map(name === undefined ? [] : [[name, pattern.place]]);
}

function together(parts: readonly Bindings[]): Bindings {
  const all = new Map<string, Place>();
  for (const [name, place] of parts.flatMap((part) => [...part])) {
    if (all.has(name) && all.get(name) !== place)
      refuse("binding", place, `${quote(name)} is bound twice. Bind each parameter once.`);
    all.set(name, place);
  }
  return all;
}

function alike(branches: readonly Bindings[]): Bindings {
  const all = new Map(branches.flatMap((branch) => [...branch]));
  for (const [name, place] of all) {
    if (branches.every((branch) => branch.has(name))) continue;
    refuse(
      "binding",
      place,
      `${quote(name)} is bound on one side of '||' only. Bind it on every side, or outside the '||'.`,
    );
  }
  return all;
}
