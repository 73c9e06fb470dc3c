import type * as TS from "typescript";
import type { ModuleId } from "../../model/types.js";
import type { FileScope } from "./file-scope.js";

export function specifierOf({ plan }: FileScope, module: ModuleId): string {
  return plan.imports[module]?.specifier ?? module;
}

/** `require("./audit")` */
export function required({ js }: FileScope, specifier: string): TS.Expression {
  return js.call(js.id("require"), js.literal(specifier));
}

/** CommonJS gets a plain `require`: it needs no helper, and works in a file that has no import or export. */
export function importOf(scope: FileScope, specifier: string, name?: string): TS.Statement {
  const { js, plan } = scope;
  const { factory } = js;
  if (plan.format === "require") {
    return name === undefined ? js.do(required(scope, specifier)) : js.const(js.id(name), required(scope, specifier));
  }
  if (name === undefined) return factory.createImportDeclaration(undefined, undefined, js.literal(specifier));
  const clause = factory.createImportClause(undefined, undefined, factory.createNamespaceImport(js.id(name)));
  return factory.createImportDeclaration(undefined, clause, js.literal(specifier));
}
