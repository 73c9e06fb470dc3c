// Aspects load after the file's own imports, so that polyfills and configuration still come first.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { contains, moduleSpecifierOf } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";

/** How many statements run before the aspects load: up to the last import that no woven code can run ahead of. */
export function preambleLength({ ts, plan }: FileScope, statements: readonly TS.Statement[]): number {
  const hoisted = new Set(statements.filter(ts.isFunctionDeclaration).map(({ name }) => name?.text));
  const mayRunWovenCode = (node: TS.Node): boolean =>
    ts.isFunctionLike(node) || (ts.isIdentifier(node) && hoisted.has(node.text));
  // An ES module cannot load its aspects on demand, when it is re-entered.
  const limit = plan.format === "import" ? (plan.reenteredAt ?? Infinity) : Infinity;

  const canStayAhead = (node: TS.Statement): boolean => {
    if (isImport(ts, node)) return ts.getOriginalNode(node).pos < limit;
    if (ts.isFunctionDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
      return true;
    const isUnwoven = node.pos >= 0 && ts.getOriginalNode(node) === node;
    return isUnwoven && !contains(node, mayRunWovenCode);
  };
  const end = statements.findIndex((node) => !canStayAhead(node));
  return (
    statements.slice(0, end < 0 ? undefined : end).findLastIndex((node) => isImport(ts, node) || requires(ts, node)) + 1
  );
}

export function isImport(ts: Compiler, node: TS.Statement): boolean {
  return moduleSpecifierOf(ts, node) !== undefined;
}

function requires(ts: Compiler, statement: TS.Statement): boolean {
  const isRequire = (node: TS.Node): boolean =>
    ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "require";
  return contains(statement, isRequire, ts.isFunctionLike);
}
