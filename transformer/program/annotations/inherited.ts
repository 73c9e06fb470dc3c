// `defineAnnotation(defaults, { inherited: true })`: what a class gets from its bases, and a method from those that it
// overrides.
import type * as TS from "typescript";
import type { AnnotationUse } from "../../model/annotations.js";
import { ancestorsOf, type DeclaredType } from "../../model/types.js";
import { hasModifier } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { isMember } from "../join-points/functions.js";
import { declaredTypeAt, typesAround } from "../types/declared-types.js";
import type * as Checked from "../compiler-api/checker.js";
import { declaredOrigins } from "../types/types.js";
import { ownAnnotationsOf } from "./annotations.js";
import { mayHaveInheritedMarkers } from "./markers.js";

/** Nearest first. */
export function inheritedBy(context: ProgramContext, node: TS.Node): AnnotationUse[] {
  if (!mayHaveInheritedMarkers(context)) return [];
  const uses = declarationsAbove(context, node).flatMap((above) => ownAnnotationsOf(context, above));
  return uses.flatMap((use) => use.handedDown() ?? []);
}

function declarationsAbove(context: ProgramContext, node: TS.Node): TS.Node[] {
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
