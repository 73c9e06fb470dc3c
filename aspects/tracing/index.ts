import { context, type Span, SpanStatusCode, trace } from "@opentelemetry/api";
import type { Advised, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { messageOf, textOf } from "../errors.js";
import { qualifiedName, shortName } from "../names.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import { quietRunner } from "../quietly.js";

export interface TracingOptions {
  /** An OpenTelemetry `Tracer`. Default: that of the global provider. */
  readonly tracer?: { startSpan(name: string, options?: object): unknown } | undefined;
  /** The name under which the tracer is taken from the global provider. Default `"aspect-weaver"`. */
  readonly tracerName?: string | undefined;
  /** Set on every span. */
  readonly attributes?: Readonly<Record<string, string | number | boolean>> | undefined;
}

const UNTRACED: Observer = { returned() {}, threw() {} };

/** Gives each call an OpenTelemetry span, which is the active one while the body runs. */
export class Tracing {
  readonly #options: TracingOptions;
  readonly #quietly = quietRunner("tracing");

  constructor(options: TracingOptions = {}) {
    this.#options = options;
  }

  /** Around advice for functions. */
  trace(jp: ProceedingJoinPoint): Advised {
    return observeCall(jp, this.#start(jp.signature));
  }

  /** Around advice for generators. */
  traceGenerator(jp: ProceedingJoinPoint): unknown {
    return observeGenerator(jp, this.#start(jp.signature));
  }

  #start(signature: Signature): Observer {
    let observer = UNTRACED;
    this.#quietly(() => (observer = this.#observerOf(this.#startSpan(signature))));
    return observer;
  }

  #startSpan(signature: Signature): Span {
    // Asked for anew each time, as the provider may be registered or replaced after the first call.
    const { tracerName = "aspect-weaver", tracer = trace.getTracer(tracerName) } = this.#options;
    const attributes = {
      "code.function.name": qualifiedName(signature),
      "code.file.path": signature.file,
      "code.line.number": signature.line,
      ...this.#options.attributes,
    };
    return tracer.startSpan(shortName(signature), { attributes }) as Span;
  }

  #observerOf(span: Span): Observer {
    const active = trace.setSpan(context.active(), span);
    const end = (): void => this.#quietly(() => span.end());
    return {
      within: (work) => context.with(active, work),
      returned: end,
      threw: (error) => {
        this.#quietly(() => recordError(span, error));
        end();
      },
    };
  }
}

function recordError(span: Span, error: unknown): void {
  const message = messageOf(error);
  span.recordException({ name: textOf(error, "name"), message, stack: textOf(error, "stack") });
  span.setStatus({ code: SpanStatusCode.ERROR, message });
}
