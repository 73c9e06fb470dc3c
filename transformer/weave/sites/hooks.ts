// React's Fast Refresh remounts a component when the hooks that it calls have changed. It finds none in a moved body,
// and in some compilers none inside a block. So they are listed again where it looks, in code that never runs.
import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import { forEachDescendant } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";

/** `false && [useRef(), useState("0"), useCart()];`. An edit of a state's initial value is to remount, too. */
export function hookSignature(scope: FileScope, site: SitePlan, node: TS.FunctionLikeDeclaration): TS.Statement[] {
  const { ts, js } = scope;
  const isNested = site.movesBecause || site.bindsInBody || site.layers.some(({ kind }) => kind !== "before");
  if (!isNested || ts.isClassElement(node) || !scope.mayCallHooks) return [];
  const calls: TS.CallExpression[] = [];
  forEachDescendant(node, (inner) => {
    if (ts.isCallExpression(inner) && hookName(scope, inner)) calls.push(inner);
    return ts.isFunctionLike(inner) ? "skip" : undefined;
  });
  const listed = calls
    .sort((left, right) => left.pos - right.pos)
    .map((call) => {
      const { arguments: args } = ts.getOriginalNode(call) as TS.CallExpression;
      const initial = { useState: args[0], useReducer: args[1] }[hookName(scope, call) as string];
      const text = initial && initial.pos >= 0 ? [js.literal(initial.getText())] : [];
      return js.call(call.expression, ...text, ...(hookName(scope, call) === "useReducer" ? text : []));
    });
  return listed.length > 0 ? [js.do(js.and(js.literal(false), js.array(listed)))] : [];
}

/** Of `useThing(...)` or `React.useThing(...)`. */
function hookName({ ts }: FileScope, { expression }: TS.CallExpression): string | undefined {
  const isQualified = ts.isPropertyAccessExpression(expression) && ts.isIdentifier(expression.expression);
  const name = isQualified ? expression.name : expression;
  return ts.isIdentifier(name) && /^use[A-Z]/.test(name.text) ? name.text : undefined;
}
