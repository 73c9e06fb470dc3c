// Where the project's code mentions a declaration.
import type * as TS from "typescript";
import { groupBy } from "../../group-by.js";
import { forEachDescendant } from "../../syntax.js";
import { type Context, perChecker } from "../context.js";
import { declarationAt, segmentsOf } from "./declarations.js";

const identifiersByText = perChecker(({ ts, build }, _: undefined) => {
  const found: TS.Identifier[] = [];
  for (const file of build.compiled) {
    forEachDescendant(file, (node) => {
      if (ts.isIdentifier(node)) found.push(node);
      return ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node) ? "skip" : undefined;
    });
  }
  return groupBy(found, ({ text }) => text);
});

export function identifiersNamed(context: Context, text: string): readonly TS.Identifier[] {
  return identifiersByText(context, undefined).get(text) ?? [];
}

/** The names that imports and exports give in place of the declared ones. */
const otherNames = perChecker((context, _: undefined) => {
  const { ts } = context;
  const renames = ({ parent }: TS.Identifier): boolean =>
    ts.isImportOrExportSpecifier(parent)
      ? parent.propertyName !== undefined
      : ts.isImportClause(parent) || ts.isImportEqualsDeclaration(parent);
  const names = [...identifiersByText(context, undefined).values()].flatMap((named) => named.filter(renames));
  return groupBy(names, (name) => declarationAt(context, name));
});

/** The expressions that stand for it: `Requires`, and `marks.Requires` as a whole. */
export function referencesTo(context: Context, declaration: TS.Declaration): TS.Expression[] {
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
