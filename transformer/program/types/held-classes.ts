// All the classes that one factory makes are one type to the checker: after `const Gone = makeError(410)`, it cannot
// tell a `Gone` from a `Conflict`. `instanceof` can, so such a class is known by the constant that holds it.
import type * as TS from "typescript";
import { lazy, memoize } from "../../memo.js";
import { declarationsIn, type DeclaredType, type Type, typeOf } from "../../model/types.js";
import { unwrap } from "../../syntax.js";
import { type ProgramContext, originalSymbolAt, perChecker, symbolAt } from "../context.js";
import { holderOf, qualifierOf } from "../names.js";
import type * as Checked from "../compiler-api/checker.js";
import { heldClassReference } from "./class-references.js";
import { ancestry, bare, decidesInstances, declaredOrigins, describeType } from "./types.js";

/** A variable, a default export or a class, and the properties that lead from it to the class. */
export interface Holding {
  readonly holder: TS.VariableDeclaration | TS.BindingElement | TS.ClassDeclaration | TS.ExportAssignment;
  readonly path: readonly string[];
}

/** `type`, as the filter that `node` spells: with each class that a constant holds in place of its instance type. */
export function asFilter(context: ProgramContext, type: Type, node: TS.TypeNode | undefined): Type {
  const held = node && filterAt(context, node, []);
  return held ? { ...held, alias: type.alias } : type;
}

/** Undefined if the type names no such class. */
function filterAt(context: ProgramContext, node: TS.TypeNode, outer: readonly TS.Node[]): Type | undefined {
  const { ts, checker } = context;
  if (outer.includes(node)) return undefined;
  const inner = (part: TS.TypeNode): Type | undefined => filterAt(context, part, [...outer, node]);
  if (ts.isParenthesizedTypeNode(node)) return inner(node.type);
  if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) {
    const held = node.types.map(inner);
    if (!held.some(Boolean)) return undefined;
    const kind = ts.isUnionTypeNode(node) ? "union" : "intersection";
    const members = node.types.map((part, at) => held[at] ?? describeType(context, checker.getTypeFromTypeNode(part)));
    return { kind, members: members.flatMap((member) => (member.kind === kind ? member.members : member)) };
  }
  if (!ts.isTypeReferenceNode(node)) return undefined;

  const symbol = symbolAt(context, node.typeName);
  const [argument] = node.typeArguments ?? [];
  const isInstanceType = symbol?.name === "InstanceType" && argument && ts.isTypeQueryNode(argument);
  const alias = symbol?.declarations?.find(ts.isTypeAliasDeclaration);
  return heldFilter(context, isInstanceType ? argument.exprName : node.typeName) ?? (alias && inner(alias.type));
}

/** The class that the constant of this name holds. Other classes may implement an interface of the same name. */
export function heldFilter(context: ProgramContext, name: TS.Node): Type | undefined {
  const held = classHeldAt(context, name);
  const symbol = held && !context.ts.isTypeQueryNode(name.parent) && symbolAt(context, name);
  const namesake = symbol && context.build.declaredTypeOf(context, symbol);
  return (
    held &&
    (namesake && namesake.kind === "interface"
      ? { kind: "union", members: [held, namesake].map(typeOf) }
      : typeOf(held))
  );
}

/** The held classes in what a class extends: `Gone`, of `Gone` and of `Retryable(Gone)`. */
export function classesHeldIn(context: ProgramContext, given: TS.Expression): DeclaredType[] {
  const base = unwrap(context.ts, given);
  if (context.ts.isCallExpression(base)) return base.arguments.flatMap((part) => classesHeldIn(context, part));
  return [classHeldAt(context, base) ?? []].flat();
}

/** The class that a name stands for, unless it has a declaration of its own. */
function classHeldAt(context: ProgramContext, name: TS.Node): DeclaredType | undefined {
  const { ts, checker } = context;
  const symbol = originalSymbolAt(context, name);
  if (!symbol || !(symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.Property))) return undefined;
  if (context.build.declaredTypeOf(context, symbol)?.kind === "class") return undefined;
  const type = checker.getTypeOfSymbol(symbol);
  const literal = type.getSymbol()?.valueDeclaration;
  const isNamedByIt = literal && ts.isClassExpression(literal) && holderOf(ts, literal) === symbol.valueDeclaration;
  const holding = !isNamedByIt && type.getConstructSignatures().length > 0 && holdingAt(context, name);
  return holding ? heldBy(context, holding.holder)(type)(JSON.stringify(holding.path)) : undefined;
}

function holdingAt(context: ProgramContext, name: TS.Node): Holding | undefined {
  const { ts } = context;
  const holder = originalSymbolAt(context, name)?.valueDeclaration;
  const kinds = [ts.isVariableDeclaration, ts.isBindingElement, ts.isClassDeclaration, ts.isExportAssignment];
  if (holder && kinds.some((is) => is(holder))) return { holder: holder as Holding["holder"], path: [] };
  if (!ts.isQualifiedName(name) && !ts.isPropertyAccessExpression(name)) return undefined;
  const [owner, member] = ts.isQualifiedName(name) ? [name.left, name.right] : [name.expression, name.name];
  const outer = holdingAt(context, owner);
  return outer && { ...outer, path: [...outer.path, member.text] };
}

const heldBy = perChecker((context, holder: Holding["holder"]) =>
  memoize((type: Checked.Type) =>
    memoize((path: string) => describeHeldClass(context, { holder, path: JSON.parse(path) as string[] }, type)),
  ),
);

function describeHeldClass(context: ProgramContext, holding: Holding, classType: Checked.Type): DeclaredType {
  const { holder, path } = holding;
  const { origin, segments } = qualifierOf(context, holder);
  const instance = (classType.getConstructSignatures()[0] as Checked.Signature).getReturnType();
  const made = context.ts.isVariableDeclaration(holder) && path.length === 0 ? holder.initializer : undefined;
  const bases = lazy(() => [
    ...(made ? classesHeldIn(context, made) : []),
    ...declarationsIn(describeType(context, instance)),
  ]);
  const type: DeclaredType = {
    ...bare("class", { origin, segments: [...segments, holder.name?.getText() ?? "default", ...path] }),
    ...ancestry(
      () => type,
      bases,
      () => bases().filter(({ kind }) => kind === "class"),
    ),
    decidesInstances: () => decidesInstances(classType),
    classReference: lazy(() => heldClassReference(context, holding, type)),
  };
  declaredOrigins.set(type, () => ({ context, type: instance }));
  return type;
}
