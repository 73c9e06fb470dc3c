import type * as TS from "typescript";
import type { StaticJoinPoint, SignatureText, Whereabouts } from "../../model/join-points.js";
import type { Range, Type } from "../../model/types.js";
import { rangeOf, unwrap, userOf } from "../../syntax.js";
import { type Call, type Callee, calleeOf } from "./callees.js";
import { type ProgramContext, perChecker } from "../context.js";
import { typesAround } from "../types/declared-types.js";
import { Located, signatureTextOf } from "./located.js";
import { apiNameOf, pathOf } from "../modules/packages.js";
import { scan } from "../scan.js";

export function callsIn(
  context: ProgramContext,
  file: TS.SourceFile,
  isWanted: (where: Whereabouts) => boolean,
): StaticJoinPoint[] {
  const assertions = new Set(assertionCalls(context, file));
  return scan(context, file)
    .calls.filter((call) => !isLeftAlone(context, call) && !assertions.has(call))
    .filter((call) => isWanted({ file: pathOf(context, file), within: () => typesAround(context, call) }))
    .flatMap((call) => callSiteOf(context, call) ?? []);
}

const callSiteOf = perChecker((context, call: Call): StaticJoinPoint | undefined => {
  const callee = calleeOf(context, call);
  return callee && new CallSite(context, call, callee);
});

/** These work, or are found by the compiler and by bundlers, only as they are written. */
function isLeftAlone({ ts }: ProgramContext, call: Call): boolean {
  const callee = unwrap(ts, call.expression);
  if (callee.kind === ts.SyntaxKind.SuperKeyword || callee.kind === ts.SyntaxKind.ImportKeyword) return true;
  const first = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
  const isLoader = ts.isMetaProperty(first) || (ts.isIdentifier(first) && first.text === "require");
  return isLoader || (ts.isIdentifier(callee) && callee.text === "eval") || ts.isDecorator(userOf(ts, call));
}

function assertionCalls(context: ProgramContext, file: TS.SourceFile): Call[] {
  if (!file.text.includes("assertWoven")) return [];
  return scan(context, file).calls.filter(
    (call) => !call.arguments?.length && apiNameOf(context, call.expression) === "assertWoven",
  );
}

export function assertionsIn(context: ProgramContext, file: TS.SourceFile): Range[] {
  return assertionCalls(context, file).map(rangeOf);
}

class CallSite extends Located<Call> {
  readonly kind = "call";

  constructor(
    context: ProgramContext,
    call: Call,
    readonly member: Callee,
  ) {
    super(context, call);
  }

  get argumentCount(): number | undefined {
    const { arguments: args = [] } = this.node;
    return args.some(this.context.ts.isSpreadElement) ? undefined : args.length;
  }

  protected anchor(): TS.Node {
    const { ts } = this.context;
    if (ts.isNewExpression(this.node)) return this.node;
    const callee = this.node.expression;
    return ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  }

  signatureText(): SignatureText {
    return signatureTextOf(this.context, this.member, this.anchor());
  }

  targetType(): Type | undefined {
    return this.member.receiverType;
  }
}
