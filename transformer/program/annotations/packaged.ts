// A declaration file does not say which marker `declare const Editors: Decorator` was made of, only that one was.
import type * as TS from "typescript";
import { decoratorsOf, forEachDescendant } from "../../syntax.js";
import type { Context } from "../context.js";
import { isApi } from "../modules/packages.js";
import { carriedBy } from "./carried.js";
import { isOurs, markerKind } from "./markers.js";

/** The project's decorators that put on such a one. */
export function decoratorsFromPackages(context: Context): TS.Decorator[] {
  const { ts, build } = context;
  const decorators: TS.Decorator[] = [];
  for (const file of build.compiled) forEachDescendant(file, (node) => void decorators.push(...decoratorsOf(ts, node)));
  return decorators.filter((one) =>
    carriedBy(context, one).some(({ declaration }) => hidesMarker(context, declaration)),
  );
}

function hidesMarker(context: Context, declaration: TS.Declaration): boolean {
  const file = declaration.getSourceFile();
  if (context.build.compiled.has(file) || isOurs(context, file) || markerKind(context, declaration)) return false;
  const type = context.checker.getTypeAtLocation(declaration);
  return [type, ...type.getCallSignatures().map((signature) => signature.getReturnType())].some(
    ({ aliasSymbol }) => aliasSymbol?.name === "Decorator" && isApi(context, aliasSymbol),
  );
}
