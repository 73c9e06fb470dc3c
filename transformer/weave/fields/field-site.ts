// A read or a write of a field goes through a function that holds the advice.
import type * as TS from "typescript";
import type { FieldAccess } from "../../model/join-points.js";
import type { SitePlan } from "../../plan/plan.js";
import type { FileScope } from "../file/file-scope.js";
import { declareSiteFunction } from "../sites/site-function.js";

export type FieldSite<Form = FieldAccess["form"]> = SitePlan & {
  readonly access: FieldAccess & { readonly form: Form };
};

/**
 *     function total_get$(self$, receiver$) { advice; return receiver$.total; }
 *     function total_set$(self$, receiver$, value$) { advice; return void (receiver$.total = value$); }
 *
 * Where the access cannot be written at the top of the file, a last parameter is a function that makes it.
 */
export function fieldFunction(scope: FileScope, site: FieldSite): TS.Identifier {
  const { js } = scope;
  const { key, form, isLexical, isStrict } = site.access;
  const [receiver, args, access] = [scope.local("receiver"), scope.local("args"), scope.local("access")];
  const isHanded = isLexical || form === "initializer" || form === "parameter";
  const given = site.kind === "set" ? [scope.local("value")] : [];
  const operation = (): TS.Expression => {
    const [value] = given.map((name) => (site.readsArguments ? js.element(args, 0) : name));
    if (!value) return isHanded ? js.call(access, receiver) : js.member(receiver, key);
    return js.factory.createVoidExpression(
      isHanded ? js.call(access, receiver, value) : js.factory.createAssignment(js.member(receiver, key), value),
    );
  };
  return declareSiteFunction(scope, site, [...given, ...(isHanded ? [access] : [])], operation, [
    // A write that fails throws only in strict code.
    ...(isStrict && !isHanded && site.kind === "set" ? [js.do(js.literal("use strict"))] : []),
    ...(site.readsArguments ? [js.const(args, js.array(given))] : []),
  ]);
}

export function selfAt({ js }: FileScope, site: SitePlan): TS.Expression {
  return site.readsThis ? js.this() : js.undefined();
}

/** `it$ => body` */
export function ofObject(
  scope: FileScope,
  body: (object: TS.Expression, value: TS.Expression) => TS.Expression,
  takesValue = false,
): TS.Expression {
  const { js } = scope;
  const [object, value] = [scope.local("it"), scope.local("value")];
  const parameters = (takesValue ? [object, value] : [object]).map((name) => js.parameter(name));
  return js.arrow(parameters, body(object, value));
}
