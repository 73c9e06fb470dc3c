// The constant through which the sites of a file enter an advice that runs in halves.
import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
import type { AdviceCall, HalvedCall } from "../../plan/plan.js";
import { wholeAdvice } from "./around.js";
import type { Frame } from "./frame.js";

/** `const Timing_time$ = weaver$.halves(Timing$, timing_module$.Timing, "time", whole, position, "sync used");` */
export function firstHalfOf(frame: Frame, call: HalvedCall): TS.Identifier {
  const { scope, site } = frame;
  const position = positionOf(frame, call);
  const { aspect, method, args, follows, followsEach, halves } = call;
  const shared = [site.flavor, site.promisesResult, site.isCompact && [site.hasTarget], position];
  const key = JSON.stringify([
    aspect,
    method,
    args.map(({ kind }) => kind === "joinPoint"),
    follows,
    followsEach,
    halves,
    shared,
  ]);
  return scope.sharedConstant(key, `${scope.aspectPlan(aspect).name}_${method}`, () => {
    const enter = adapted(frame, call, lookUp(frame, call, position));
    return site.isCompact
      ? scope.pure("entering", scope.aspect(aspect), enter, scope.js.literal(site.hasTarget))
      : enter;
  });
}

/** The runtime's `Position`. */
function positionOf(frame: Frame, call: AdviceCall): object {
  const { self, flavor } = frame.site;
  if (!self) return { isMoved: true };
  const depth = frame.depthOf(call);
  return {
    ...(depth > 0 && { depth }),
    ...(self.kind === "member" && { prefix: self.prefix }),
    ...(isGenerator(flavor) && { iterates: true }),
  };
}

function lookUp(frame: Frame, call: HalvedCall, position: object): TS.Expression {
  const { scope, site } = frame;
  const { js } = scope;
  const { halves } = call;
  const link = scope.aspectPlan(call.aspect);
  const [jp, given] = [scope.local("around"), scope.local("given")];
  const args = (own: TS.Expression): TS.Expression[] =>
    call.args.map(({ kind }, index) => (kind === "joinPoint" ? own : js.element(given, index)));
  const whole = js.arrow([js.parameter(jp), js.parameter(given)], wholeAdvice(frame, call, jp, args));
  const code = link.key === undefined ? scope.aspectCode(link) : js.undefined();
  const common = [scope.aspect(call.aspect), code, js.literal(call.method), whole, js.literal(position)];
  if (halves.kind === "divided")
    return halves.twin
      ? scope.pure("halves", ...common, js.literal(halves.twin.form))
      : scope.pure("pausing", ...common);
  const endsLater = site.flavor === "open" || site.flavor === "promise";
  const watching = {
    by: halves.by,
    ...(endsLater && { following: call.follows }),
    ...(halves.surrounds && { surrounds: true }),
  };
  return scope.pure("watching", ...common, js.literal(watching));
}

/** A function that cannot await leaves it to the runtime to wait for its result. */
function adapted({ scope, site }: Frame, { halves, follows }: HalvedCall, enter: TS.Expression): TS.Expression {
  const { js } = scope;
  if (halves.kind === "watch" || (site.flavor !== "open" && site.flavor !== "promise")) return enter;
  const isAwaited = halves.result === "awaited";
  if (halves.style === "async") return scope.pure("awaiting", enter, js.literal(isAwaited));
  const settled = isAwaited ? scope.pure("settling", enter, js.literal(follows)) : enter;
  return site.promisesResult ? scope.pure("promising", settled) : settled;
}
