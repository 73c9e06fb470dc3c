// The entry `aspect-weaver/runtime`: what woven code calls. JavaScript that was woven by an earlier release must keep
// running, so nothing here is removed or changes its meaning.
export { detach, isolate, isThenable, once } from "./advice-errors.js";
export { annotation, deferred, inert, markerTag, publish, published, publishedOn, publishOn } from "./annotations.js";
export { announceClass, announcedClass } from "./sites/run-time-tests.js";
export { callFlagged, methodOf } from "./aspect-link.js";
export { apply, bound, chained, construct, constructed, keepCallee, onRejected, superProperty } from "./sites/calls.js";
export { carried, carrying, collecting } from "./sites/carried-annotations.js";
export { compile, compiled, signature, signatures } from "./released.js";
export { holds } from "./sites/run-time-tests.js";
export { assigned, initialValue, parameterProperty, Reference } from "./sites/fields.js";
export { flows, inFlow } from "./flows.js";
export { drive, driveEach } from "./later/generator-advice.js";
export { coroutine, pausing } from "./halves/coroutine.js";
export { awaiting, exitSettled, promising, settling } from "./halves/promises.js";
export { members, named, skipped } from "./halves/reentry.js";
export { answered, outcomeOf, passing } from "./halves/run.js";
export { divide, halves } from "./halves/twins.js";
export { entering, watching } from "./halves/watching.js";
export { aspect, needsArguments } from "./instances.js";
export { commonJsExports } from "./loading.js";
export { JoinPoint, list, marked, sameArguments } from "./join-point.js";
export { isObject } from "./look.js";
export { ProceedingJoinPoint } from "./join-point.js";
export { announceAspect, lateAspect, loaded, loading, loadingAspect } from "./loading.js";
export {
  after,
  afterPending,
  afterReturning,
  afterThrowing,
  pending,
  promised,
  recover,
  thrown,
} from "./later/settle.js";
export { signaturesOf } from "./signature.js";
export { withOptions } from "./site-options.js";
export { globalClass, hasOneOf, isArray, isExactly, isInstance } from "./sites/run-time-tests.js";
export { arrayView, objectView, viewed } from "./sites/fields.js";
