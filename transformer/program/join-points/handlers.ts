// Where errors are caught: `catch` blocks, and the rejection handlers of promises.
import type * as TS from "typescript";
import { namedFunctionAround, type SignatureText, type StaticJoinPoint } from "../../model/join-points.js";
import { qualifiedName, type Type } from "../../model/types.js";
import { isMemberAccess, literalKey, unwrap } from "../../syntax.js";
import type * as Checked from "../compiler-api/checker.js";
import type { ProgramContext } from "../context.js";
import { nameText } from "../names.js";
import { scan } from "../scan.js";
import { typesAround } from "../types/declared-types.js";
import type { Call } from "./callees.js";
import { Located, locationOf } from "./located.js";

export function handlersIn(context: ProgramContext, file: TS.SourceFile): StaticJoinPoint[] {
  const { handlers, calls } = scan(context, file);
  return [
    ...handlers.map((clause) => new Handler(context, clause, clause.getFirstToken() ?? clause)),
    ...calls.flatMap((call) => rejectionHandlerOf(context, call) ?? []),
  ];
}

/** The `f` of `promise.catch(f)` and of `promise.then(g, f)`. Bluebird's `catch` takes filters before it. */
function rejectionHandlerOf(context: ProgramContext, call: Call): Handler | undefined {
  const { ts, checker } = context;
  const callee = unwrap(ts, call.expression);
  if (!ts.isCallExpression(call) || !isMemberAccess(ts, callee)) return undefined;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee.argumentExpression;
  const method = ts.isPropertyAccessExpression(callee) ? callee.name.text : literalKey(ts, name);
  const handler = method === "catch" ? call.arguments.at(-1) : method === "then" ? call.arguments[1] : undefined;
  if (!handler || call.arguments.some(ts.isSpreadElement) || isNothing(context, unwrap(ts, handler))) return undefined;
  return mayBeThenable(context, checker.getTypeAtLocation(callee.expression))
    ? new Handler(context, handler, name)
    : undefined;
}

function isNothing({ ts }: ProgramContext, value: TS.Expression): boolean {
  return value.kind === ts.SyntaxKind.NullKeyword || (ts.isIdentifier(value) && value.text === "undefined");
}

/** Other things have a `catch` too, such as the schemas of zod. */
function mayBeThenable(context: ProgramContext, type: Checked.Type): boolean {
  const { ts, checker } = context;
  if (type.isUnion()) return type.types.some((member) => mayBeThenable(context, member));
  return !!(type.flags & ts.TypeFlags.Any) || checker.getApparentType(type).getProperty("then") !== undefined;
}

class Handler extends Located<TS.CatchClause | TS.Expression> {
  readonly kind = "handler";

  constructor(
    context: ProgramContext,
    node: TS.CatchClause | TS.Expression,
    /** The keyword `catch`, or the name of the promise's method. */
    private readonly keyword: TS.Node,
  ) {
    super(context, node);
  }

  get isRejection(): boolean {
    return !this.context.ts.isCatchClause(this.node);
  }

  protected anchor(): TS.Node {
    return this.keyword;
  }

  /** It is named after the function that it is in, which is what a log of swallowed errors needs. */
  signatureText(): SignatureText {
    const { context, node } = this;
    const variable = context.ts.isCatchClause(node) ? node.variableDeclaration : undefined;
    return {
      name: namedFunctionAround(this)?.name ?? "catch",
      declaringType: qualifiedName(typesAround(context, node)[0]),
      parameterNames: [variable ? nameText(context.ts, variable.name) : "error"],
      parameterTypes: ["unknown"],
      returnType: "void",
      ...locationOf(context, this.keyword),
    };
  }

  targetType(): Type | undefined {
    return this.thisType();
  }
}
