// Markers are the decorators that `defineAnnotation` makes.
import type * as TS from "typescript";
import type { MarkerDeclaration } from "../../model/annotations.js";
import { constantValue } from "../constants.js";
import { type ProgramContext, perBuild } from "../context.js";
import { bindingOf } from "../names.js";
import { apiNameOf, isApi, isApiFile, pathOf, runtimeKey } from "../modules/packages.js";
import type * as Checked from "../compiler-api/checker.js";

export type MarkerKind = "plain" | "inherited";

export interface ProjectMarker {
  readonly kind: MarkerKind;
  readonly declaration: MarkerDeclaration;
}

/** Told by the type, so that it holds for a library's markers too. Undefined for what is no marker. */
export function markerKind(context: ProgramContext, node: TS.Node): MarkerKind | undefined {
  const { ts, checker } = context;
  // `const Requires: Marker<Rule> = ...` does not say what the initializer does.
  const nodes = ts.isVariableDeclaration(node) && node.type && node.initializer ? [node, node.initializer] : [node];
  const types = nodes.map((one) => checker.getTypeAtLocation(one));
  const isMarker = (type: Checked.Type): boolean => {
    const symbol = type.getSymbol();
    return symbol?.name === "Marker" && isApi(context, symbol);
  };
  if (!types.flatMap((type) => (type.isIntersection() ? type.types : type)).some(isMarker)) return undefined;
  return types.some((type) => type.getProperty("inherited")) ? "inherited" : "plain";
}

/** The files that may define a marker, told by their text alone: a program without any pays for none. */
const filesWithMarkers = perBuild((context, _: undefined) =>
  context.program.files
    .filter(({ origin, isDeclaration, text }) => {
      if (origin === "standard") return false;
      return isDeclaration
        ? text().includes("aspect-weaver") && text().includes("Marker")
        : text().includes("defineAnnotation");
    })
    .map((file) => file.tree())
    .filter((file) => !isApiFile(context, file)),
);

export function mayHaveMarkers({ build }: ProgramContext): boolean {
  return filesWithMarkers(build.context, undefined).length > 0;
}

const mentionsInheriting = perBuild(
  (context, _: undefined) =>
    mayHaveMarkers(context) &&
    [...filesWithMarkers(context, undefined), ...context.build.compiled].some(({ text }) => text.includes("inherited")),
);

export function mayHaveInheritedMarkers({ build }: ProgramContext): boolean {
  return mentionsInheriting(build.context, undefined);
}

/** The module-level variables that hold a marker, those of libraries too. */
export const markerVariables = perBuild((context, _: undefined) =>
  filesWithMarkers(context, undefined)
    .flatMap(({ statements }) => statements.filter(context.ts.isVariableStatement))
    .flatMap(({ declarationList }) => declarationList.declarations)
    .filter((variable) => markerKind(context, variable)),
);

const findMarkers = perBuild(
  (context, _: undefined) =>
    new Map(
      markerVariables(context, undefined)
        .filter((variable) => context.build.compiled.has(variable.getSourceFile()))
        .flatMap((variable) => describeMarker(context, variable) ?? [])
        .map((marker) => [marker.declaration.binding.name, marker]),
    ),
);

/** The project's markers, for a JSDoc tag to find by its name. */
export function markersByName(context: ProgramContext): ReadonlyMap<string, ProjectMarker> {
  return findMarkers(context.build.context, undefined);
}

function describeMarker(context: ProgramContext, variable: TS.VariableDeclaration): ProjectMarker | undefined {
  const { ts } = context;
  const { initializer } = variable;
  const binding = bindingOf(ts, variable);
  if (!binding || !initializer || !ts.isCallExpression(initializer)) return undefined;
  if (apiNameOf(context, initializer.expression) !== "defineAnnotation") return undefined;
  const file = variable.getSourceFile();
  const [defaults] = initializer.arguments;
  const declaration = {
    binding,
    key: runtimeKey(context, file, binding.name),
    file: pathOf(context, file),
    defaults: { ...(defaults && (constantValue(context, defaults) as object | undefined)) },
  };
  return { declaration, kind: markerKind(context, variable) ?? "plain" };
}
