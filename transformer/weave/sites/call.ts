// A call site hands its receiver, callee and arguments, each evaluated as before, to a function that holds the advice.
import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import { unwrap } from "../../syntax.js";
import { withCallee } from "./callee.js";
import type { FileScope } from "../file/file-scope.js";
import { declareSiteFunction } from "./site-function.js";

/** `save_call$(void 0, held$ = find(), held$.save, [order])` */
export function weaveCall(scope: FileScope, site: SitePlan, node: TS.CallExpression | TS.NewExpression): TS.Expression {
  const { ts, js } = scope;
  const advised = callFunction(scope, site, ts.isNewExpression(node));
  const self = site.readsThis ? js.this() : js.undefined();
  const args = node.arguments ?? [];
  const inPlace = (woven: TS.Expression): TS.Expression => ts.setTextRange(woven, node);
  if (ts.isNewExpression(node)) return inPlace(js.call(advised, self, js.undefined(), node.expression, js.array(args)));
  if (!ts.isOptionalChain(node) && !ts.isOptionalChain(unwrap(ts, node.expression))) {
    return inPlace(
      withCallee(scope, node.expression, (receiver, callee) =>
        js.call(advised, self, receiver, callee, js.array(args)),
      ),
    );
  }

  // `a?.save(x).id` becomes `(a == null ? void 0 : weaver$.chained(save_call$, ..., a, a.save))?.(x).id`.
  const isOptional = node.questionDotToken ? [js.literal(true)] : [];
  const chained = withCallee(scope, node.expression, (receiver, callee) =>
    scope.runtime("chained", advised, self, receiver, callee, ...isOptional),
  );
  if (!ts.isOptionalChain(node)) return inPlace(js.call(chained, ...args));
  return inPlace(
    js.factory.createCallChain(chained, js.factory.createToken(ts.SyntaxKind.QuestionDotToken), undefined, args),
  );
}

/** `function save_call$(self$, receiver$, callee$, args$) { advice; return weaver$.apply(callee$, receiver$, args$); }` */
function callFunction(scope: FileScope, site: SitePlan, constructs: boolean): TS.Identifier {
  const [receiver, callee, args] = [scope.local("receiver"), scope.local("callee"), scope.local("args")];
  return declareSiteFunction(scope, site, [callee, args], () =>
    constructs ? scope.runtime("construct", callee, args) : scope.runtime("apply", callee, receiver, args),
  );
}
