import type * as TS from "typescript";
import { boundNames, contains, statementsUpToSuper } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";

/** Advice covers what follows `super(...)`. That call stays at the top level, where the compiler puts fields after it. */
export function splitAtSuper(
  scope: FileScope,
  statements: readonly TS.Statement[],
): { lead: readonly TS.Statement[]; covered: readonly TS.Statement[] } {
  const { ts } = scope;
  const count = statementsUpToSuper(ts, statements);
  const [lead, covered] = [statements.slice(0, count), statements.slice(count)];
  const later = new Set(count > 0 ? covered.flatMap((statement) => declaredNames(scope, statement)) : []);
  const looksAhead =
    later.size > 0 &&
    lead.some((statement) => contains(statement, (node) => ts.isIdentifier(node) && later.has(node.text)));
  if (!looksAhead) return { lead, covered };
  // As in `super(() => limit); const limit = 1;`. The covered part may become a block, so its names must outlive one.
  return {
    lead: [...lead, ...covered.filter(ts.isFunctionDeclaration)],
    covered: covered
      .filter((statement) => !ts.isFunctionDeclaration(statement))
      .map((statement) => asVar(scope, statement)),
  };
}

function declaredNames({ ts }: FileScope, statement: TS.Statement): string[] {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(ts, name));
  return (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) && statement.name
    ? [statement.name.text]
    : [];
}

function asVar({ ts, js }: FileScope, statement: TS.Statement): TS.Statement {
  const { factory } = js;
  if (ts.isClassDeclaration(statement) && statement.name) {
    const { modifiers, name, typeParameters, heritageClauses, members } = statement;
    return js.var(
      js.id(name.text),
      ts.setOriginalNode(
        factory.createClassExpression(modifiers, name, typeParameters, heritageClauses, members),
        statement,
      ),
    );
  }
  const kind = ts.isVariableStatement(statement) ? statement.declarationList.flags & ts.NodeFlags.BlockScoped : 0;
  if (!ts.isVariableStatement(statement) || (kind !== ts.NodeFlags.Let && kind !== ts.NodeFlags.Const))
    return statement;
  return factory.updateVariableStatement(
    statement,
    statement.modifiers,
    factory.createVariableDeclarationList(statement.declarationList.declarations),
  );
}
