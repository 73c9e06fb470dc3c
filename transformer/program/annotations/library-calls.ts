// Calls whose source the build does not have, and whose meaning it knows all the same.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { groupBy } from "../../collections.js";
import { contains, unwrap } from "../../syntax.js";
import { type ProgramContext, perChecker } from "../context.js";

/** `decorators` and `push`, of `decorators.push(x)`. */
export function methodOf(ts: Compiler, call: TS.CallExpression): { receiver: TS.Expression; name: string } | undefined {
  const callee = unwrap(ts, call.expression);
  return ts.isPropertyAccessExpression(callee) ? { receiver: callee.expression, name: callee.name.text } : undefined;
}

export function isNamed(ts: Compiler, node: TS.Node | undefined, ...names: string[]): boolean {
  return node !== undefined && ts.isIdentifier(node) && names.includes(node.text);
}

/**
 * Whether a library's function makes one decorator of several, as `applyDecorators(...decorators)` does. It takes
 * nothing but a list, and speaks of decorators. `UseGuards(...guards)` does not.
 */
export const isComposer = perChecker(({ ts, checker }, call: TS.CallExpression): boolean => {
  const [signature] = checker.getTypeAtLocation(call.expression).getCallSignatures();
  const [only, ...others] = signature?.parameters ?? [];
  const parameter = only?.valueDeclaration;
  if (!parameter || others.length > 0 || !ts.isParameter(parameter)) return false;
  const isList = parameter.dotDotDotToken !== undefined || checker.isArrayType(checker.getTypeOfSymbol(only));
  return isList && [parameter, call.expression].some((node) => speaksOfDecorators(ts, node));
});

export function speaksOfDecorators(ts: Compiler, root: TS.Node): boolean {
  return contains(root, (node) => ts.isIdentifier(node) && /decorat/i.test(node.text));
}

/** The expressions of which the call's result keeps every decorator: `list`, of `list.reverse()`. */
export function keptBy({ ts, checker }: ProgramContext, call: TS.CallExpression): readonly TS.Expression[] {
  const method = methodOf(ts, call);
  if (!method) return [];
  const { receiver, name } = method;
  const [first] = call.arguments;
  if (isNamed(ts, receiver, "Object")) return first && ["freeze", "seal", "assign"].includes(name) ? [first] : [];
  if (isNamed(ts, receiver, "Array")) return name === "from" && call.arguments.length === 1 ? call.arguments : [];
  const keepsAll =
    ["concat", "flat", "reverse", "toReversed"].includes(name) ||
    (name === "slice" && !first) ||
    (name === "filter" && first && (isNamed(ts, first, "Boolean") || isTypeGuard(ts, first)));
  const type = keepsAll && checker.getTypeAtLocation(receiver);
  if (!type || !(checker.isArrayType(type) || checker.isTupleType(type))) return [];
  return name === "concat" ? [receiver, ...call.arguments] : [receiver];
}

function isTypeGuard(ts: Compiler, node: TS.Expression): boolean {
  return ts.isArrowFunction(node) && node.type !== undefined && ts.isTypePredicateNode(node.type);
}

/** What the statements beside an array's declaration have surely added to it when `use` reads it. */
export function pushedBefore(
  context: ProgramContext,
  declaration: TS.Declaration,
  use: TS.Identifier,
): TS.Expression[] {
  if (!context.ts.isVariableDeclaration(declaration) || declaration.getSourceFile() !== use.getSourceFile()) return [];
  const pushes = pushesIn(context, declaration.parent.parent.parent).get(use.text) ?? [];
  return pushes.filter(({ end }) => end <= use.pos).flatMap((call) => call.arguments);
}

const pushesIn = perChecker(({ ts }, block: TS.Node) => {
  const pushes = ((block as Partial<TS.Block>).statements ?? [])
    .flatMap((node) => (ts.isExpressionStatement(node) && ts.isCallExpression(node.expression) ? node.expression : []))
    .filter((call) => ["push", "unshift"].includes(methodOf(ts, call)?.name ?? ""));
  return groupBy(pushes, (call) => methodOf(ts, call)?.receiver.getText());
});
