// What a woven file gains at its top level: imports, constants, and what it tells the runtime of its loading.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { ModuleId } from "../../model/types.js";
import { contains, directivesOf, moduleSpecifierOf, rangeOf } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";
import {
  closingOf,
  importOf,
  openingOf,
  required,
  specifierOf,
  withDefaultAnnounced,
  withExportsAssigned,
} from "./progress.js";

export function completeTopLevel(scope: FileScope, woven: readonly TS.Statement[]): TS.Statement[] {
  const statements = withExportsAssigned(scope, withDefaultAnnounced(scope, woven));
  const [opening, closing] = [openingOf(scope), closingOf(scope)];
  const start = directivesOf(scope.ts, statements).length;
  const end = start + preambleLength(scope, statements.slice(start));
  const completed = [
    ...statements.slice(0, start),
    ...(scope.runtimeName ? [importOf(scope, scope.plan.runtime, scope.runtimeName)] : []),
    ...opening,
    ...statements.slice(start, end),
    ...(scope.plan.reenteredAt === undefined ? linkInPlace(scope) : linkOnDemand(scope)),
    ...scope.declarations,
    ...statements.slice(end),
    ...closing,
  ];
  keepHeaderFirst(scope.ts, statements[0], completed[0]);
  return completed;
}

/** The modules to import, each with the name that the woven code knows it by, if any. */
function modulesOf({ plan, moduleNames, runtimeName }: FileScope): [ModuleId, string | undefined][] {
  const isImported = (module: ModuleId): boolean => (module === plan.runtime ? !!runtimeName : moduleNames.has(module));
  const preloads = plan.preloads.filter((module) => !isImported(module));
  return [...preloads.map((module): [ModuleId, undefined] => [module, undefined]), ...moduleNames];
}

function importsOf(scope: FileScope): TS.Statement[] {
  return modulesOf(scope).map(([module, name]) => importOf(scope, specifierOf(scope, module), name));
}

/** Constants, which V8 can fold. */
function linkInPlace(scope: FileScope): TS.Statement[] {
  const { js, constants } = scope;
  return [...importsOf(scope), ...constants.map(({ name, value }) => js.const(js.id(name), value))];
}

/**
 * Where a hoisted function may be called first, a hoisted function sets the constants. In CommonJS it loads the
 * aspects too, so that they come no sooner than they are needed.
 *
 *     var Audit$; var linked$; function link$() { Audit$ = ...; linked$ = true; } linked$ || link$();
 */
function linkOnDemand(scope: FileScope): TS.Statement[] {
  const { js, plan } = scope;
  const isCommonJs = plan.format === "require";
  const modules = (isCommonJs ? modulesOf(scope) : []).map(([module, name]) => ({
    name,
    value: required(scope, specifierOf(scope, module)),
  }));
  const steps = [...modules, ...scope.constants, { name: scope.local("linked").text, value: js.literal(true) }];
  const body = steps.map(({ name, value }) => (name === undefined ? js.do(value) : js.assign(js.id(name), value)));
  return [
    ...(isCommonJs ? [] : importsOf(scope)),
    ...steps.flatMap(({ name }) => (name === undefined ? [] : js.var(js.id(name)))),
    js.function(scope.local("link"), [], body),
    scope.linkOnce(),
  ];
}

// Aspects load after the file's own imports, so that polyfills and configuration still come first.

/** How many statements run before the aspects load: up to the last import that no woven code can run ahead of. */
function preambleLength({ ts, plan }: FileScope, statements: readonly TS.Statement[]): number {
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

const LEGAL_NOTICE = /^\/[*/]!|@license|@preserve|copyright/i;

/**
 * Moves the comments at the top of a file from the statement that was first to the one that now is, unless they speak
 * of their statement. Those that a blank line sets apart, the compiler keeps first by itself.
 */
function keepHeaderFirst(ts: Compiler, was: TS.Statement | undefined, now: TS.Statement | undefined): void {
  const file = was && (ts.getOriginalNode(was).getSourceFile() as TS.SourceFile | undefined);
  if (!file || !now || was === now || was.pos !== 0) return;
  const comments = (ts.getLeadingCommentRanges(file.text, 0) ?? []).map(({ pos, end }) => file.text.slice(pos, end));
  if (comments.length === 0 || !(isImport(ts, was) || comments.every((text) => LEGAL_NOTICE.test(text)))) return;
  ts.setEmitFlags(ts.setCommentRange(now, rangeOf(was)), ts.EmitFlags.NoTrailingComments);
  ts.setEmitFlags(was, ts.EmitFlags.NoLeadingComments);
}
