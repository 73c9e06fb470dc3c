// What another package has composed. Its code is not woven, so nothing there can tell what an annotation was given.
import type * as TS from "typescript";
import { decoratorsOf, forEachDescendant } from "../../syntax.js";
import { type Context, perChecker } from "../context.js";
import { isApi } from "../modules/packages.js";
import { carriedBy } from "./carried.js";
import { isOurs, markerKind } from "./markers.js";
import type { Carried } from "./values.js";

export function isMadeHere({ build }: Context, { calls }: Carried): boolean {
  return calls.every((call) => build.compiled.has(call.getSourceFile()));
}

/** The project's decorators that put on what another package has made, or may have made, of its annotation. */
export function decoratorsFromPackages(context: Context, annotation: TS.Declaration): TS.Decorator[] {
  const { build } = context;
  if (build.compiled.has(annotation.getSourceFile())) return [];
  const isMarker = markerKind(context, annotation) !== undefined;
  const isForeign = (carried: Carried): boolean =>
    carried.declaration === annotation
      ? !isMadeHere(context, carried)
      : isMarker && hidesMarker(context, carried.declaration);
  return decoratorsIn(context, undefined).filter((decorator) => carriedBy(context, decorator).some(isForeign));
}

const decoratorsIn = perChecker(({ ts, build }, _: undefined) => {
  const decorators: TS.Decorator[] = [];
  for (const file of build.compiled) forEachDescendant(file, (node) => void decorators.push(...decoratorsOf(ts, node)));
  return decorators;
});

/** `declare const Editors: Decorator` does not say which marker it was made of, only that one was. */
function hidesMarker(context: Context, declaration: TS.Declaration): boolean {
  const file = declaration.getSourceFile();
  if (!file.isDeclarationFile || isOurs(context, file) || markerKind(context, declaration)) return false;
  const type = context.checker.getTypeAtLocation(declaration);
  return [type, ...type.getCallSignatures().map((signature) => signature.getReturnType())].some(
    ({ aliasSymbol }) => aliasSymbol?.name === "Decorator" && isApi(context, aliasSymbol),
  );
}
