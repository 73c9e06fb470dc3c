// Markers are the decorators that `defineAnnotation` makes.
import type * as TS from "typescript";
import type { MarkerDeclaration } from "../../model/annotations.js";
import { constantValue } from "../constants.js";
import { type Context, perBuild } from "../context.js";
import { bindingOf } from "../names.js";
import { apiNameOf, isApi, pathOf, runtimeKey } from "../modules/packages.js";

export function isMarkerType(context: Context, type: TS.Type): boolean {
  const symbol = type.getSymbol();
  return symbol?.name === "Marker" && isApi(context, symbol);
}

const findMarkers = perBuild((context, _: undefined) => {
  const { ts, build } = context;
  const variables = [...build.compiled]
    .filter(({ text }) => text.includes("defineAnnotation"))
    .flatMap(({ statements }) => statements.filter(ts.isVariableStatement))
    .flatMap(({ declarationList }) => declarationList.declarations);
  return new Map(
    variables
      .flatMap((variable) => describeMarker(context, variable) ?? [])
      .map((marker) => [marker.binding.name, marker]),
  );
});

/** The project's markers, for a JSDoc tag to find by its name. */
export function markersByName(context: Context): ReadonlyMap<string, MarkerDeclaration> {
  return findMarkers(context.build.context, undefined);
}

function describeMarker(context: Context, variable: TS.VariableDeclaration): MarkerDeclaration | undefined {
  const { ts } = context;
  const { initializer } = variable;
  const binding = bindingOf(ts, variable);
  if (!binding || !initializer || !ts.isCallExpression(initializer)) return undefined;
  if (apiNameOf(context, initializer.expression) !== "defineAnnotation") return undefined;
  const file = variable.getSourceFile();
  const [defaults] = initializer.arguments;
  return {
    binding,
    key: runtimeKey(context, file, binding.name),
    file: pathOf(context, file),
    defaults: { ...(defaults && (constantValue(context, defaults) as object | undefined)) },
  };
}
