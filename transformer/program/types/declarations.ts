// Lists what a file declares, for patterns that are not matched against one join point but against all there is.
import type * as TS from "typescript";
import type { DeclaredType } from "../../model/types.js";
import type { Context } from "../context.js";
import { declaredTypeAt, describeModule, describeObjectLiteral, isTypeDeclaration } from "./declared-types.js";
import { heldBy, objectLiteralIn } from "./holders.js";
import { qualifierOf } from "../names.js";
import { scan } from "../scan.js";

/** The statements of a file and of its namespaces. */
function statementsIn(context: Context, node: TS.Node | undefined): TS.Node[] {
  const { ts } = context;
  if (node && ts.isModuleDeclaration(node)) return [node, ...statementsIn(context, node.body)];
  if (!node || !(ts.isSourceFile(node) || ts.isModuleBlock(node))) return [];
  return node.statements.flatMap((statement) =>
    ts.isModuleDeclaration(statement) ? statementsIn(context, statement) : statement,
  );
}

/** To describe a type may cost a question to the checker. To tell its name costs none. */
export interface NamedType {
  readonly name: string;
  describe(): DeclaredType;
}

export function typesIn(context: Context, file: TS.SourceFile): NamedType[] {
  const classes = context.build.compiled.has(file) ? scan(context, file).classes : [];
  const known = (type: DeclaredType): NamedType => ({ name: type.name, describe: () => type });
  const declaredBy = (node: TS.Node): NamedType | NamedType[] =>
    isTypeDeclaration(context, node)
      ? { name: node.name?.text ?? "default", describe: () => declaredTypeAt(context, node) }
      : holdersDeclaredBy(context, node).map(known);
  return [
    ...statementsIn(context, file).flatMap(declaredBy),
    ...classes.map((node) => known(declaredTypeAt(context, node))),
    known(describeModule(context, file)),
  ];
}

/** Namespaces, and the objects that variables hold. */
function holdersDeclaredBy(context: Context, statement: TS.Node): DeclaredType[] {
  const { ts } = context;
  if (ts.isModuleDeclaration(statement)) return [describeModule(context, statement)];
  if (ts.isExportAssignment(statement)) return objectsIn(context, statement.expression);
  if (!ts.isVariableStatement(statement)) return [];
  return statement.declarationList.declarations.flatMap((variable) =>
    variable.initializer ? objectsIn(context, variable.initializer) : (heldBy(context, variable) ?? []),
  );
}

function objectsIn(context: Context, expression: TS.Expression): DeclaredType[] {
  const literal = objectLiteralIn(context.ts, expression);
  if (!literal) return [];
  const inner = literal.properties
    .filter(context.ts.isPropertyAssignment)
    .flatMap(({ initializer }) => objectsIn(context, initializer));
  return [describeObjectLiteral(context, literal) ?? [], inner].flat();
}

/** The qualified names of the functions and variables, any of which could be a decorator. */
export function valueNamesIn(context: Context, file: TS.SourceFile): string[][] {
  const { ts } = context;
  const declaredBy = (node: TS.Node): readonly TS.NamedDeclaration[] => {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations;
    return ts.isFunctionDeclaration(node) ? [node] : [];
  };
  return statementsIn(context, file)
    .flatMap(declaredBy)
    .flatMap((node) =>
      node.name && ts.isIdentifier(node.name) ? [[...qualifierOf(context, node).segments, node.name.text]] : [],
    );
}
