// Reads a tool's config, in JavaScript, TypeScript or JSON, without running it.
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import type { SourceText } from "../transformer/diagnostics/problem.js";
import { folderOf, isPath } from "../transformer/paths.js";
import type { ScriptContext } from "./script-context.js";

/** `vite.config.js`, `vite.config.ts` and so on. `extensions` are in the order in which the tool looks for them. */
export function configNames(stem: string, extensions: string): string[] {
  return extensions.split(" ").map((extension) => `${stem}.${extension}`);
}

/** A pattern that a config gives. Undefined if it is malformed. */
export function regExpOf(source: string): RegExp | undefined {
  try {
    return new RegExp(source);
  } catch {
    return undefined;
  }
}

export class ConfigFile {
  readonly ts: Compiler;
  readonly tree: TS.SourceFile;
  readonly isJson: boolean;

  constructor(
    readonly context: ScriptContext,
    readonly source: SourceText,
  ) {
    const { ts } = context;
    this.ts = ts;
    this.isJson = !/\.[cm]?[jt]sx?$/.test(source.fileName);
    const kind = this.isJson ? ts.ScriptKind.JSON : undefined;
    this.tree = ts.createSourceFile(source.fileName, source.text, ts.ScriptTarget.Latest, true, kind);
  }

  get name(): string {
    return this.context.shown(this.source.fileName);
  }

  /** The modules that it imports or requires. */
  get imports(): string[] {
    return this.all(this.ts.isStringLiteralLike).flatMap((text) => (this.#isSpecifier(text) ? text.text : []));
  }

  /** Whether it imports this module, itself or through other files of the project. */
  reaches(module: string, seen = new Set<string>()): boolean {
    if (seen.has(this.source.fileName)) return false;
    seen.add(this.source.fileName);
    return this.imports.some((specifier) => specifier === module || this.open(specifier)?.reaches(module, seen));
  }

  /** A file of the project that it imports. */
  open(specifier: string): ConfigFile | undefined {
    const stem = specifier.replace(/\.[cm]?js$/, "");
    const names = [specifier, ...[stem, `${stem}/index`].flatMap((name) => configNames(name, "ts mts cts js mjs cjs"))];
    const source = isPath(specifier) ? this.context.find(folderOf(this.source.fileName), names) : undefined;
    return source && new ConfigFile(this.context, source);
  }

  /** What it exports by default. Undefined unless that is said once, in a file that parses. */
  get exported(): TS.Expression | undefined {
    const { ts, tree } = this;
    if ((tree as { parseDiagnostics?: unknown[] }).parseDiagnostics?.length) return undefined;
    const [first] = tree.statements;
    if (this.isJson) return first && ts.isExpressionStatement(first) ? first.expression : undefined;
    const assigned = this.all(ts.isBinaryExpression).filter(({ left }) => /^module\.exports\b/.test(left.getText()));
    const exported = [...tree.statements.filter(ts.isExportAssignment), ...assigned];
    const [only] = exported.length === 1 ? exported : [];
    if (!only || ts.isExportAssignment(only)) return only?.expression;
    return only.left.getText() === "module.exports" ? only.right : undefined;
  }

  /** Without parentheses and types, and with a name replaced by the value that it has for good. */
  resolve(node: TS.Expression, seen: readonly TS.Node[] = []): TS.Expression {
    const { ts } = this;
    const isWrapped = ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node);
    const inner = isWrapped ? node.expression : ts.isIdentifier(node) ? this.#valueOf(node.text) : undefined;
    return inner && !seen.includes(inner) ? this.resolve(inner, [...seen, inner]) : node;
  }

  /** The module that a name, or a member of it, comes from. */
  moduleOf(node: TS.Expression): string | undefined {
    const { ts } = this;
    if (ts.isPropertyAccessExpression(node) || ts.isAwaitExpression(node)) return this.moduleOf(node.expression);
    if (ts.isCallExpression(node)) {
      const [first] = node.arguments;
      return first && ts.isStringLiteralLike(first) && this.#isSpecifier(first) ? first.text : undefined;
    }
    const declaration = ts.isIdentifier(node) ? this.#declarationOf(node.text) : undefined;
    const imported = ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
    if (imported) return (imported as TS.StringLiteral).text;
    const value = ts.findAncestor(declaration, ts.isVariableDeclaration)?.initializer;
    return value && value.end < node.pos ? this.moduleOf(value) : undefined;
  }

  /** The last member of that name, as it is the one that counts. */
  member(object: TS.ObjectLiteralExpression, key: string): TS.ObjectLiteralElementLike | undefined {
    return object.properties.findLast(({ name }) => name && "text" in name && name.text === key);
  }

  valueAt(object: TS.ObjectLiteralExpression, key: string): TS.Expression | undefined {
    const { ts } = this;
    const member = this.member(object, key);
    if (member && ts.isShorthandPropertyAssignment(member)) return this.resolve(member.name);
    return member && ts.isPropertyAssignment(member) ? this.resolve(member.initializer) : undefined;
  }

  /** Whether a spread may give this key another value than the object's own members do. */
  mayOverride(object: TS.ObjectLiteralExpression, key: string): boolean {
    const after = this.member(object, key)?.end ?? 0;
    return object.properties.some((member) => this.ts.isSpreadAssignment(member) && member.pos >= after);
  }

  all<T extends TS.Node>(test: (node: TS.Node) => node is T, within: TS.Node = this.tree): T[] {
    const found: T[] = [];
    const visit = (node: TS.Node): void => {
      if (test(node)) found.push(node);
      node.forEachChild(visit);
    };
    visit(within);
    return found;
  }

  #isSpecifier({ parent }: TS.Node): boolean {
    const { ts } = this;
    if (ts.isImportDeclaration(parent)) return !parent.importClause?.isTypeOnly;
    if (ts.isExportDeclaration(parent) || ts.isExternalModuleReference(parent)) return true;
    return ts.isCallExpression(parent) && ["require", "import"].includes(parent.expression.getText());
  }

