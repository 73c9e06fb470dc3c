// What the top level of a file may touch while it runs. The answer goes by names alone, and errs towards too much.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { groupBy } from "../../collections.js";
import type { LoadTimeUse } from "../../model/program.js";
import { boundNames, decoratorsOf, forEachDescendant, isStatic, unwrap } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { importedNames, localImportStatements, type ImportStatement } from "./imports.js";
import { apiNameOf } from "./packages.js";

/** What leads to other files' code without an import statement. */
const BACK_DOORS = ["globalThis", "global", "window", "self", "require", "import", "eval"];

export function loadTimeUseOf(context: ProgramContext, file: TS.SourceFile): LoadTimeUse {
  const { ts } = context;
  const imports = localImportStatements(context, file);
  const imported = imports.flatMap((statement) => importedNames(ts, statement).map(({ text }) => text));
  const { names, makesCalls } = reachedWhileLoading(context, file);
  if ([...imported, ...BACK_DOORS].some((name) => names.has(name))) return makesCalls ? "calls" : "reads";
  // Such an import is there for its effects, and one file may leave something in `process.env` for another.
  const bindsNothing = (statement: ImportStatement): boolean => importedNames(ts, statement).length === 0;
  return imports.some(bindsNothing) || names.has("process") ? "reads" : "nothing";
}

/** Code that mentions a declaration of the file may run any part of it. */
function reachedWhileLoading(
  context: ProgramContext,
  file: TS.SourceFile,
): { names: Set<string>; makesCalls: boolean } {
  const { ts, program } = context;
  const declarations = groupBy(
    file.statements.flatMap((statement) => declarationsIn(ts, statement)),
    ({ name }) => name,
  );
  const typesAreValues = program.options.emitDecoratorMetadata;
  const pending = file.statements.flatMap((statement) => evaluatedParts(context, statement));
  const names = new Set<string>();
  let makesCalls = false;

  const visit = (node: TS.Node): "skip" | undefined => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node) && !typesAreValues) return "skip";
    if (ts.isCallLikeExpression(node)) makesCalls = true;
    if (node.kind === ts.SyntaxKind.ImportKeyword || ts.isJsxOpeningLikeElement(node)) names.add("import");
    if (!ts.isIdentifier(node) || names.has(node.text) || isMemberName(ts, node)) return undefined;
    names.add(node.text);
    pending.push(...(declarations.get(node.text) ?? []).map((declaration) => declaration.node));
    return undefined;
  };
  for (const node of pending) if (visit(node) !== "skip") forEachDescendant(node, visit);
  return { names, makesCalls };
}

function isMemberName(ts: Compiler, node: TS.Identifier): boolean {
  const { parent } = node;
  const isMember =
    ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent) || ts.isClassElement(parent);
  return isMember && parent.name === node;
}

/** Those whose code need not have run where they stand. */
function declarationsIn(ts: Compiler, statement: TS.Statement): { name: string; node: TS.Node }[] {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap((node) =>
      boundNames(ts, node.name).map((name) => ({ name, node })),
    );
  }
  const name = ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement) ? statement.name : undefined;
  return name ? [{ name: name.text, node: statement }] : [];
}

function evaluatedParts(context: ProgramContext, statement: TS.Statement): TS.Node[] {
  const { ts } = context;
  if (ts.isClassDeclaration(statement)) return evaluatedPartsOfClass(context, statement);
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.filter(
      ({ initializer }) => initializer && !ts.isFunctionLike(unwrap(ts, initializer)),
    );
  }
  const runsNothing =
    ts.isFunctionDeclaration(statement) ||
    ts.isImportDeclaration(statement) ||
    ts.isExportDeclaration(statement) ||
    ts.isInterfaceDeclaration(statement) ||
    ts.isTypeAliasDeclaration(statement) ||
    (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference));
  return runsNothing ? [] : [statement];
}

/** Static code, and any decorator but the weaver's own, is handed the class and may run all of it. */
function evaluatedPartsOfClass(context: ProgramContext, node: TS.ClassDeclaration): TS.Node[] {
  const { ts, program } = context;
  const parameters = node.members.flatMap((member) => (ts.isFunctionLike(member) ? member.parameters : []));
  const decorators = [node, ...node.members, ...parameters].flatMap((owner) => decoratorsOf(ts, owner));
  const onlyMarks = ({ expression }: TS.Decorator): boolean =>
    !program.options.emitDecoratorMetadata &&
    apiNameOf(context, ts.isCallExpression(expression) ? expression.expression : expression) !== undefined;
  const isStaticCode = (member: TS.ClassElement): boolean => isStatic(ts, member) && !ts.isFunctionLike(member);
  if (node.members.some(isStaticCode) || !decorators.every(onlyMarks)) return [node];
  const computedNames = node.members.flatMap(({ name }) => (name && ts.isComputedPropertyName(name) ? name : []));
  return [...(node.heritageClauses ?? []), ...decorators, ...computedNames];
}
