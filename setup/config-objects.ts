// Follows what a config exports to the object literals that it may turn out to be.
import type * as TS from "typescript";
import type { ConfigFile } from "./config-file.js";

export interface ConfigObject {
  readonly file: ConfigFile;
  readonly object: TS.ObjectLiteralExpression;
}

/** The functions that give back the config that they are given. */
const DEFINES = /^(?:\w+\.)?define(?:Config|Project)$/;
/** Those that join the lists of several configs, so that a plugin counts in any one of them. */
const MERGES = /^(?:\w+\.)?merge(?:Config)?$/;
const MAX_DEPTH = 20;

/** Undefined if any way through the code leads to something else. Of merged configs, one that `prefers` is taken. */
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
