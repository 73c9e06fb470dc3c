// The decorators that this package makes: markers, which come from `defineAnnotation`, and the annotations of aspects.
import type * as TS from "typescript";
import type { MarkerDeclaration } from "../../model/annotations.js";
import { definitionOf, readObject } from "../constants.js";
import { type ProgramContext, perBuild, perChecker } from "../context.js";
import { bindingOf } from "../names.js";
import { apiNameOf, isApi, isApiFile, pathOf, runtimeKey } from "../modules/packages.js";
import { literalValue } from "../types/types.js";
import type * as Checked from "../compiler-api/checker.js";

export type MarkerKind = "plain" | "inherited";

export interface ProjectMarker {
  readonly kind: MarkerKind;
  readonly declaration: MarkerDeclaration;
  readonly variable: TS.VariableDeclaration;
}

export interface MarkerOptions {
  /** The `T` of `Marker<T>`. */
  readonly type: Checked.Type;
  /** True also where its source is not at hand. */
  readonly hasDefaults: boolean;
}

/** Told by the type, so that it holds for a library's markers too. Undefined for what is no marker. */
export function markerKind(context: ProgramContext, node: TS.Node): MarkerKind | undefined {
  const { ts, checker } = context;
  // `const Requires: Marker<Rule> = ...` does not say what the initializer does.
  const nodes = ts.isVariableDeclaration(node) && node.type && node.initializer ? [node, node.initializer] : [node];
  const types = nodes.map((one) => checker.getTypeAtLocation(one));
  if (!types.some((type) => partNamed(context, type, "Marker"))) return undefined;
  return types.some((type) => type.getProperty("inherited")) ? "inherited" : "plain";
}

/** The type, or the member of an intersection, that is the API's interface of this name. */
function partNamed(context: ProgramContext, type: Checked.Type, name: string): Checked.Type | undefined {
  return (type.isIntersection() ? type.types : [type]).find((part) => {
    const symbol = part.getSymbol();
    return symbol?.name === name && isApi(context, symbol);
  });
}

export function markerOptionsOf(context: ProgramContext, declaration: TS.Node): MarkerOptions | undefined {
  const { ts, checker } = context;
  const marker = partNamed(context, checker.getTypeAtLocation(declaration), "Marker");
  const [type] = marker ? checker.getTypeArguments(marker) : [];
  const call = ts.isVariableDeclaration(declaration) ? definingCall(context, declaration) : undefined;
  return type && { type, hasDefaults: !call || !!defaultsOf(context, declaration) };
}

/** What a marker of the project's source is given by `defineAnnotation`. */
export function defaultsOf(context: ProgramContext, declaration: TS.Node): TS.Expression | undefined {
  const call = context.ts.isVariableDeclaration(declaration) ? definingCall(context, declaration) : undefined;
  return call?.arguments.slice(0, 1).find((defaults) => defaults.getText() !== "undefined");
}

function definingCall(context: ProgramContext, { initializer }: TS.VariableDeclaration): TS.CallExpression | undefined {
  if (!initializer || !context.ts.isCallExpression(initializer)) return undefined;
  return apiNameOf(context, initializer.expression) === "defineAnnotation" ? initializer : undefined;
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
  const binding = bindingOf(ts, variable);
  const call = binding && definingCall(context, variable);
  if (!binding || !call) return undefined;
  const file = variable.getSourceFile();
  const defaults = call.arguments[0] && definitionOf(context, call.arguments[0]);
  const declaration = {
    binding,
    key: runtimeKey(context, file, binding.name),
    file: pathOf(context, file),
    defaults: defaults && ts.isObjectLiteralExpression(defaults) ? readObject(context, defaults).values : {},
  };
  return { declaration, variable, kind: markerKind(context, variable) ?? "plain" };
}

const declaresAspectAnnotations = perBuild((context, _: undefined) =>
  context.program.files.some(
    (file) => file.fileName.endsWith("/aspect-annotations.d.ts") && isApiFile(context, file.tree()),
  ),
);

/** False if no decorator of the program can be the annotation of an aspect. */
export function mayHaveAspectAnnotations({ build }: ProgramContext): boolean {
  return declaresAspectAnnotations(build.context, undefined);
}

/** The name of the aspect whose annotation the node stands for. Told by the type, which every alias keeps. */
export const aspectOfAnnotation = perChecker((context, node: TS.Node): string | undefined => {
  const { checker } = context;
  if (!mayHaveAspectAnnotations(context)) return undefined;
  const property = partNamed(context, checker.getTypeAtLocation(node), "AspectAnnotation")?.getProperty("aspect");
  const name = property && literalValue(context, checker.getTypeOfSymbol(property));
  return typeof name === "string" ? name : undefined;
});