  /** Undefined where the file declares that name more than once. */
  #declarationOf(name: string): TS.Node | undefined {
    const { ts } = this;
    const kinds = [ts.isVariableDeclaration, ts.isBindingElement, ts.isParameter, ts.isFunctionDeclaration];
    const tests = [...kinds, ts.isImportClause, ts.isImportSpecifier, ts.isNamespaceImport];
    const declares = (node: TS.Node): boolean =>
      (node.parent as TS.NamedDeclaration).name === node && tests.some((test) => test(node.parent));
    const names = this.all(ts.isIdentifier).filter((node) => node.text === name && declares(node));
    return names.length === 1 ? names[0]?.parent : undefined;
  }

  /** Undefined where the variable, or a member of it, is assigned to later. */
  #valueOf(name: string): TS.Expression | undefined {
    const { ts } = this;
    const declaration = this.#declarationOf(name);
    const isAssigned = this.all(ts.isBinaryExpression).some(
      ({ left, operatorToken }) =>
        operatorToken.kind === ts.SyntaxKind.EqualsToken && left.getText().split(/[.[]/)[0] === name,
    );
    return declaration && ts.isVariableDeclaration(declaration) && !isAssigned ? declaration.initializer : undefined;
  }
}

export interface ConfigObject {
  readonly file: ConfigFile;
  readonly object: TS.ObjectLiteralExpression;
}

/** The functions that give back the config that they are given. */
const DEFINES = /^(?:\w+\.)?define(?:Workers)?(?:Config|Project)$/;
/** Those that join the lists of several configs, so that a plugin counts in any one of them. */
const MERGES = /^(?:\w+\.)?merge(?:Config)?$/;
const MAX_DEPTH = 20;

/**
 * The object literals that an expression may turn out to be. Undefined if any way through the code leads to something
 * else. Of merged configs, one that `prefers` is taken.
 */
export function objectsOf(
  file: ConfigFile,
  start: TS.Expression | undefined,
  prefers: (found: ConfigObject) => boolean = () => true,
  depth = 0,
): ConfigObject[] | undefined {
  if (!start || depth > MAX_DEPTH) return undefined;
  const { ts } = file;
  const node = file.resolve(start);
  const follow = (next: TS.Expression | undefined, within = file): ConfigObject[] | undefined =>
    objectsOf(within, next, prefers, depth + 1);
  const followAll = (ways: readonly (TS.Expression | undefined)[]): ConfigObject[] | undefined => {
    const found = ways.map((way) => follow(way));
    return found.length > 0 && found.every((objects) => objects !== undefined) ? found.flat() : undefined;
  };

  if (ts.isObjectLiteralExpression(node)) return [{ file, object: node }];
  if (ts.isArrayLiteralExpression(node)) return followAll(node.elements);
  if (ts.isConditionalExpression(node)) return followAll([node.whenTrue, node.whenFalse]);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return followAll(resultsOf(file, node));
  if (ts.isCallExpression(node) && DEFINES.test(node.expression.getText())) return follow(node.arguments[0]);
  if (ts.isCallExpression(node) && node.expression.getText().endsWith(".map")) return follow(node.arguments[0]);
  if (ts.isCallExpression(node) && MERGES.test(node.expression.getText())) {
    const parts = node.arguments.map((part) => follow(part));
    return parts.find((objects) => objects?.every(prefers)) ?? parts.find(Boolean);
  }
  const imported = isDefaultImport(file, node) ? file.open(file.moduleOf(node) ?? "") : undefined;
  return imported && follow(imported.exported, imported);
}

function resultsOf(
  file: ConfigFile,
  { body }: TS.ArrowFunction | TS.FunctionExpression,
): (TS.Expression | undefined)[] {
  const { ts } = file;
  if (!ts.isBlock(body)) return [body];
  return file
    .all(ts.isReturnStatement, body)
    .filter((statement) => ts.findAncestor(statement, ts.isFunctionLike) === body.parent)
    .map(({ expression }) => expression);
}

/** Or a whole CommonJS module. */
function isDefaultImport(file: ConfigFile, node: TS.Expression): boolean {
  const { ts } = file;
  return ts.isCallExpression(node) || file.all(ts.isImportClause).some(({ name }) => name?.text === node.getText());
}
