import type { LiteralProperty } from "../../model/types.js";
import type { Context } from "../context.js";
import type * as Checked from "../compiler-api/checker.js";

/** A type can hold itself. */
const MAX_DEPTH = 4;

/** `code`, of `{ code: "ENOENT" | "EACCES" }`, and `response.status`, of `{ response: { status: 404 } }`. */
export function literalProperties(
  context: Context,
  owner: Checked.Type,
  outer: readonly string[] = [],
): LiteralProperty[] {
  const { ts, checker } = context;
  const required = checker
    .getNonNullableType(owner)
    .getProperties()
    .filter(({ flags, name }) => !(flags & ts.SymbolFlags.Optional) && !name.startsWith("__@"));
  return required.flatMap((property) => {
    const [type, path] = [checker.getTypeOfSymbol(property), [...outer, property.name]];
    const values = (type.isUnion() ? type.types : [type]).map((member) => literalValue(context, member));
    if (values.every((value) => value !== undefined)) return type.flags & ts.TypeFlags.Boolean ? [] : { path, values };
    const isInline = (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.TypeLiteral;
    return isInline && path.length < MAX_DEPTH ? literalProperties(context, type, path) : [];
  });
}

/** Undefined for a type that is no literal. */
export function literalValue({ ts, checker }: Context, type: Checked.Type): string | number | boolean | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return type.value;
  return type.flags & ts.TypeFlags.BooleanLiteral ? checker.typeToString(type) === "true" : undefined;
}
