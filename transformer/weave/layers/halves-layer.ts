// Around advice as two halves, with the inner layers between them.
import type * as TS from "typescript";
import { canAwait, isGenerator } from "../../model/join-points.js";
import type { HalvedCall } from "../../plan/plan.js";
import { runsIf } from "./advice-call.js";
import { handOver, handOverOpaque, leave, settledResult } from "./exits.js";
import { firstHalfOf } from "./first-half.js";
import { type Exit, type Frame, valueOf } from "./frame.js";
import type { Inner } from "./after.js";

/** `callee` is what the runtime calls if the advice has been replaced. */
export function halvesLayer(
  frame: Frame,
  call: HalvedCall,
  callee: TS.Expression,
  inner: Inner,
  exit: Exit,
): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const { halves } = call;
  const run = scope.local(`run${frame.depthOf(call) || ""}`);
  const pending = js.member(run, "pending");
  const start = [
    js.const(run, entry(frame, call, callee)),
    ...(halves.kind === "divided" && halves.waitsFirst
      ? [js.factory.createWhileStatement(pending, js.do(js.method(run, "resume", js.await(pending))))]
      : []),
  ];
  const mayReject = halves.kind === "divided" && halves.style === "async" && !canAwait(site.flavor);
  const hasSecondHalf = halves.kind === "watch" ? !halves.surrounds : halves.result !== "returned" || mayReject;
  if (hasSecondHalf && !isGenerator(site.flavor)) return [...start, ...between(frame, call, run, inner, exit)];
  const otherwise = hasSecondHalf ? spanning(frame, run, inner, exit) : inner(exit);
  const answer = handOverOpaque(frame, js.method(run, "exit"), exit);
  return [...start, js.if(js.member(run, "isOver"), answer, [js.block(otherwise)])];
}

/**
 *     Timing_on$ ? Timing_time$(jp$, this, save, jp$) : weaver$.passing()
 *     Timing_time$(Orders_save$, this, save, ...arguments)
 */
function entry(frame: Frame, call: HalvedCall, callee: TS.Expression): TS.Expression {
  const { scope, site, core } = frame;
  const { js } = scope;
  const enter = firstHalfOf(frame, call);
  const receiver = (site.self && core.receiver?.()) ?? js.undefined();
  if (site.isCompact)
    return js.call(enter, scope.signature(site), receiver, callee, ...(core.rawArguments ?? [js.spread(frame.args())]));
  const condition = runsIf(frame, call);
  const given = call.halves.kind === "watch" ? [] : call.args.map((value) => valueOf(frame, value));
  return js.choose(
    condition,
    js.call(enter, frame.joinPoint(call.signature), receiver, callee, ...given),
    scope.runtime("passing"),
  );
}

/**
 *     try { if (!run$.isOver) { inner } } catch (error$) { return run$.exit(error$, true); }
 *     return run$.exit(result$);
 */
function between(frame: Frame, call: HalvedCall, run: TS.Identifier, inner: Inner, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const isAroundBody = !!site.self && frame.depthOf(call) === site.layers.length - 1;
  const keeps = site.flavor === "async" && exit === "return" && isAroundBody;
  const label = scope.local(`after_${run.text.replace(/\$.*/, "")}`);
  const attempt = js.if(js.not(js.member(run, "isOver")), [js.scoped(inner(keeps ? "keep" : "assign"))]);
  const failed = handOver(frame, js.method(run, "exit", frame.error(), js.literal(true)), exit);
  const statements = [
    js.tryCatch(
      [attempt],
      frame.error(),
      exit === "return" ? [failed] : [failed, js.factory.createBreakStatement(label)],
    ),
    handOver(frame, keeps ? exitSettled(frame, call, run) : js.method(run, "exit", frame.result()), exit),
  ];
  if (exit === "return") return statements;
  return [
    js.factory.createLabeledStatement(label, js.block(statements)),
    ...(site.flavor === "async" ? [settledResult(frame)] : []),
  ];
}

/** `weaver$.exitSettled(run$, result$)`. Halves of the project's own are called from here, where V8 can inline them. */
function exitSettled(frame: Frame, { halves }: HalvedCall, run: TS.Identifier): TS.Expression {
  const { scope } = frame;
  const result = frame.result();
  const settled = scope.runtime("exitSettled", run, result);
  if (halves.kind === "watch") return settled;
  return scope.js.choose(scope.runtime("isThenable", result), settled, scope.js.method(run, "exit", result));
}

/**
 * An observer of a generator, whose second half runs when that ends, in whichever way.
 *
 *     try { inner; run$.exit(result$); } catch (error$) { run$.exit(error$, true); } finally { run$.close(); }
 */
function spanning(frame: Frame, run: TS.Identifier, inner: Inner, exit: Exit): TS.Statement[] {
  const { js } = frame.scope;
  const attempt = [...inner("assign"), js.do(js.method(run, "exit", frame.result()))];
  const watched = js.tryCatch(attempt, frame.error(), [js.do(js.method(run, "exit", frame.error(), js.literal(true)))]);
  return [js.tryFinally(js.block([watched]), js.line(js.do(js.method(run, "close")))), ...leave(frame, exit)];
}
