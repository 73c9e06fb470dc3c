// Every mention of an annotation must lead to a decorator, or into a declaration that is sure to carry it, whose
// mentions must then do the same. Any other is lost, unless it only reads the annotation.
import type * as TS from "typescript";
import type { Place } from "../../diagnostics/problem.js";
import type { AnnotationName, AnnotationUse, LostAnnotation } from "../../model/annotations.js";
import { userOf } from "../../syntax.js";
import { declarationAt } from "../constants.js";
import { perChecker, placeOf, type ProgramContext } from "../context.js";
import { isInsideCode, qualifierOf } from "../names.js";
import { Applier, carriedBy } from "./carried.js";
import { destructuredBy, segmentsOf } from "./declarations.js";
import { type Carried, referentOf, gather, NO_SCOPE, passes, type TracedValue, valueAt } from "./decorator-tracer.js";
import { findWritten } from "./written.js";
import { aspectOfAnnotation, markerKind, markerVariables } from "./markers.js";
import { identifiersNamed, isAppliedByCall, isOnlyRead, referencesTo } from "./mentions.js";
import { decoratorsFromPackages } from "./packaged.js";
import { tagNamesIn } from "./tags.js";

/** How many calls and properties may lie between a declaration and the decorator that it offers. */
const MAX_REACH = 6;

export function findLost(
  context: ProgramContext,
  names: readonly string[],
  isNamed: (annotation: AnnotationName) => boolean,
): LostAnnotation[] {
  const mentioned = names
    .flatMap((name) => identifiersNamed(context, name))
    .map((name) => declarationAt(context, name));
  return [...new Set([...markerVariables(context, undefined), ...mentioned])].flatMap((declaration) => {
    if (!declaration || !mayBeDecorator(context, declaration)) return [];
    const segments = segmentsOf(context, declaration);
    const name = segments.at(-1) ?? "";
    const isMarker = (): boolean => markerKind(context, declaration) !== undefined;
    if (!isNamed({ name, segments, isMarker, aspect: () => aspectOfAnnotation(context, declaration) })) return [];
    const { lost, carriers } = trace(context, declaration);
    const at = (place: Place, cause: LostAnnotation["cause"]): LostAnnotation => ({ name, place, cause });
    return [
      ...lost.map((mention) => at(placeOf(mention), isAppliedByCall(context, mention) ? "call" : "unsure")),
      ...decoratorsFromPackages(context, declaration).map((decorator) => at(placeOf(decorator), "package")),
      ...tagsNamedAfter(context, carriers).flatMap((tag) => (isNamed(tag) ? [] : at(tag.place(), "tag"))),
    ];
  });
}

/** The tag `@AdminOnly` is only a name: nothing evaluates the constant for it. */
function tagsNamedAfter(context: ProgramContext, carriers: readonly TS.Declaration[]): AnnotationUse[] {
  const { ts, build } = context;
  const atTopLevel = carriers.filter((carrier) => !isInsideCode(ts, carrier) && !ts.isObjectLiteralElement(carrier));
  const names = new Set(atTopLevel.map((carrier) => segmentsOf(context, carrier).at(-1)));
  const isIt = ({ name, segments }: AnnotationName): boolean => !segments && names.has(name);
  const files = [...build.compiled].filter(
    ({ text }) => names.size > 0 && tagNamesIn(text).some((tag) => names.has(tag)),
  );
  return files.flatMap((file) => findWritten(context, file, isIt)).flatMap(({ use, doubt }) => (doubt ? [] : use));
}

/** A pointcut that names the tag `@retry` does not mean every function of that name. */
function mayBeDecorator(context: ProgramContext, declaration: TS.Declaration): boolean {
  const { ts, checker } = context;
  if (ts.isSourceFile(declaration) || ts.isParameter(declaration)) return false;
  const signatures = checker.getTypeAtLocation(declaration).getCallSignatures();
  if (signatures.length === 0 || qualifierOf(context, declaration).origin === "global") return false;
  const [name = ""] = segmentsOf(context, declaration).slice(-1);
  return (
    /^\p{Lu}/u.test(name) ||
    markerKind(context, declaration) !== undefined ||
    signatures.some((signature) => signature.getReturnType().aliasSymbol?.name.endsWith("Decorator")) ||
    referencesTo(context, declaration).some((reference) => ts.findAncestor(reference, ts.isDecorator))
  );
}

