// The concern written into each method, with no call and no object in between.
import { add, FALLBACK, GUARD, IMPORT_TALLIES, resultOf, services } from "../workload.mjs";

/** Statements that run the concern about `core`, which sets `result`, and then return it. */
export function inlineConcern(benchCase, aspect, name, core) {
  const call = { first: "a", second: "b", target: "this", result: "result", error: "error", name };
  const wrap = (inner, { kind, amount }) => {
    const concern = amount && add(aspect, amount(call));
    switch (kind) {
      case "before":
        return `${concern} ${inner}`;
      case "afterReturning":
        return `${inner} ${concern}`;
      case "afterThrowing":
        return `try { ${inner} } catch (error: any) { ${concern} throw error; }`;
      case "after":
        return `try { ${inner} } finally { ${concern} }`;
      case "recover":
        return `try { ${inner} } catch (error: any) { ${concern} return ${FALLBACK}; }`;
      case "around":
        return `${add(aspect, "a")} ${inner} ${add(aspect, "result")}`;
    }
  };
  return `let result; ${benchCase.advice.reduce(wrap, core)} return result;`;
}

export const hand = {
  name: "hand",
  title: "By hand",
  files(benchCase) {
    const body = (method) =>
      inlineConcern(benchCase, method.aspect, `"${method.name}"`, `${GUARD} result = ${resultOf(method)};`);
    return { "services.ts": services(benchCase, { imports: IMPORT_TALLIES, body }) };
  },
};
