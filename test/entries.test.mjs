// What is listed here has been released, types too. A name may be added to these lists, and never taken away.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import test from "ava";
import { CHECKOUT, ts } from "./support/project.mjs";

const require = createRequire(import.meta.url);

/** `=` stands for an entry that is one value. The names after it are that value's members. */
const ENTRIES = {
  ".": `Advised After AfterReturning AfterThrowing Annotation Around Aspect Before Decorator JoinPoint Marker Pointcut
    ProceedingJoinPoint Recover Signature aspectOf assertWoven defineAnnotation disableAspect enableAspect onAdviceError
    provideAspect`,
  "./runtime": `JoinPoint ProceedingJoinPoint Reference after afterPending afterReturning afterThrowing annotation
    announceAspect announceClass announcedClass answered apply arrayView aspect assigned awaiting bound callFlagged
    carried carrying chained collecting commonJsExports compile compiled construct constructed coroutine detach divide
    drive driveEach entering exitSettled flows globalClass halves hasOneOf holds inFlow initialValue isArray isExactly
    isInstance isObject isThenable isolate keepCallee lateAspect list loaded loading loadingAspect marked markerTag
    members methodOf named needsArguments objectView onRejected once outcomeOf parameterProperty passing pausing pending promised
    promising publish publishOn published publishedOn recover sameArguments settling signature signatures
    signaturesOf skipped superProperty thrown viewed watching withOptions deferred inert
    defineSplit exitAwaited exitYielded layersDone observingAdvice replacedAdvice splitAdvice`,
  "./annotations": `AspectsConfiguration configureAspects Traced Logged Timed Validated Cacheable CacheEvict
    TranslateErrors Retryable CircuitBreaker RateLimit Timeout ConcurrencyLimit Transactional`,
  "./nestjs": "AspectsModule AspectsModuleAsyncOptions AspectsModuleOptions",
  "./options": "AspectAnnotation OptionRules Options defineAspectAnnotation",
  "./errors": "ErrorRule ProblemDetails problemOf wasLogged",
  "./secrets": "RedactOptions redact redactedArgs",
  "./testing": "JoinPointParts createJoinPoint",

  "./aspects/cache": "Cache CacheOptions CacheStore RedisStoreOptions redisStore",
  "./aspects/cache-evict": "CacheEvict CacheEvictOptions",
  "./aspects/circuit-breaker": "CircuitBreaker CircuitBreakerOptions CircuitOpenError ErrorFilter",
  "./aspects/concurrency-limit": "ConcurrencyLimit ConcurrencyLimitOptions QueueFullError",
  "./aspects/rate-limit": "RateLimit RateLimitError RateLimitOptions",
  "./aspects/timeout": "Timeout TimeoutError TimeoutOptions currentSignal",
  "./aspects/retry": "ErrorFilter Retry RetryEvent RetryOptions",
  "./aspects/timing": "Logger Timing TimingMeter TimingOptions TimingStats",

  "./aspects/logging": "ErrorFilter Logger Logging LoggingOptions",
  "./aspects/tracing": "ErrorFilter Tracing TracingOptions",
  "./aspects/translate-errors": "ErrorFilter TranslateErrors TranslateErrorsOptions TranslatedError",
  "./aspects/validate": "Validate ValidateOptions ValidationError ValidationIssue",

  "./aspects/transactional": `Connection DatabaseAdapter DatabaseOptions ErrorFilter IsolationLevel Send
    TransactionAdapter Transactional TransactionalOptions WithTransactionOptions afterCommit afterRollback
    beforeCommit currentTransaction drizzleAdapter kyselyAdapter outsideTransaction pgAdapter pgliteAdapter
    prismaAdapter releaseDatabase typeormAdapter useDatabase withTransaction`,

  "./bun": "= default setup",
  "./bun/preload": "",
  "./esbuild": "= default",
  "./jest": "= createTransformer withAspects",
  "./loader": "= default",
  "./nest": "before",
  "./next": "= default",
  "./register": "",
  "./rollup": "= default",
  "./transformer": "= default",
  "./ts-jest": "= createTransformer",
  "./vite": "= default",
  "./webpack": "= default",
};

const aspects = fs
  .readdirSync(path.join(CHECKOUT, "aspects"))
  .filter((name) => fs.existsSync(path.join(CHECKOUT, "aspects", name, "index.ts")));

const declarations = new Map(
  Object.entries(require("../package.json").exports)
    .filter(([, { types }]) => types)
    .flatMap(([entry, { types }]) =>
      aspects.map((name) => [entry.replace("*", name), path.join(CHECKOUT, types.replace("*", name))]),
    ),
);

const program = ts.createProgram([...declarations.values()], {
  module: ts.ModuleKind.Node16,
  noLib: true,
  types: [],
  // Other packages have no say in which names there are.
  paths: { "*": [path.join(CHECKOUT, "package.json")] },
  resolveJsonModule: true,
});
const checker = program.getTypeChecker();

function exportsOf(entry) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(declarations.get(entry)));
  if (module.exports.has("export=")) return ["=", ...Object.keys(require(path.posix.join("aspect-weaver", entry)))];
  return checker.getExportsOfModule(module).map(({ name }) => name);
}

test("each entry of the package is listed", (t) => {
  t.deepEqual([...declarations.keys()].sort(), Object.keys(ENTRIES).sort());
});

for (const [entry, names] of Object.entries(ENTRIES)) {
  test(`${path.posix.join("aspect-weaver", entry)} exports what is listed, and nothing else`, (t) => {
    t.deepEqual(exportsOf(entry).sort(), names.split(/\s+/).filter(Boolean).sort());
  });
}
