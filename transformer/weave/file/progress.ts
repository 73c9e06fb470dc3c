// What a file tells the runtime of its loading, where an aspect imports a file that it advises.
import type * as TS from "typescript";
import type { ModuleId } from "../../model/types.js";
import type { WaitingAspect } from "../../plan/loading/loading.js";
import type { AspectAnnouncement } from "../../plan/plan.js";
import { hasModifier } from "../../syntax.js";
import type { FileScope } from "./file-scope.js";

/** `weaver$.loading("app/src/audit.ts#Audit", "app/src/logger.ts");` */
export function openingOf(scope: FileScope): TS.Statement[] {
  const { js, plan } = scope;
  if (!plan.progress) return [];
  const { own, waiting, fileKey } = plan.progress;
  const tell = (what: "loading" | "loadingAspect", ...keys: readonly string[]): TS.Statement =>
    js.do(scope.runtime(what, ...keys.map((key) => js.literal(key))));
  return [
    ...own.map(({ key, cycle }) => tell("loadingAspect", key, ...cycle)),
    ...waiting.map(({ key }) => tell("loading", key, fileKey)),
  ];
}

/** `weaver$.loaded("app/src/logger.ts", { "app/src/audit.ts#Audit": { require: () => require("./audit") } });` */
export function closingOf(scope: FileScope): TS.Statement[] {
  const { js, plan } = scope;
  const announcements = plan.announcedAspects
    .filter((aspect) => !aspect.binding && !followsDefaultExport(scope, aspect))
    .map((aspect) => announce(scope, aspect));
  if (!plan.progress?.waiting.length) return announcements;
  const { waiting, fileKey } = plan.progress;
  const loaders = waiting.map((aspect) =>
    js.factory.createPropertyAssignment(js.factory.createStringLiteral(aspect.key), loaderOf(scope, aspect)),
  );
  const byKey = js.factory.createObjectLiteralExpression(loaders, true);
  return [...announcements, js.do(scope.runtime("loaded", js.literal(fileKey), byKey))];
}

/** `{ import: () => import("./audit.js"), native: [import.meta.url, "./audit.js"] }` */
function loaderOf(scope: FileScope, { module, loader }: WaitingAspect): TS.Expression {
  const { ts, js, plan } = scope;
  const { factory } = js;
  const specifier = specifierOf(scope, module);
  const parts: Record<string, TS.Expression> = {};
  if (loader === "require") parts.require = js.arrow([], required(scope, specifier));
  if (loader === "import") {
    const keyword = factory.createToken(ts.SyntaxKind.ImportKeyword) as TS.ImportExpression;
    parts.import = js.arrow([], js.call(keyword, js.literal(specifier)));
    if (plan.imports[module]?.isNative) parts.native = js.array([locationOfFile(scope), js.literal(specifier)]);
  }
  return factory.createObjectLiteralExpression(
    Object.entries(parts).map(([name, value]) => factory.createPropertyAssignment(name, value)),
  );
}

function locationOfFile({ ts, js, plan }: FileScope): TS.Expression {
  if (plan.format === "require") return js.id("__filename");
  return js.member(js.factory.createMetaProperty(ts.SyntaxKind.ImportKeyword, js.id("meta")), "url");
}

/** Like any aspect that advises its own file, a nameless one must not wait for the end of it. */
function followsDefaultExport({ plan }: FileScope, { key, binding, exportName }: AspectAnnouncement): boolean {
  return !binding && exportName === "default" && Object.values(plan.aspects).some((link) => link.key === key);
}

export function withDefaultAnnounced(scope: FileScope, statements: readonly TS.Statement[]): readonly TS.Statement[] {
  const { ts, plan } = scope;
  const aspect = plan.announcedAspects.find((one) => followsDefaultExport(scope, one));
  if (!aspect) return statements;
  const index = statements.findIndex(
    (node) => ts.isExportAssignment(node) || hasModifier(ts, node, ts.SyntaxKind.DefaultKeyword),
  );
  const end = index < 0 ? statements.length : index + 1;
  return [...statements.slice(0, end), announce(scope, aspect), ...statements.slice(end)];
}

/** An aspect finds itself by importing its own file: an export need not have a local name. */
function announce(scope: FileScope, aspect: AspectAnnouncement): TS.Statement {
  const { js, plan } = scope;
  const path = aspect.exportName === undefined ? [] : [aspect.exportName];
  // Only now is `module.exports` what it will stay.
  const code =
    plan.format === "require"
      ? js.member(required(scope, specifierOf(scope, aspect.module)), ...path)
      : scope.aspectCode(aspect);
  return js.do(scope.runtime("announceAspect", js.literal(aspect.key), code));
}

/**
 * The compiler carries out `export = value` after all other statements, which is too late for the closing ones.
 *
 *     module.exports = value; export = module.exports;
 */
export function withExportsAssigned(
  { ts, js, plan }: FileScope,
  statements: readonly TS.Statement[],
): readonly TS.Statement[] {
  const assignment = plan.progress?.assignsExports ? statements.find(ts.isExportAssignment) : undefined;
  if (!assignment) return statements;
  const exported = (): TS.Expression => js.member(js.id("module"), "exports");
  return [
    ...statements.filter((node) => node !== assignment),
    ts.setTextRange(js.assign(exported(), assignment.expression), assignment),
    js.factory.createExportAssignment(undefined, true, exported()),
  ];
}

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
