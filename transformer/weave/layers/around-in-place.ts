// Around advice that is split at `proceed`, or is an observer: the inner layers stand between its two parts.
import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
import { type AdviceCall, formOf, type InPlace } from "../../plan/plan.js";
import { runsIf } from "./advice-call.js";
import { wholeAdvice } from "./around.js";
import { handOver, handOverOpaque, leave, settledResult } from "./exits.js";
import { type Exit, type Frame, type Inner, valueOf } from "./frame.js";

/** `callee` is what the runtime calls if the advice has been replaced. */
export function inPlaceLayer(
  frame: Frame,
  call: AdviceCall,
  inPlace: InPlace,
  callee: TS.Expression,
  inner: Inner,
  exit: Exit,
): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const run = scope.local(`run${frame.depthOf(call) || ""}`);
  const start = js.const(run, entry(frame, call, inPlace, callee));
  const hasSecondPart = inPlace.kind === "observer" ? !inPlace.surrounds : !!inPlace.split.second;
  if (hasSecondPart && !isGenerator(site.flavor)) return [start, ...between(frame, call, run, inner, exit)];
  const otherwise = hasSecondPart ? spanning(frame, run, inner, exit) : inner(exit);
  const answer = handOverOpaque(frame, js.method(run, "exit"), exit);
  return [start, js.if(js.member(run, "isOver"), answer, [js.block(otherwise)])];
}

/**
 *     Timing_on$ ? Timing_time$(jp$, this, save, jp$) : weaver$.passing()
 *     Timing_time$(Orders_save$, this, save, ...arguments)
 */
function entry(frame: Frame, call: AdviceCall, inPlace: InPlace, callee: TS.Expression): TS.Expression {
  const { scope, site, core } = frame;
  const { js } = scope;
  const enter = enterOf(frame, call, inPlace);
  const receiver = (site.inPlace && core.receiver?.()) ?? js.undefined();
  if (site.inPlace?.isCompact)
    return js.call(enter, scope.signature(site), receiver, callee, ...(core.rawArguments ?? [js.spread(frame.args())]));
  const condition = runsIf(frame, call);
  const given = inPlace.kind === "observer" ? [] : call.args.map((value) => valueOf(frame, value));
  return js.choose(
    condition,
    js.call(enter, frame.joinPoint(call.signature), receiver, callee, ...given),
    scope.runtime("passing"),
  );
}

/**
 * The constant through which the sites of a file enter the advice.
 *
 *     const Timing_time$ = weaver$.splitAdvice(Timing$, timing_module$.Timing, "time", "sync uses", replaced);
 */
function enterOf(frame: Frame, call: AdviceCall, inPlace: InPlace): TS.Identifier {
  const { scope, site } = frame;
  const { js } = scope;
  const { aspect, method, args, follows, followsEach } = call;
  const position = positionOf(frame, call);
  const isCompact = !!site.inPlace?.isCompact;
  const ofCall = [aspect, method, args.map(({ kind }) => kind === "joinPoint"), follows, followsEach, inPlace];
  const key = JSON.stringify([ofCall, position, site.flavor, site.promisesResult, isCompact && [site.hasTarget]]);
  const plan = scope.aspectPlan(aspect);

  return scope.sharedConstant(key, `${plan.name}_${method}`, () => {
    const link = scope.aspect(aspect);
    const advice = [link, plan.key === undefined ? scope.aspectCode(plan) : js.undefined(), js.literal(method)];
    const replaced = scope.pure("replacedAdvice", link, wholeAdviceFunction(frame, call), js.literal(position));
    if (inPlace.kind === "split") {
      const enter = scope.pure("splitAdvice", ...advice, js.literal(formOf(inPlace.split)), replaced);
      return site.promisesResult ? scope.pure("promising", enter) : enter;
    }
    const observing = {
      by: inPlace.by,
      ...((site.flavor === "open" || site.flavor === "promise") && { following: follows }),
      ...(inPlace.surrounds && { surrounds: true }),
    };
    const enter = scope.pure("observingAdvice", ...advice, js.literal(observing), replaced);
    return isCompact ? scope.pure("entering", link, enter, js.literal(site.hasTarget)) : enter;
  });
}

/** The runtime's `LayerPosition`. */
function positionOf(frame: Frame, call: AdviceCall): object {
  const self = frame.site.inPlace?.self;
  if (!self) return { isMoved: true };
  const depth = frame.depthOf(call);
  return { ...(depth > 0 && { depth }), ...(self.kind === "member" && { prefix: self.prefix }) };
}

/** `(around$, given$) => Timing$.instance.time(around$, given$[1])` */
function wholeAdviceFunction(frame: Frame, call: AdviceCall): TS.Expression {
  const { js } = frame.scope;
  const [jp, given] = [frame.scope.local("around"), frame.scope.local("given")];
  const args = call.args.map(({ kind }, index) => (kind === "joinPoint" ? jp : js.element(given, index)));
  return js.arrow([js.parameter(jp), js.parameter(given)], wholeAdvice(frame, call, jp, args));
}

/**
 *     try { if (!run$.isOver) { inner } } catch (error$) { return run$.exit(error$, true); }
 *     return run$.exit(result$);
 */
function between(frame: Frame, call: AdviceCall, run: TS.Identifier, inner: Inner, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const isAroundBody = !!site.inPlace && frame.depthOf(call) === site.layers.length - 1;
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
    handOver(frame, exitWithResult(frame, call, run, keeps), exit),
  ];
  if (exit === "return") return statements;
  return [
    js.factory.createLabeledStatement(label, js.block(statements)),
    ...(site.flavor === "async" ? [settledResult(frame)] : []),
  ];
}

/**
 * With `isUnsettled`, an async function has not awaited what its body returned. The usual case is called from here,
 * where V8 can inline it.
 *
 *     weaver$.isThenable(result$) ? weaver$.exitAwaited(run$, result$) : run$.exit(result$)
 */
function exitWithResult(frame: Frame, call: AdviceCall, run: TS.Identifier, isUnsettled: boolean): TS.Expression {
  const { scope, site } = frame;
  const { js } = scope;
  const result = frame.result();
  const atOnce = js.method(run, "exit", result);
  const second = call.inPlace?.kind === "split" ? call.inPlace.split.second : undefined;
  if (!second) return isUnsettled ? scope.runtime("exitSettled", run, result) : atOnce;
  const awaited = (): TS.Expression => scope.runtime(second.isQuiet ? "exitSettled" : "exitAwaited", run, result);
  if (isUnsettled) return js.choose(scope.runtime("isThenable", result), awaited(), atOnce);
  if (site.flavor === "async" || !second.waits) return atOnce;
  const later = scope.runtime("exitYielded", run, result, frame.joinPoint(), js.literal(call.follows));
  return js.choose(scope.runtime("isObject", result), later, atOnce);
}

/**
 * An observer of a generator, which is told when that ends, in whichever way.
 *
 *     try { inner; run$.exit(result$); } catch (error$) { run$.exit(error$, true); } finally { run$.close(); }
 */
function spanning(frame: Frame, run: TS.Identifier, inner: Inner, exit: Exit): TS.Statement[] {
  const { js } = frame.scope;
  const attempt = [...inner("assign"), js.do(js.method(run, "exit", frame.result()))];
  const watched = js.tryCatch(attempt, frame.error(), [js.do(js.method(run, "exit", frame.error(), js.literal(true)))]);
  return [js.tryFinally(js.block([watched]), js.line(js.do(js.method(run, "close")))), ...leave(frame, exit)];
}
