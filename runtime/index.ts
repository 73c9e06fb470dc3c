// The entry `aspect-weaver/runtime`: what woven code calls. JavaScript that was woven by an earlier release must keep
// running, so nothing here is removed or changes its meaning.
export { detach, isolate, isThenable, once } from "./advice-errors.js";
export { annotation, deferred, inert, markerTag, publish, published, publishedOn, publishOn } from "./annotations.js";
export {
  answered,
  defineSplit,
  entering,
  exitAwaited,
  exitSettled,
  exitYielded,
  layersDone,
  members,
  named,
  observingAdvice,
  outcomeOf,
  passing,
  promising,
  replacedAdvice,
  splitAdvice,
} from "./around.js";
export { callFlagged, methodOf } from "./aspect-link.js";
export { flows, inFlow } from "./flows.js";
export { aspect, needsArguments } from "./instances.js";
export { JoinPoint, list, marked, ProceedingJoinPoint, sameArguments } from "./join-point.js";
export { drive, driveEach } from "./later/generator-advice.js";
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
export { announceAspect, commonJsExports, lateAspect, loaded, loading, loadingAspect } from "./loading.js";
export { isObject } from "./look.js";
export {
  awaiting,
  compile,
  compiled,
  coroutine,
  divide,
  halves,
  pausing,
  settling,
  signature,
  signatures,
  skipped,
  watching,
} from "./released.js";
export { signaturesOf } from "./signature.js";
export { withOptions } from "./site-options.js";
export { apply, bound, chained, construct, constructed, keepCallee, onRejected, superProperty } from "./sites/calls.js";
export { carried, carrying, collecting } from "./sites/carried-annotations.js";
export { arrayView, assigned, initialValue, objectView, parameterProperty, Reference, viewed } from "./sites/fields.js";
export {
  announceClass,
  announcedClass,
  globalClass,
  hasOneOf,
  holds,
  isArray,
  isExactly,
  isInstance,
} from "./sites/run-time-tests.js";
