// Where the project's code mentions a declaration.
import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import { forEachDescendant } from "../../syntax.js";
import { declarationAt } from "../constants.js";
import { type ProgramContext, perChecker } from "../context.js";
import { segmentsOf } from "./declarations.js";

const identifiersIn = perChecker(({ ts }, file: TS.SourceFile) => {
  const found: TS.Identifier[] = [];
  forEachDescendant(file, (node) => {
    if (ts.isIdentifier(node)) found.push(node);
    return ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node) ? "skip" : undefined;
  });
  return groupBy(found, ({ text }) => text);
});

export const identifiersNamed = perChecker((context, text: string): readonly TS.Identifier[] =>
  [...context.build.compiled]
    .filter((file) => file.text.includes(text) || file.text.includes("\\u"))
    .flatMap((file) => identifiersIn(context, file).get(text) ?? []),
);

/** The names that imports and exports give in place of the declared ones. */
const otherNames = perChecker((context, _: undefined) => {
  const { ts } = context;
  const mayRename = (node: TS.Node): boolean =>
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isModuleDeclaration(node);
  const renames = ({ parent }: TS.Identifier): boolean =>
    ts.isImportOrExportSpecifier(parent)
      ? parent.propertyName !== undefined
      : ts.isImportClause(parent) || ts.isImportEqualsDeclaration(parent);
  const names: TS.Identifier[] = [];
  for (const statement of [...context.build.compiled].flatMap(({ statements }) => statements))
    if (mayRename(statement))
      forEachDescendant(statement, (node) => void (ts.isIdentifier(node) && renames(node) && names.push(node)));
  return groupBy(names, (name) => declarationAt(context, name));
});

/** The expressions that stand for it: `Requires`, and `marks.Requires` as a whole. */
export function referencesTo(context: ProgramContext, declaration: TS.Declaration): TS.Expression[] {
  const { ts } = context;
  const renamed = otherNames(context, undefined).get(declaration) ?? [];
  const names = new Set([...segmentsOf(context, declaration).slice(-1), ...renamed.map(({ text }) => text)]);
  return [...names]
    .flatMap((name) => identifiersNamed(context, name))
    .flatMap((name): TS.Expression | [] => {
      const { parent } = name;
      if (ts.isPropertyAccessExpression(parent)) return parent.name === name ? parent : name;
      const { name: declared, propertyName } = parent as Partial<TS.ImportSpecifier>;
      const isDeclaring = (declared === name || propertyName === name) && !ts.isShorthandPropertyAssignment(parent);
      return isDeclaring || ts.isQualifiedName(parent) ? [] : name;
    })
    .filter((reference) => declarationAt(context, reference) === declaration);
}
