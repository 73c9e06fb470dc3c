// `defineAnnotation(defaults, { inherited: true })`: a class gets markers from its bases, and a method from those that it
// overrides.
import type * as TS from "typescript";
import { ancestorsOf, type DeclaredType } from "../../model/types.js";
import { hasModifier } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { isMember } from "../join-points/functions.js";
import { declaredTypeAt, typesAround } from "../types/declared-types.js";
import type * as Checked from "../compiler-api/checker.js";
import { declaredOrigins } from "../types/types.js";

/** Nearest first. */
export function declarationsAbove(context: ProgramContext, node: TS.Node): TS.Node[] {
  const { ts } = context;
  if (ts.isClassLike(node)) return basesOf(declaredTypeAt(context, node)).flatMap((base) => base.declarations ?? []);
  const name = isMember(ts, node) && context.checker.getOwnSymbol(node)?.escapedName;
  if (!name) return [];
  const isStatic = hasModifier(ts, node, ts.SyntaxKind.StaticKeyword);
  return basesOf(typesAround(context, node)[0]).flatMap(
    (base) => (isStatic ? base.exports : base.members)?.get(name)?.declarations ?? [],
  );
}

function basesOf(type: DeclaredType): Checked.Symbol[] {
  const symbols = ancestorsOf(type).map((base) => declaredOrigins.get(base)?.().type.getSymbol());
  return [...new Set(symbols)].filter((symbol) => symbol !== undefined);
}
