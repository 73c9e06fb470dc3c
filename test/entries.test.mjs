// What is exported here has been released. A name may be added to these lists, and never taken away.
import test from "ava";
import * as api from "aspect-weaver";
import * as runtime from "aspect-weaver/runtime";

const namesOf = (module) =>
  Object.keys(module).filter((name) => !["default", "__esModule", "module.exports"].includes(name));

test("aspect-weaver exports the public API and nothing else", (t) => {
  const decorators = "After AfterReturning AfterThrowing Around Aspect Before Pointcut Recover";
  t.is(
    namesOf(api).join(" "),
    `${decorators} aspectOf assertWoven defineAnnotation disableAspect enableAspect onAdviceError provideAspect`,
  );
});

test("aspect-weaver/runtime keeps all that woven code calls", (t) => {
  const released = `JoinPoint ProceedingJoinPoint after afterPending afterReturning afterThrowing annotation
    announceAspect announceClass announcedClass apply aspect bound chained commonJsExports compile compiled
    construct detach drive globalClass isArray
    isExactly isInstance isObject isThenable isolate lateAspect list loaded loading loadingAspect marked markerTag needsArguments once pending
    promised publish published recover sameArguments signature superProperty thrown`;
  const added = `flows holds inFlow
    answered awaiting callFlagged constructed coroutine divide driveEach entering exitSettled halves keepCallee members
    methodOf named outcomeOf passing pausing promising settling signatures skipped watching
    carried carrying collecting hasOneOf publishedOn publishOn
    arrayView assigned initialValue objectView parameterProperty Reference viewed`;
  t.deepEqual(namesOf(runtime), `${released} ${added}`.split(/\s+/).sort());
});
