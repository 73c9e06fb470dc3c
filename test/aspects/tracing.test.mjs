import { SpanStatusCode, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { Tracing } from "aspect-weaver/aspects/tracing";
import { captureConsole, failureOf, weave } from "./woven.mjs";

const APPLICATION = `
  import { defineAnnotation } from "aspect-weaver";
  const Traced = defineAnnotation();

  @Traced() export class OrderController {
    async post(work: () => unknown) { return new OrderService().place(work); }
  }
  @Traced() class OrderService {
    async place(work: () => unknown) {
      await new Promise((resolve) => setTimeout(resolve));
      new OrderRepository().save();
      new MailService().send();
      return this.price(work);
    }
    private price(work: () => unknown) { return work(); }
  }
  @Traced() class OrderRepository { save() {} }
  class MailService { send() {} }`;
const POINTCUT = "@within(Traced) && (bean(*Controller) || bean(*Service))";
const NESTED = [
  "OrderController.post > OrderService.place > OrderService.price",
  "OrderController.post > OrderService.place",
  "OrderController.post",
];

const options = { tracerName: "shop", attributes: { layer: "web" } };
const { OrderController } = weave([{ use: "tracing", pointcut: POINTCUT, options }], APPLICATION);
const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });

/** Each finished span, as the names from its root down. */
function paths() {
  const spans = exporter.getFinishedSpans();
  const pathOf = ({ name, parentSpanContext }) => {
    const parent = spans.find((span) => span.spanContext().spanId === parentSpanContext?.spanId);
    return parent ? `${pathOf(parent)} > ${name}` : name;
  };
  return spans.map(pathOf);
}

test.beforeEach(() => exporter.reset());

test.serial("calls work without a provider, and are traced once there is one", async (t) => {
  t.is(await new OrderController().post(() => 1), 1);
  provider.register();
  t.is(await new OrderController().post(() => 2), 2);
  t.deepEqual(paths(), NESTED);
  const { attributes, instrumentationScope } = exporter.getFinishedSpans()[2];
  t.is(instrumentationScope.name, "shop");
  t.deepEqual(attributes, {
    "code.function.name": "OrderController.post",
    "code.file.path": "src/app.ts",
    "code.line.number": 6,
    layer: "web",
  });
});

test.serial("a base aspect whose pointcut is overridden gives a call through this its own child span", async (t) => {
  const app = weave(
    [],
    `${APPLICATION}
    import { type Advised, Around, Aspect, Pointcut, type ProceedingJoinPoint } from "aspect-weaver";
    import { Tracing } from "aspect-weaver/aspects/tracing";

    abstract class BaseTracing extends Tracing {
      @Pointcut() traced() {}
      @Around("traced()") *span(jp: ProceedingJoinPoint): Advised { return yield* this.trace(jp); }
    }
    @Aspect() export class ShopTracing extends BaseTracing {
      @Pointcut("${POINTCUT}") override traced() {}
    }`,
  );
  t.is(await new app.OrderController().post(() => 1), 1);
  t.deepEqual(paths(), NESTED);
});

test.serial("concurrent calls have traces of their own, and the body sees its span", async (t) => {
  const activeName = () => trace.getActiveSpan().name;
  const names = await Promise.all([1, 2].map(() => new OrderController().post(activeName)));
  t.deepEqual(names, ["OrderService.price", "OrderService.price"]);
  t.deepEqual(paths().sort(), [...NESTED, ...NESTED].sort());
  t.is(new Set(exporter.getFinishedSpans().map((span) => span.spanContext().traceId)).size, 2);
  t.is(trace.getActiveSpan(), undefined);
});

test.serial("an error is recorded on the spans that it passes", async (t) => {
  const error = new RangeError("too dear");
  t.is(await failureOf(() => new OrderController().post(() => Promise.reject(error))), error);
  t.deepEqual(paths(), NESTED);
  for (const { status, events } of exporter.getFinishedSpans()) {
    t.deepEqual(status, { code: SpanStatusCode.ERROR, message: "too dear" });
    t.like(events[0].attributes, { "exception.type": "RangeError", "exception.stacktrace": error.stack });
  }
});

test.serial("an error that a handler passes to its NextFunction fails the span", (t) => {
  const { handle } = weave(
    [{ use: "tracing", pointcut: "execution(* handle(..))" }],
    `interface NextFunction { (error?: unknown): void }
    export function handle(error: unknown, next: NextFunction) { next(error); }`,
  );
  const [given, passed] = [[new Error("sold out"), "route", undefined], []];
  for (const error of given) handle(error, (one) => passed.push(one));
  t.deepEqual(passed, given);
  t.deepEqual(
    exporter.getFinishedSpans().map(({ status }) => status.code),
    [SpanStatusCode.ERROR, SpanStatusCode.UNSET, SpanStatusCode.UNSET],
  );
});

