// How a function whose body stays in place hands itself to the runtime, which calls it if the advice is replaced.
import type * as TS from "typescript";
import type { Holder, SelfReference } from "../../model/function-shape.js";
import { type Edit, rewriting } from "../edit.js";
import type { FileScope } from "../file/file-scope.js";
import { ownClass, prependMember } from "./classes.js";

export function referenceTo(scope: FileScope, self: SelfReference): TS.Expression {
  const { js } = scope;
  switch (self.kind) {
    case "variable":
      return js.id(self.name);
    case "private":
      return js.factory.createPropertyAccessExpression(js.this(), js.factory.createPrivateIdentifier(self.name));
    case "member":
      return membersOf(scope, self.holder);
    case "literal":
      return scope.local("own");
  }
}

function membersOf(scope: FileScope, { name = "", range }: Holder): TS.Identifier {
  return scope.variable(`members ${range.pos} ${range.end}`, `${name}_members`);
}

/** `(own$ => own$ = weaver$.named(() => { ... }, "submit"))()` */
export function keptInVariable(scope: FileScope, literal: TS.Expression, name: string): TS.Expression {
  const { js } = scope;
  const own = scope.local("own");
  const kept = js.factory.createAssignment(own, scope.runtime("named", literal, ...(name ? [js.literal(name)] : [])));
  return js.pure(js.call(js.arrow([js.parameter(own)], kept)));
}

/** One for each class or object that has a member with its body in place. */
export function holderEdits(scope: FileScope): Edit[] {
  const { ts, plan } = scope;
  const holders = plan.sites.flatMap(({ inPlace }) => (inPlace?.self.kind === "member" ? inPlace.self.holder : []));
  return [...new Map(holders.map((holder) => [`${holder.range.pos} ${holder.range.end}`, holder])).values()].map(
    (holder) =>
      holder.isEager
        ? rewriting(holder.range, ts.isClassLike, (node) => membersInside(scope, holder, node))
        : {
            range: holder.range,
            fits: (node) => ts.isClassDeclaration(node) || ts.isVariableStatement(node),
            follow: (node) => membersAfter(scope, holder, node),
          },
  );
}

/** `const Orders_members$ = weaver$.members(Orders);`, which goes when a bundler finds no use for the class. */
function membersAfter(scope: FileScope, holder: Holder, declaration: TS.Node): TS.Statement {
  const { js } = scope;
  return js.const(membersOf(scope, holder), scope.pure("members", scope.declaredBy(declaration, holder.name ?? "")));
}

/** `static { Orders_members$ = weaver$.members(this); }` */
function membersInside(scope: FileScope, holder: Holder, node: TS.ClassLikeDeclaration): TS.Node {
  const { js, context } = scope;
  const variable = membersOf(scope, holder);
  context.hoistVariableDeclaration(variable);
  const noted = js.assign(variable, scope.runtime("members", ownClass(scope, node)));
  return prependMember(scope, node, js.factory.createClassStaticBlockDeclaration(js.line(noted)), node.modifiers);
}
