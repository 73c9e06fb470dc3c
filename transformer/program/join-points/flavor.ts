import type * as TS from "typescript";
import { type Flavor, isGenerator } from "../../model/join-points.js";
import { isGlobal, type Type, UNKNOWN } from "../../model/types.js";
import { hasModifier } from "../../syntax.js";
import type { Context } from "../context.js";
import { describeType, origins } from "../types/types.js";

/** What the `async` and `*` on a function say, if it has either. */
export function declaredFlavor({ ts }: Context, node: TS.Node): Flavor | undefined {
  const isAsync = hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
  if ((node as TS.FunctionLikeDeclaration).asteriskToken) return isAsync ? "asyncGenerator" : "generator";
  return isAsync ? "async" : undefined;
}

/** Whether a value of this type is a promise: never, always, or as only the running program can tell. */
export function flavorOfType(type: Type): "sync" | "open" | "promise" {
  switch (type.kind) {
    case "primitive":
      return "sync";
    case "open":
      return type.constraint && flavorOfType(type.constraint) !== "open" ? constrainedFlavor(type.constraint) : "open";
    case "union": {
      const [first = "sync", ...others] = new Set(type.members.map(flavorOfType));
      return others.length === 0 ? first : "open";
    }
    case "intersection": {
      const flavors = type.members.map(flavorOfType);
      return flavors.includes("promise") ? "promise" : flavors.includes("open") ? "open" : "sync";
    }
    case "declared":
      if ([type.declaration, ...type.declaration.supertypes()].some((base) => isGlobal(base, "Promise")))
        return "promise";
      return isGlobal(type.declaration, "Object") || hasThen(type) ? "open" : "sync";
    case "anonymous":
      return type.form === "empty" || hasThen(type) ? "open" : "sync";
  }
}

function constrainedFlavor(constraint: Type): "sync" | "open" | "promise" {
  return constraint.kind === "anonymous" && constraint.form === "object" ? "open" : flavorOfType(constraint);
}

function hasThen(type: Type): boolean {
  const origin = origins.get(type);
  if (!origin) return false;
  const { ts, checker } = origin.context;
  const present = checker.getNonNullableType(origin.type);
  // Whatever its type arguments are, an instance has the members of its class.
  const isInstance = present.flags & ts.TypeFlags.Object && (present.objectFlags ?? 0) & ts.ObjectFlags.Reference;
  return ((isInstance && present.target) || present).getProperty("then") !== undefined;
}

/** The value that a function of this flavor and return type settles with. */
export function settledType(context: Context, flavor: Flavor, returned: Type): Type {
  if (isGenerator(flavor)) {
    return (returned.kind === "declared" && returned.typeArguments()[1]) || UNKNOWN;
  }
  const members = returned.kind === "union" ? returned.members : [returned];
  if (flavor !== "async" && !members.some((member) => flavorOfType(member) === "promise")) {
    // Either a native promise or a lazy thenable may stand behind `PromiseLike`.
    return flavor === "open" &&
      members.some((member) => member.kind === "declared" && isGlobal(member.declaration, "PromiseLike"))
      ? UNKNOWN
      : returned;
  }
  const origin = origins.get(returned);
  const awaited = origin && context.checker.getAwaitedType(origin.type);
  return awaited ? describeType(context, awaited) : UNKNOWN;
}