test.serial("the type of an error is its class, its name or its code", async (t) => {
  class OrderNotFound extends TypeError {}
  const code = "ECONNRESET";
  const cases = [
    [new OrderNotFound(), "OrderNotFound", "OrderNotFound"],
    [Object.assign(new Error(), { code }), code, code],
    [Object.assign(new OrderNotFound(), { code }), "OrderNotFound", code],
    [new DOMException("", "AbortError"), "AbortError", "AbortError"],
    ["text", undefined, "_OTHER"],
  ];
  for (const [error, ...types] of cases) {
    await failureOf(() => new OrderController().post(() => Promise.reject(error)));
    const { events, attributes } = exporter.getFinishedSpans().at(-1);
    t.deepEqual([events[0].attributes["exception.type"], attributes["error.type"]], types);
  }
});

test.serial("an error that except rules out ends the span as a result would", async (t) => {
  provideAspect(new Tracing({ except: ["NEXT_REDIRECT"] }));
  await failureOf(() => new OrderController().post(() => Promise.reject({ code: "NEXT_REDIRECT" })));
  t.deepEqual(paths(), NESTED);
  for (const { status, events } of exporter.getFinishedSpans())
    t.deepEqual([status.code, events], [SpanStatusCode.UNSET, []]);
});

test.serial("an error whose status is under 500 does not fail the span", async (t) => {
  provideAspect(new Tracing());
  configureAspects({
    errors: [
      { on: RangeError, status: 404 },
      { on: TypeError, status: 502 },
    ],
  });
  t.teardown(() => configureAspects({ errors: [] }));
  const statuses = [];
  for (const error of [new RangeError(), new TypeError(), Object.assign(new Error(), { status: 404 })]) {
    await failureOf(() => new OrderController().post(() => Promise.reject(error)));
    statuses.push(exporter.getFinishedSpans().at(-1).status.code);
  }
  t.deepEqual(statuses, [SpanStatusCode.UNSET, SpanStatusCode.ERROR, SpanStatusCode.ERROR]);
});

test.serial("attributes may come from the call, and a function that fails loses no span", async (t) => {
  const traceWith = (attributes) => provideAspect(Tracing, (given) => new Tracing({ ...given, attributes }));
  traceWith((jp) => ({ work: jp.args[0].name, ids: [1, 2], "db.password": "p" }));
  await new OrderController().post(Number);
  t.like(exporter.getFinishedSpans()[0].attributes, {
    "code.function.name": "OrderService.price",
    work: "Number",
    ids: [1, 2],
    "db.password": "[Redacted]",
  });

  exporter.reset();
  const reports = captureConsole(t, "error");
  traceWith((jp) => jp.args[1].id);
  await new OrderController().post(Number);
  t.deepEqual([paths(), reports.length], [NESTED, 1]);
});

test.serial("the subscriber of an Observable is called in its own context, and the source in the span", async (t) => {
  const { Feed } = weave(
    [{ use: "tracing", pointcut: "within(Feed)" }],
    `import { Observable } from "rxjs";
    export class Feed {
      open(read: () => string) {
        return new Observable<string>((subscriber) => {
          setTimeout(() => (subscriber.next(read()), subscriber.complete()));
        });
      }
    }`,
    { packages: ["rxjs"] },
  );
  provideAspect(new Tracing());
  const activeName = () => trace.getActiveSpan()?.name;
  const feed = new Feed().open(activeName);
  for (const name of ["first", "second"]) {
    const seen = [];
    await trace
      .getTracer("test")
      .startActiveSpan(name, () => feed.forEach((inSource) => seen.push(inSource, activeName())));
    t.deepEqual(seen, ["Feed.open", name]);
  }
});

test.serial("takes a tracer in code, and survives one that fails", async (t) => {
  provideAspect(new Tracing({ tracer: provider.getTracer("own") }));
  await new OrderController().post(Number);
  t.is(exporter.getFinishedSpans()[0].instrumentationScope.name, "own");

  const reports = captureConsole(t, "error");
  provideAspect(new Tracing({ tracer: { startSpan: () => JSON.parse("{") } }));
  t.is(await new OrderController().post(() => 3), 3);
  t.is(reports.length, 1);
});
