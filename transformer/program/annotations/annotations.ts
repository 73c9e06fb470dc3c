// The annotations of a declaration: its decorators and tags, what those carry, and the markers that it inherits.
import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import type { Compiler } from "../../compiler.js";
import { canonicalValue } from "../../diagnostics/printable.js";
import { lazy } from "../../memo.js";
import type { AnnotationSource, AnnotationUse, EvaluatedAnnotation, WrittenOptions } from "../../model/annotations.js";
import { ancestorsOf, type DeclaredType } from "../../model/types.js";
import { contains, decoratorsOf, hasModifier, hasOwnThis, rangeOf, unwrap } from "../../syntax.js";
import type * as Checked from "../compiler-api/checker.js";
import { constantValue, isLiteral } from "../constants.js";
import { originalSymbolAt, perChecker, placeOf, type ProgramContext } from "../context.js";
import { isMember } from "../join-points/functions.js";
import { pathOf, runtimeKey } from "../modules/packages.js";
import { holderOf } from "../names.js";
import { declaredTypeAt, typesAround } from "../types/declared-types.js";
import { declaredOrigins } from "../types/types.js";
import { annotationText, argumentTexts, expressionText } from "./canonical-text.js";
import { carriedBy } from "./carried.js";
import { decoratorName, segmentsOf } from "./declarations.js";
import {
  aspectOfAnnotation,
  defaultsOf,
  markerKind,
  markerOptionsOf,
  markersByName,
  mayHaveInheritedMarkers,
} from "./markers.js";
import { checkMarkerUse, optionsOfCall, optionsOfTag, UNKNOWN_OPTIONS } from "./options.js";
import { isMadeHere } from "./packaged.js";
import { argumentsOfTag, type Tag, tagsOf } from "./tags.js";
import type { Carried } from "./decorator-tracer.js";

export { decoratorName };

/** The annotations of a declaration, nearest first: its own, and then those that it inherits. */
export const annotationsOf = perChecker((context, node: TS.Node): AnnotationUse[] => [
  ...ownAnnotationsOf(context, node),
  ...inheritedBy(context, node),
]);

function inheritedBy(context: ProgramContext, node: TS.Node): AnnotationUse[] {
  if (!mayHaveInheritedMarkers(context)) return [];
  const uses = declarationsAbove(context, node).flatMap((above) => ownAnnotationsOf(context, above));
  return uses.flatMap((use) => use.handedDown() ?? []);
}

/** Its decorators and JSDoc tags, those of the variable that holds a class, and then what the decorators carry. */
export const ownAnnotationsOf: (context: ProgramContext, node: TS.Node) => AnnotationUse[] = perChecker(
  (context, node) => {
    const decorators = decoratorsOf(context.ts, node);
    const holder = context.ts.isClassExpression(node) && holderOf(context.ts, node);
    return [
      ...decorators.map((decorator) => describeDecorator(context, decorator)),
      ...tagsOf(context.ts, node).map((tag) => describeTag(context, tag)),
      ...(holder ? ownAnnotationsOf(context, holder) : []),
      ...decorators.flatMap((decorator) => describeCarried(context, decorator)),
    ];
  },
);

/** `Get` and `["/"]`, of `@Get("/")`. A decorator that is not called has no `args`. */
export function splitDecorator(
  { ts }: ProgramContext,
  decorator: TS.Decorator,
): { callee: TS.Expression; args?: readonly TS.Expression[] } {
  const expression = unwrap(ts, decorator.expression);
  return ts.isCallExpression(expression)
    ? { callee: expression.expression, args: expression.arguments }
    : { callee: expression };
}

