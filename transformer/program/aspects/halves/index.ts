// Proves that around advice means the same when it runs in two halves, or says why not.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import type { Divisible, Division, Twin } from "../../../model/halves.js";
import { isProceedCall, isProceeding, isReturned, isWait } from "../../../proceed-syntax.js";
import { contains, decoratorsOf, forEachDescendant, hasModifier, rangeOf, userOf } from "../../../syntax.js";
import { splitDecorator } from "../../annotations/annotations.js";
import type { ProgramContext } from "../../context.js";
import { apiNameOf, pathOf } from "../../modules/packages.js";
import { isQuiet } from "../quiet.js";
import type * as Checked from "../../compiler-api/checker.js";
import { cutOf } from "./cut.js";
import { type AdviceCode, codeOf } from "./advice-code.js";
import { usesOfJoinPoint } from "./join-point-uses.js";
import { hasProceededAt, mayProceedTwice } from "./proceed-count.js";

export function divisionOf(context: ProgramContext, symbol: Checked.Symbol, takesJoinPoint: boolean): Division {
  const { ts } = context;
  const code = codeOf(context, symbol);
  if (!code) return { obstacle: "is no method or function whose code the build can read" };
  const { node, isOwn } = code;
  const first = takesJoinPoint ? node.parameters[0]?.name : undefined;
  if (first && !ts.isIdentifier(first)) return { obstacle: "takes its join point apart" };
  const jp = first?.text;
  const uses = usesOfJoinPoint(context, code, jp);
  const obstacle = uses.obstacle ?? obstacleIn(context, code, jp);
  if (obstacle !== undefined) return { obstacle };

  const inner = ownNodes(ts, node);
  const calls = inner.filter((one) => isProceedCall(ts, one, jp));
  const unfinished = calls.filter((call) => !isReturned(ts, call));
  const awaited = unfinished.filter((call) => isWait(ts, userOf(ts, call)));
  if (awaited.length > 0 && awaited.length < unfinished.length)
    return { obstacle: "waits for the result on only some of its paths" };
  const result = unfinished.length === 0 ? "returned" : awaited.length > 0 ? "awaited" : "used";
  if (!isOwn && (!node.asteriskToken || result === "used"))
    return { obstacle: "is in a package, where only 'yield jp.proceed()' can be paused" };

  const waits = inner.filter((one) => isWait(ts, one) && !isProceeding(ts, one, jp));
  const traits = {
    style: node.asteriskToken ? "generator" : hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword) ? "async" : "sync",
    result,
    waitsFirst: waits.some((wait) => !hasProceededAt(ts, wait, jp)),
    sharesArguments: uses.sharesArguments,
  } as const;
  const cut = waits.length === 0 ? cutOf(ts, node, jp, unfinished) : undefined;
  return { ...traits, twin: isOwn ? twinOf(context, code, traits, takesJoinPoint, cut) : undefined };
}

function twinOf(
  context: ProgramContext,
  { node, declaration, name }: AdviceCode,
  traits: Omit<Divisible, "twin">,
  takesJoinPoint: boolean,
  cut: number | undefined,
): Twin {
  const { style, result, waitsFirst, sharesArguments } = traits;
  return {
    file: pathOf(context, node.getSourceFile()),
    range: rangeOf(declaration),
    name,
    className: context.ts.isClassDeclaration(node.parent) ? node.parent.name?.text : undefined,
    takesJoinPoint,
    cut,
    isQuiet: cut !== undefined && isQuiet(context, node),
    form: [style, result, waitsFirst && "waits", sharesArguments && "shares"].filter(Boolean).join(" "),
  };
}

/** Those outside the functions that it makes. */
function ownNodes(ts: Compiler, node: TS.FunctionLikeDeclaration): TS.Node[] {
  const found: TS.Node[] = [];
  forEachDescendant(node, (inner) => (ts.isFunctionLike(inner) ? "skip" : void found.push(inner)));
  return found;
}

function obstacleIn(context: ProgramContext, { node, isOwn }: AdviceCode, jp: string | undefined): string | undefined {
  const { ts } = context;
  if (mayProceedTwice(ts, node, jp)) return "may proceed more than once";
  const isOurs = (decorator: TS.Decorator): boolean => !!apiNameOf(context, splitDecorator(context, decorator).callee);
  // The halves are registered before an experimental decorator runs, so the runtime sees if one has replaced the advice.
  const decorated = context.program.options.experimentalDecorators ? [node] : [node.parent, node];
  if (isOwn && !decorated.flatMap((one) => decoratorsOf(ts, one)).every(isOurs))
    return "has a decorator that may replace it";
  const unsupported = (inner: TS.Node): boolean =>
    (isOwn && inner.kind === ts.SyntaxKind.SuperKeyword) ||
    (ts.isIdentifier(inner) && ["arguments", "eval"].includes(inner.text)) ||
    (ts.isYieldExpression(inner) && !!inner.asteriskToken) ||
    (ts.isForOfStatement(inner) && !!inner.awaitModifier) ||
    (ts.isVariableDeclarationList(inner) && !/^(?:const|let|var)\b/.test(inner.getText()));
  return contains(node, unsupported) ? "uses super, arguments, eval, yield*, for await or using" : undefined;
}
