// What a type extends and implements.
import type * as TS from "typescript";
import type { DeclaredType, Type } from "../../model/types.js";
import { baseClassOf } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { classesHeldIn } from "./held-classes.js";
import { asWritten, describeType } from "./types.js";

/** A mixin's base is an intersection, and a class may implement an alias. */
export function declarationsIn(type: Type): DeclaredType[] {
  const alias = type.alias ? [type.alias] : [];
  if (type.kind === "declared") return [type.declaration, ...alias];
  if (type.kind === "open") return type.constraint ? declarationsIn(type.constraint) : [];
  return type.kind === "intersection" ? [...type.members.flatMap(declarationsIn), ...alias] : alias;
}

function declarationsAt(context: ProgramContext, base: TS.ExpressionWithTypeArguments): DeclaredType[] {
  return declarationsIn(asWritten(context, describeType(context, context.checker.getTypeAtLocation(base)), base));
}

/** What the `extends` and `implements` clauses of a type's declarations name. */
export function basesOf(context: ProgramContext, declarations: readonly TS.Declaration[]): DeclaredType[] {
  const { ts } = context;
  return declarations
    .flatMap((node) => ((ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) && node.heritageClauses) || [])
    .flatMap(({ types }) => types)
    .flatMap((base) => declarationsAt(context, base));
}

/** What a class extends: several classes, through mixins. The standard library says it with interfaces. */
export function baseClassesOf(context: ProgramContext, node: TS.Declaration): DeclaredType[] {
  const { ts } = context;
  const extended = ts.isClassLike(node) ? baseClassOf(ts, node) : undefined;
  const bases = extended ? [...classesHeldIn(context, extended.expression), ...declarationsAt(context, extended)] : [];
  return (ts.isClassLike(node) ? bases : basesOf(context, [node])).filter(({ kind }) => kind === "class");
}

/** All that `direct` leads to, nearest first, found when it is first asked for. */
export function ancestry(
  relation: "supertypes" | "superclasses",
  self: () => DeclaredType,
  direct: () => readonly DeclaredType[],
): () => readonly DeclaredType[] {
  let all: readonly DeclaredType[] | undefined;
  return () => {
    if (all) return all;
    all = []; // what a circular hierarchy, which is a compile error, finds when it comes round
    const bases = direct();
    all = [...new Set([...bases, ...bases.flatMap((base) => base[relation]())])].filter((base) => base !== self());
    return all;
  };
}