function describeDecorator(context: ProgramContext, decorator: TS.Decorator): AnnotationUse {
  const { ts } = context;
  const { callee, args } = splitDecorator(context, decorator);
  const segments = decoratorName(context, callee);
  const name = segments.at(-1) ?? "";
  const isDeferred = (): boolean => use.aspect() !== undefined && !!args && !args.every((arg) => isLiteral(ts, arg));
  const source = (): AnnotationSource => {
    if (!args || (use.aspect() !== undefined && !isDeferred()))
      return { kind: "constant", name, args: args?.map((arg) => constantValue(context, arg)) ?? [] };
    return {
      ...keptAt(context, unwrap(ts, decorator.expression), `@${name}`),
      kind: "evaluated",
      name,
      isMarker: use.isMarker(),
      decorator: siteOf(context, decorator),
      deferredTo: isDeferred() ? rangeOf(ts.findAncestor(decorator, ts.isClassLike) ?? decorator) : undefined,
    };
  };
  const options = (): WrittenOptions => {
    const read = optionsOfCall(context, args ?? []);
    return { ...read, fault: read.fault ?? (isDeferred() ? whyNotDeferrable(ts, decorator) : undefined) };
  };
  const use = describeUse(context, () => originalSymbolAt(context, callee)?.valueDeclaration ?? callee, {
    name,
    segments,
    place: () => placeOf(decorator),
    aspect: () => aspectOfAnnotation(context, callee),
    stringArgument: lazy(() => asString(args?.[0] && constantValue(context, args[0]))),
    options: lazy(options),
    canonicalText: () => decoratorText(context, decorator),
    source,
  });
  return use;
}

/** The arguments of an aspect's annotation move into a function in a static block of the class. */
function whyNotDeferrable(ts: Compiler, decorator: TS.Decorator): string | undefined {
  const { SuperKeyword, ThisKeyword } = ts.SyntaxKind;
  const isOfOuterFunction = (node: TS.Node): boolean =>
    [SuperKeyword, ThisKeyword].includes(node.kind) ||
    (ts.isMetaProperty(node) && node.name.text === "target") ||
    (ts.isIdentifier(node) && node.text === "arguments");
  const suspends = (node: TS.Node): boolean => ts.isAwaitExpression(node) || ts.isYieldExpression(node);
  if (
    contains(decorator, isOfOuterFunction, (node) => hasOwnThis(ts, node)) ||
    contains(decorator, suspends, ts.isFunctionLike)
  )
    return "its arguments cannot use 'this', 'arguments', 'await' or 'yield'. Use a constant, or jp.target for the instance";
  const isLoop = (node: TS.Node): boolean => ts.isIterationStatement(node, false);
  const around = ts.findAncestor(decorator.parent.parent, (node) => isLoop(node) || ts.isFunctionLike(node));
  return around && isLoop(around)
    ? "each round of the loop would replace the options of the last. Make the class in a function"
    : undefined;
}

function describeCarried(context: ProgramContext, decorator: TS.Decorator): AnnotationUse[] {
  const { callee } = splitDecorator(context, decorator);
  // The constants that lead to the annotation of an aspect have its type, and would count as further uses.
  if (aspectOfAnnotation(context, callee) !== undefined) return [];
  const own = originalSymbolAt(context, callee)?.valueDeclaration;
  const others = carriedBy(context, decorator).filter((one) => one.declaration !== own && isMadeHere(context, one));
  return [...groupBy(others, ({ declaration }) => declaration)].map(([declaration, carried]) =>
    describeCarriedUse(context, decorator, declaration, carried),
  );
}

