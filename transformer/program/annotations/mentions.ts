// Where the project's code mentions an annotation, and what the syntax there says that it does with it.
import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import { contains, forEachDescendant, isMemberAccess, unwrap, userOf, valueParameters } from "../../syntax.js";
import type * as Checked from "../compiler-api/checker.js";
import { declarationAt } from "../constants.js";
import { perChecker, type ProgramContext } from "../context.js";
import { segmentsOf } from "./declarations.js";
import { referentOf, valueAt } from "./decorator-tracer.js";
import { isNamed, methodOf, speaksOfDecorators } from "./library-calls.js";

const identifiersIn = perChecker(({ ts }, file: TS.SourceFile) => {
  const found: TS.Identifier[] = [];
  forEachDescendant(file, (node) => {
    if (ts.isIdentifier(node)) found.push(node);
    return ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node) ? "skip" : undefined;
  });
  return groupBy(found, ({ text }) => text);
});

export const identifiersNamed = perChecker((context, text: string): readonly TS.Identifier[] =>
  [...context.build.compiled]
    .filter((file) => file.text.includes(text) || file.text.includes("\\u"))
    .flatMap((file) => identifiersIn(context, file).get(text) ?? []),
);

/** The names that imports and exports give in place of the declared ones. */
const otherNames = perChecker((context, _: undefined) => {
  const { ts } = context;
  const mayRename = (node: TS.Node): boolean =>
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isModuleDeclaration(node);
  const renames = ({ parent }: TS.Identifier): boolean =>
    ts.isImportOrExportSpecifier(parent)
      ? parent.propertyName !== undefined
      : ts.isImportClause(parent) || ts.isImportEqualsDeclaration(parent);
  const names: TS.Identifier[] = [];
  for (const statement of [...context.build.compiled].flatMap(({ statements }) => statements))
    if (mayRename(statement))
      forEachDescendant(statement, (node) => void (ts.isIdentifier(node) && renames(node) && names.push(node)));
  return groupBy(names, (name) => declarationAt(context, name));
});

/** The expressions that stand for it: `Requires`, and `marks.Requires` as a whole. */
export function referencesTo(context: ProgramContext, declaration: TS.Declaration): TS.Expression[] {
  const { ts } = context;
  const renamed = otherNames(context, undefined).get(declaration) ?? [];
  const names = new Set([...segmentsOf(context, declaration).slice(-1), ...renamed.map(({ text }) => text)]);
  return [...names]
    .flatMap((name) => identifiersNamed(context, name))
    .flatMap((name): TS.Expression | [] => {
      const { parent } = name;
      if (ts.isPropertyAccessExpression(parent)) return parent.name === name ? parent : name;
      const { name: declared, propertyName } = parent as Partial<TS.ImportSpecifier>;
      const isDeclaring = (declared === name || propertyName === name) && !ts.isShorthandPropertyAssignment(parent);
      return isDeclaring || ts.isQualifiedName(parent) ? [] : name;
    })
    .filter((reference) => declarationAt(context, reference) === declaration);
}

/** `jp.annotation(Requires)`, `reflector.get(Roles, handler)`, `Roles.KEY`, `[Requires, Notify]` */
export function isOnlyRead(context: ProgramContext, mention: TS.Expression, isItself: boolean): boolean {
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
function callOf({ ts }: ProgramContext, callee: TS.Expression): TS.CallExpression | undefined {
  const user = userOf(ts, callee);
  return ts.isCallExpression(user) && unwrap(ts, user.expression) === callee ? user : undefined;
}

function makesDecorators({ ts, checker }: ProgramContext, expression: TS.Expression): boolean {
  const mayBeCalled = (type: Checked.Type): boolean =>
    type.isUnion()
      ? type.types.some(mayBeCalled)
      : type.getCallSignatures().length > 0 || !!(type.flags & ts.TypeFlags.Any);
  const signatures = checker.getTypeAtLocation(expression).getCallSignatures();
  return signatures.some((signature) => mayBeCalled(signature.getReturnType()));
}

function callsArgument(
  context: ProgramContext,
  call: TS.CallExpression | TS.NewExpression,
  argument: TS.Expression,
): boolean {
  const { ts } = context;
  if (ts.isCallExpression(call) && ["map", "flatMap"].includes(methodOf(ts, call)?.name ?? "")) return true;
  const callee = referentOf(valueAt(context, call.expression));
  if (callee?.kind !== "function") return false;
  const index = call.arguments?.findIndex((one) => unwrap(ts, one) === argument) ?? -1;
  const name = valueParameters(ts, callee.node)[index]?.name.getText() ?? "";
  return contains(callee.node, (node) => ts.isCallExpression(node) && isNamed(ts, unwrap(ts, node.expression), name));
}

/** `Requires(rule)(Till.prototype, "refund")` */
export function isAppliedByCall(context: ProgramContext, mention: TS.Expression): boolean {
  const call = callOf(context, mention);
  return call !== undefined && (!makesDecorators(context, mention) || callOf(context, call) !== undefined);
}
