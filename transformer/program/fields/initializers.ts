// What the compiler makes of the initialisers of a class.
import type * as TS from "typescript";
import { internals } from "../../compiler.js";
import { hasModifier, unwrap } from "../../syntax.js";
import type { Context } from "../context.js";

/** The code that is sure to run after a parameter property has been stored, and as soon after as can be. */
export function nextAfter(context: Context, parameter: TS.ParameterDeclaration): TS.Node {
  const { body, parent } = parameter.parent as TS.ConstructorDeclaration;
  return firstAssigned(context, parent) ?? (body as TS.Block);
}

/** A field that the compiler turns into an assignment gives no name, unless to a class whose statics it lowers too. */
export function namesValue(context: Context, field: TS.PropertyDeclaration): boolean {
  const { ts, program } = context;
  if (definesFields(context)) return true;
  const { target = ts.ScriptTarget.Latest } = program.options;
  if (target >= ts.ScriptTarget.ES2022)
    return ts.isPrivateIdentifier(field.name) && !firstAssigned(context, field.parent);
  const value = unwrap(ts, field.initializer as TS.Expression);
  return (
    ts.isClassExpression(value) && value.members.some((one) => ts.isPropertyDeclaration(one) && isStatic(context, one))
  );
}

/** Without `useDefineForClassFields`, public fields are assigned in the constructor, after the parameter properties. */
function firstAssigned(context: Context, { members }: TS.ClassLikeDeclaration): TS.PropertyDeclaration | undefined {
  const { ts } = context;
  if (definesFields(context)) return undefined;
  return members
    .filter(ts.isPropertyDeclaration)
    .find((field) => field.initializer && !isStatic(context, field) && !ts.isPrivateIdentifier(field.name));
}

function definesFields({ ts, program }: Context): boolean {
  return internals(ts).getUseDefineForClassFields(program.options);
}

function isStatic({ ts }: Context, field: TS.PropertyDeclaration): boolean {
  return hasModifier(ts, field, ts.SyntaxKind.StaticKeyword);
}