function describeCarriedUse(
  context: ProgramContext,
  decorator: TS.Decorator,
  declaration: TS.Declaration,
  carried: readonly Carried[],
): AnnotationUse {
  const segments = segmentsOf(context, declaration);
  const [name, id] = [segments.at(-1) ?? "", segments.join(".")];
  const calls = [...new Set(carried.flatMap((one) => one.calls))];
  const evaluated = (call: TS.CallExpression): EvaluatedAnnotation => ({
    ...keptAt(context, call, `${id}#@${name}`),
    kind: "evaluated",
    name,
    isMarker: use.isMarker(),
    carriedAs: id,
  });
  const args = calls.length > 1 ? undefined : (calls[0]?.arguments ?? []);
  const use: AnnotationUse = describeUse(context, () => declaration, {
    name,
    segments,
    place: () => placeOf(decorator),
    aspect: () => aspectOfAnnotation(context, declaration),
    stringArgument: lazy(() => asString(args?.[0] && constantValue(context, args[0]))),
    options: lazy(() => (args ? optionsOfCall(context, args) : UNKNOWN_OPTIONS)),
    canonicalText() {
      const texts = calls.map((call) => annotationText(name, argumentTexts(context, call.arguments)));
      return `${texts.sort().join(" or ") || `@${name}`} via ${decoratorText(context, decorator)}`;
    },
    source: (): AnnotationSource =>
      calls.length > 0
        ? {
            ...keptAt(context, decorator, "@carried"),
            kind: "carried",
            id,
            calls: calls.map(evaluated),
            decorator: siteOf(context, decorator),
          }
        : { kind: "constant", name, args: [] },
  });
  return use;
}

function decoratorText(context: ProgramContext, decorator: TS.Decorator): string {
  const { callee, args = [] } = splitDecorator(context, decorator);
  return annotationText(decoratorName(context, callee).at(-1) ?? "", argumentTexts(context, args));
}

function keptAt(
  context: ProgramContext,
  node: TS.Node,
  name: string,
): Pick<EvaluatedAnnotation, "key" | "file" | "range"> {
  const file = node.getSourceFile();
  return { key: runtimeKey(context, file, `${name}:${node.end}`), file: pathOf(context, file), range: rangeOf(node) };
}

function siteOf({ ts }: ProgramContext, decorator: TS.Decorator): NonNullable<EvaluatedAnnotation["decorator"]> {
  return { range: rangeOf(decorator), isInFunction: !!ts.findAncestor(decorator.parent.parent, ts.isFunctionLike) };
}

export function describeTag(context: ProgramContext, tag: Tag): AnnotationUse {
  const { name, place, isMention } = tag;
  const marker = lazy(() => markersByName(context).get(name));
  const args = lazy(() => argumentsOfTag(context, tag));
  return describeUse(context, () => marker()?.variable, {
    name,
    segments: undefined,
    isMention,
    place: () => place,
    aspect: () => undefined,
    stringArgument: () => asString(args().values[0]),
    options: lazy(() => optionsOfTag(args())),
    canonicalText: () => annotationText(name, args().isProse ? [] : args().values.map(canonicalValue)),
    source: () => ({ kind: "constant", name, args: args().values, marker: marker()?.declaration }),
  });
}

/** `declaration` is that of the decorator. A tag has one only if it is named after a marker. */
function describeUse(
  context: ProgramContext,
  declaration: () => TS.Node | undefined,
  parts: Omit<AnnotationUse, "isMarker" | "isClass" | "handedDown" | "checkAsMarker">,
): AnnotationUse {
  const ofDeclaration = <T>(ask: (context: ProgramContext, node: TS.Node) => T): T | undefined => {
    const node = declaration();
    return node && ask(context, node);
  };
  const kind = lazy(() => ofDeclaration(markerKind));
  const use: AnnotationUse = {
    ...parts,
    canonicalText() {
      const defaults = kind() && ofDeclaration(defaultsOf);
      return parts.canonicalText() + (defaults ? ` defaults ${expressionText(context, defaults)}` : "");
    },
    isMarker: () => kind() !== undefined,
    isClass: () => !!ofDeclaration(({ ts }, node) => ts.isClassDeclaration(node)),
    handedDown: lazy(() => (kind() === "inherited" ? { ...use, isFromAbove: true } : undefined)),
    checkAsMarker: () => {
      const options = ofDeclaration(markerOptionsOf);
      return options ? checkMarkerUse(context, use, options) : [];
    },
  };
  return use;
}

function asString(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

/** Nearest first. */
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