/** The declarations that carry an annotation, and the mentions of it and of them that are lost. */
function trace(
  context: ProgramContext,
  annotation: TS.Declaration,
): { carriers: TS.Declaration[]; lost: TS.Expression[] } {
  const { ts } = context;
  const isIt = ({ declaration }: Carried): boolean => declaration === annotation;
  const carriers = new Set([annotation]);
  const isFollowed = (mention: TS.Expression): boolean => {
    const leadsOn = (carried: readonly Carried[]): boolean =>
      carried.some((one) => isIt(one) && passes(one.followed, (step) => step === mention));
    const decorator = ts.findAncestor(mention, ts.isDecorator);
    if (decorator) return leadsOn(carriedBy(context, decorator));
    const holders = holdersAround(context, mention).filter((holder) => leadsOn(offeredBy(context, holder)));
    for (const holder of holders) carriers.add(holder);
    return holders.length > 0;
  };
  /** `policies.open` is no mention of what `policies.admin` carries. */
  const narrowed = (mention: TS.Expression): TS.Expression[] => {
    const user = userOf(ts, mention);
    if (!ts.isPropertyAccessExpression(user) || referentOf(valueAt(context, mention))?.kind !== "object")
      return [mention];
    return offered(new Applier(context), valueAt(context, user)).some(isIt) ? narrowed(user) : [];
  };

  const lost = new Set<TS.Expression>();
  // The set grows while it is read.
  for (const carrier of carriers) {
    for (const element of elementsTaking(context, carrier)) carriers.add(element);
    for (const mention of referencesTo(context, carrier).flatMap(narrowed)) {
      if (ts.findAncestor(mention, (outer) => outer === annotation)) continue;
      const isRead = isOnlyRead(context, mention, carrier === annotation);
      // A list of markers is a list of keys.
      if (isRead && ts.isArrayLiteralExpression(userOf(ts, mention))) continue;
      if (!isFollowed(mention) && !isRead) lost.add(mention);
    }
  }
  return { carriers: [...carriers].slice(1), lost: [...lost] };
}

/** The declarations whose value may come from the node. */
function holdersAround(context: ProgramContext, node: TS.Node): TS.Declaration[] {
  const { ts } = context;
  const holders: TS.Declaration[] = [];
  for (let outer = node.parent; !ts.isSourceFile(outer); outer = outer.parent) {
    if (ts.isVariableDeclaration(outer))
      holders.push(...(ts.isIdentifier(outer.name) ? [outer] : [...outer.name.elements].filter(ts.isBindingElement)));
    else if (
      ts.isFunctionDeclaration(outer) ||
      ts.isExportAssignment(outer) ||
      ts.isClassElement(outer) ||
      ts.isObjectLiteralElement(outer)
    )
      holders.push(outer);
  }
  // The references to an overloaded function lead to its first signature.
  return holders.map((holder) => {
    const { name } = holder as TS.NamedDeclaration;
    return (ts.isFunctionLike(holder) && name && declarationAt(context, name)) || holder;
  });
}

/** `admin`, in `const { admin } = policies`. */
function elementsTaking(context: ProgramContext, property: TS.Declaration): TS.BindingElement[] {
  return identifiersNamed(context, segmentsOf(context, property).at(-1) ?? "")
    .map(({ parent }) => parent)
    .filter(context.ts.isBindingElement)
    .filter((element) => destructuredBy(context, element) === property);
}

const offeredBy = perChecker((context, declaration: TS.Declaration) => {
  const applier = new Applier(context);
  return offered(applier, applier.declared(declaration, NO_SCOPE));
});

/** What a value carries as a decorator, as a factory, or in its properties. */
function offered(applier: Applier, value: TracedValue, reach = MAX_REACH): readonly Carried[] {
  const inside = gather(value, (referent) => {
    const parts = referent.kind === "object" ? [...referent.entries().values()] : [];
    const values = referent.kind === "function" ? [applier.result(referent, [])] : parts.map((part) => part());
    return reach > 0 ? values.flatMap((inner) => offered(applier, inner, reach - 1)) : [];
  });
  return [...applier.putOn(value), ...inside];
}
