// Insertions into a config file, in the file's own style: its quotes, semicolons, indentation and line ends.
import type * as TS from "typescript";
import type { SourceText } from "../transformer/diagnostics/problem.js";
import type { ConfigFile } from "./config-file.js";
import { indentAt, indentUnitOf, newLineOf } from "./json.js";
import { type Splice, spliced } from "./pending-edits.js";

/** Imports a module's default export, or one of its named ones, as `wanted` or a like name that is free. */
export function importOf(
  file: ConfigFile,
  module: string,
  wanted: string,
  isNamed = false,
): { name: string; splice: Splice } {
  const { ts, tree, source } = file;
  const taken = new Set(file.all(ts.isIdentifier).map(({ text }) => text));
  let name = wanted;
  for (let attempt = 2; taken.has(name); attempt++) name = `${wanted}${attempt}`;

  const named = name === wanted ? name : `${wanted}${usesImports(file) ? " as" : ":"} ${name}`;
  const line = importLine(file, module, isNamed ? `{ ${named} }` : name);
  const newLine = newLineOf(source.text);

  const isHead = (one: TS.Statement): boolean =>
    ts.isImportDeclaration(one) || /^["']use |^(?:const|let|var) [^=]+= require\(/.test(one.getText());
  const bodyIndex = tree.statements.findIndex((one) => !isHead(one));
  const last = tree.statements[bodyIndex - 1];
  if (!last) return { name, splice: { start: startOfCode(file), text: line + newLine + newLine } };
  const start = ts.getTrailingCommentRanges(source.text, last.end)?.at(-1)?.end ?? last.end;
  return { name, splice: { start, text: newLine + line } };
}

export function importLine(file: ConfigFile, module: string, binding: string): string {
  const specifier = literal(file, module);
  const statement = usesImports(file)
    ? `import ${binding} from ${specifier}`
    : `const ${binding} = require(${specifier})`;
  return statement + (file.tree.statements.some((one) => one.getText().endsWith(";")) ? ";" : "");
}

function usesImports({ ts, tree, source }: ConfigFile): boolean {
  return ts.isExternalModule(tree) && !source.fileName.endsWith(".cjs");
}

/** Below what speaks of the whole file, as `// @ts-check` does, and above the JSDoc of the first statement. */
function startOfCode({ tree }: ConfigFile): number {
  return tree.statements[0]?.getStart(tree, true) ?? 0;
}

/** Makes this the first item of a list, or the first member of an object. */
export function prepend(
  { source: { text } }: ConfigFile,
  container: TS.ArrayLiteralExpression | TS.ObjectLiteralExpression,
  item: string,
): Splice {
  const isList = "elements" in container;
  const [first] = isList ? container.elements : container.properties;
  const start = container.getStart() + 1;
  const gap = text.slice(start, first?.getStart() ?? container.end - 1);
  const restOfLine = /^[ \t]*(?:\/\/.*)?(?=\r?\n)/.exec(gap)?.[0];
  if (restOfLine !== undefined) {
    const indent = first ? indentAt(text, first.getStart()) : indentAt(text, start - 1) + indentUnitOf(text);
    return { start: start + restOfLine.length, text: `${newLineOf(text)}${indent}${item},` };
  }
  if (first) return { start: first.getStart(), text: `${item}, ` };
  return { start, text: isList ? item : ` ${item} ` };
}

export function literal({ ts, tree, isJson }: ConfigFile, value: string): string {
  const json = JSON.stringify(value);
  const first = (node: TS.Node): TS.Node | undefined => (ts.isStringLiteral(node) ? node : node.forEachChild(first));
  return !isJson && first(tree)?.getText().startsWith("'") ? `'${json.slice(1, -1)}'` : json;
}

/** Whether the config is what a function of this module gives, passed on by any number of others. */
export function isWrappedBy(file: ConfigFile, module: string): boolean {
  const values = new Set(file.exported && [file.resolve(file.exported)]);
  for (const value of values) {
    if (!file.ts.isCallExpression(value)) return false;
    if (file.moduleOf(value.expression) === module) return true;
    if (value.arguments[0]) values.add(file.resolve(value.arguments[0]));
  }
  return false;
}

/** `export default withAspects(config)`. `isNamed` tells how the module exports that function. */
export function wrapped(file: ConfigFile, module: string, isNamed = false): SourceText | undefined {
  const { exported } = file;
  if (!exported || file.isJson) return undefined;
  const { name, splice } = importOf(file, module, "withAspects", isNamed);
  const call = [
    { start: exported.getStart(), text: `${name}(` },
    { start: exported.end, text: ")" },
  ];
  return spliced(file.source, [splice, ...call]);
}
