import type * as TS from "typescript";
import type { StaticJoinPoint, SignatureText } from "../../model/join-points.js";
import { qualifiedName, type Type } from "../../model/types.js";
import type { ProgramContext } from "../context.js";
import { typesAround } from "../types/declared-types.js";
import { Located, locationOf } from "./located.js";
import { nameText } from "../names.js";
import { scan } from "../scan.js";

export function handlersIn(context: ProgramContext, file: TS.SourceFile): StaticJoinPoint[] {
  return scan(context, file).handlers.map((clause) => new Handler(context, clause));
}

class Handler extends Located<TS.CatchClause> {
  readonly kind = "handler";

  protected anchor(): TS.Node {
    return this.node.getFirstToken() ?? this.node;
  }

  /** It is named after the function that it is in, which is what a log of swallowed errors needs. */
  signatureText(): SignatureText {
    const { context, node } = this;
    return {
      name: this.withinCode().find(({ modifiers }) => !modifiers.has("callback"))?.name ?? "catch",
      declaringType: qualifiedName(typesAround(context, node)[0]),
      parameterNames: [node.variableDeclaration ? nameText(context.ts, node.variableDeclaration.name) : "error"],
      parameterTypes: ["unknown"],
      returnType: "void",
      ...locationOf(context, node),
    };
  }

  targetType(): Type | undefined {
    return this.thisType();
  }
}
