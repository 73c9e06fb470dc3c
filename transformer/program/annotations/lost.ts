// Every mention of an annotation must lead to a decorator, or into a declaration that is sure to carry it, whose
// mentions must then do the same. Any other is lost, unless it only reads the annotation.
import type * as TS from "typescript";
import type { AnnotationName, LostAnnotation } from "../../model/annotations.js";
import { contains, isMemberAccess, unwrap, userOf, valueParameters } from "../../syntax.js";
import { type Context, perChecker, placeOf } from "../context.js";
import { qualifierOf } from "../names.js";
import { Applier, carriedBy } from "./carried.js";
import { declarationAt, destructuredBy, segmentsOf } from "./declarations.js";
import { isNamed as isIdentifierNamed, methodOf, speaksOfDecorators } from "./library-calls.js";
import { markerKind, markerVariables } from "./markers.js";
import { decoratorsFromPackages } from "./packaged.js";
import { identifiersNamed, referencesTo } from "./references.js";
import { type Carried, coreOf, gather, NO_SCOPE, passes, type Value } from "./values.js";

/** How many calls and properties may lie between a declaration and the decorator that it offers. */
const MAX_REACH = 6;

export function findLost(
  context: Context,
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
    if (!isNamed({ name, segments, isMarker })) return [];
    const lost = (node: TS.Node, cause: LostAnnotation["cause"]): LostAnnotation => ({
      name,
      place: placeOf(node),
      cause,
    });
    const isPackaged = !context.build.compiled.has(declaration.getSourceFile()) && isMarker();
    return [
      ...lostMentions(context, declaration).map((one) => lost(one, isAppliedByCall(context, one) ? "call" : "unsure")),
      ...(isPackaged ? decoratorsFromPackages(context).map((decorator) => lost(decorator, "package")) : []),
    ];
  });
}

/** A pointcut that names the tag `@retry` does not mean every function of that name. */
function mayBeDecorator(context: Context, declaration: TS.Declaration): boolean {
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

function lostMentions(context: Context, annotation: TS.Declaration): TS.Expression[] {
  const { ts } = context;
  const isIt = ({ declaration }: Carried): boolean => declaration === annotation;
  const carriers = new Set([annotation]);
  const isFollowed = (mention: TS.Expression): boolean => {
    const leadsOn = (carried: readonly Carried[]): boolean =>
      carried.some((one) => isIt(one) && passes(one.trail, (step) => step === mention));
    const decorator = ts.findAncestor(mention, ts.isDecorator);
    if (decorator) return leadsOn(carriedBy(context, decorator));
    const holders = holdersAround(context, mention).filter((holder) => leadsOn(offeredBy(context, holder)));
    for (const holder of holders) carriers.add(holder);
    return holders.length > 0;
  };
  /** `policies.open` is no mention of what `policies.admin` carries. */
  const narrowed = (mention: TS.Expression): TS.Expression[] => {
    const user = userOf(ts, mention);
    if (!ts.isPropertyAccessExpression(user) || coreOf(valueAt(context, mention))?.kind !== "object") return [mention];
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
  return [...lost];
}

function valueAt(context: Context, expression: TS.Expression): Value {
  return new Applier(context).evaluate(expression, NO_SCOPE);
}

/** The declarations whose value may come from the node. */
function holdersAround(context: Context, node: TS.Node): TS.Declaration[] {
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
function elementsTaking(context: Context, property: TS.Declaration): TS.BindingElement[] {
  return identifiersNamed(context, segmentsOf(context, property).at(-1) ?? "")
    .map(({ parent }) => parent)
    .filter(context.ts.isBindingElement)
    .filter((element) => destructuredBy(context, element) === property);
}

const offeredBy = perChecker((context, declaration: TS.Declaration) => {
  const applier = new Applier(context);
  return offered(applier, applier.declared(declaration, NO_SCOPE));
});

/** What a value carries as a decorator, as a factory, or in its parts. */
function offered(applier: Applier, value: Value, reach = MAX_REACH): readonly Carried[] {
  const inside = gather(value, (core) => {
    const parts = core.kind === "object" ? [...core.entries().values()] : core.kind === "list" ? core.items : [];
    const values = core.kind === "function" ? [applier.result(core, [])] : parts.map((part) => part());
    return reach > 0 ? values.flatMap((inner) => offered(applier, inner, reach - 1)) : [];
  });
  return [...applier.putOn(value), ...inside];
}

/** `jp.annotation(Requires)`, `reflector.get(Roles, handler)`, `Roles.KEY`, `[Requires, Notify]` */
function isOnlyRead(context: Context, mention: TS.Expression, isItself: boolean): boolean {
  const { ts } = context;
  const { AmpersandAmpersandToken, BarBarToken, EqualsToken, QuestionQuestionToken } = ts.SyntaxKind;
  const user = userOf(ts, mention);
  if (ts.isTypeOfExpression(user) || (ts.isVariableDeclaration(user) && ts.isObjectBindingPattern(user.name)))
    return true;
  if (ts.isPropertyAccessExpression(user)) return !callOf(context, user);
  if (ts.isBinaryExpression(user))
    return ![AmpersandAmpersandToken, BarBarToken, EqualsToken, QuestionQuestionToken].includes(
      user.operatorToken.kind,
    );
  if (isMemberAccess(ts, user)) return unwrap(ts, user.expression) !== mention;
  if (callOf(context, mention)) return false;

  const isFactory = makesDecorators(context, mention);
  if (ts.isArrayLiteralExpression(user) || ts.isObjectLiteralElement(user)) return isFactory;
  if (!ts.isCallOrNewExpression(user) || callsArgument(context, user, mention)) return false;
  return isFactory || (isItself && !ts.findAncestor(user, ts.isDecorator) && !speaksOfDecorators(ts, user.expression));
}

/** The call of which this is the callee. */
function callOf({ ts }: Context, callee: TS.Expression): TS.CallExpression | undefined {
  const user = userOf(ts, callee);
  return ts.isCallExpression(user) && unwrap(ts, user.expression) === callee ? user : undefined;
}

function makesDecorators({ ts, checker }: Context, expression: TS.Expression): boolean {
  const mayBeCalled = (type: TS.Type): boolean =>
    type.isUnion()
      ? type.types.some(mayBeCalled)
      : type.getCallSignatures().length > 0 || !!(type.flags & ts.TypeFlags.Any);
  const signatures = checker.getTypeAtLocation(expression).getCallSignatures();
  return signatures.some((signature) => mayBeCalled(signature.getReturnType()));
}

function callsArgument(context: Context, call: TS.CallExpression | TS.NewExpression, argument: TS.Expression): boolean {
  const { ts } = context;
  if (ts.isCallExpression(call) && ["map", "flatMap"].includes(methodOf(ts, call)?.name ?? "")) return true;
  const callee = coreOf(valueAt(context, call.expression));
  if (callee?.kind !== "function") return false;
  const index = call.arguments?.findIndex((one) => unwrap(ts, one) === argument) ?? -1;
  const name = valueParameters(ts, callee.node)[index]?.name.getText() ?? "";
  return contains(
    callee.node,
    (node) => ts.isCallExpression(node) && isIdentifierNamed(ts, unwrap(ts, node.expression), name),
  );
}

/** `Requires(rule)(Till.prototype, "refund")` */
function isAppliedByCall(context: Context, mention: TS.Expression): boolean {
  const call = callOf(context, mention);
  return call !== undefined && (!makesDecorators(context, mention) || callOf(context, call) !== undefined);
}
