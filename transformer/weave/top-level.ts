// What a woven file gains at its top level: imports, constants, and what it tells the runtime of its loading.
import type * as TS from "typescript";
import type { ModuleId } from "../model/types.js";
import type { AspectAnnouncement } from "../plan/plan.js";
import { directivesOf } from "../syntax.js";
import type { FileScope } from "./file-scope.js";

const RUNTIME = "aspect-weaver/runtime";

export function completeTopLevel(scope: FileScope, statements: readonly TS.Statement[]): TS.Statement[] {
  const { ts, js, plan } = scope;
  const opening = plan.loadedBy.map(({ key }) => js.do(scope.runtime("loading", js.literal(key))));
  const closing = [
    ...plan.announcedAspects.filter(({ binding }) => !binding).map((aspect) => announceAspect(scope, aspect)),
    ...plan.loadedBy.map(({ key, module }) =>
      js.do(scope.runtime("loaded", js.literal(key), ...(module ? [js.arrow([], loadLater(scope, module))] : []))),
    ),
  ];
  const imports = [
    ...[...new Set(plan.preloads)]
      .filter((module) => !scope.moduleNames.has(module))
      .map((module) => importOf(scope, specifierOf(scope, module))),
    ...[...scope.moduleNames].map(([module, name]) => importOf(scope, specifierOf(scope, module), name)),
  ];
  const start = directivesOf(ts, statements).length;
  const end = start + importsToKeepFirst(scope, statements.slice(start));
  return [
    ...statements.slice(0, start),
    ...(scope.runtimeName ? [importOf(scope, RUNTIME, scope.runtimeName)] : []),
    ...opening,
    ...statements.slice(start, end),
    ...imports,
    ...constantsOf(scope),
    ...scope.declarations,
    ...statements.slice(end),
    ...closing,
  ];
}

/** Aspects load after the file's own imports, so that polyfills and configuration still come first. */
function importsToKeepFirst({ ts, plan }: FileScope, statements: readonly TS.Statement[]): number {
  const staysFirst = (node: TS.Statement): boolean => {
    if (plan.reenteredAt !== undefined && node.pos >= plan.reenteredAt) return false;
    if (ts.isVariableStatement(node))
      return node.declarationList.declarations.every(({ initializer }) => !initializer || isRequire(initializer));
    if (ts.isExpressionStatement(node)) return isRequire(node.expression);
    return (
      ts.isImportDeclaration(node) ||
      ts.isImportEqualsDeclaration(node) ||
      (ts.isExportDeclaration(node) && !!node.moduleSpecifier)
    );
  };
  const isRequire = (node: TS.Expression): boolean =>
    ts.isCallExpression(node) &&
    ts.isIdentifier(node.expression) &&
    node.expression.text === "require" &&
    node.arguments.every(ts.isStringLiteralLike);
  const count = statements.findIndex((node) => !staysFirst(node));
  return count < 0 ? statements.length : count;
}

function specifierOf({ plan }: FileScope, module: ModuleId): string {
  return plan.imports[module]?.specifier ?? module;
}

/** CommonJS gets a plain `require`: it needs no helper, and works in a file that has no import or export. */
function importOf({ js, plan }: FileScope, specifier: string, name?: string): TS.Statement {
  const { factory } = js;
  if (plan.format === "require") {
    const required = js.call(js.id("require"), js.literal(specifier));
    return name === undefined ? js.do(required) : js.const(js.id(name), required);
  }
  const clause =
    name === undefined
      ? undefined
      : factory.createImportClause(undefined, undefined, factory.createNamespaceImport(js.id(name)));
  return factory.createImportDeclaration(undefined, clause, js.literal(specifier));
}

function loadLater(scope: FileScope, module: ModuleId): TS.Expression {
  const { ts, js, plan } = scope;
  const load =
    plan.format === "require"
      ? js.id("require")
      : (js.factory.createToken(ts.SyntaxKind.ImportKeyword) as TS.ImportExpression);
  return js.call(load, js.literal(specifierOf(scope, module)));
}

/**
 * Constants, which V8 can fold. Where a hoisted function may be called first, they are set by a hoisted function too.
 *
 *     var linked$, Audit$; function link$() { Audit$ = ...; linked$ = true; } linked$ || link$();
 */
function constantsOf(scope: FileScope): TS.Statement[] {
  const { js, constants, plan } = scope;
  if (plan.reenteredAt === undefined) return constants.map(({ name, value }) => js.const(js.id(name), value));
  const all = [...constants, { name: scope.local("linked").text, value: js.literal(true) }];
  const link = js.function(
    scope.local("link"),
    [],
    all.map(({ name, value }) => js.assign(js.id(name), value)),
  );
  return [...all.map(({ name }) => js.var(js.id(name))), link, scope.linkOnce()];
}

/** At the end of its file, an aspect finds itself by importing that file: an export need not have a local name. */
function announceAspect(scope: FileScope, aspect: AspectAnnouncement): TS.Statement {
  return scope.js.do(scope.runtime("announceAspect", scope.js.literal(aspect.key), scope.aspectCode(aspect)));
}
