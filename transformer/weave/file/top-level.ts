// What a woven file gains at its top level: imports, constants, and what it tells the runtime of its loading.
import type * as TS from "typescript";
import type { ModuleId } from "../../model/types.js";
import { directivesOf } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";
import { keepHeaderFirst } from "./header.js";
import { importOf, required, specifierOf } from "./module-imports.js";
import { preambleLength } from "./preamble.js";
import { closingOf, openingOf, withDefaultAnnounced, withExportsAssigned } from "./progress.js";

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
