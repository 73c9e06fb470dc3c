import { context, type Span, trace } from "@opentelemetry/api";
import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import { type ErrorFilter, type ErrorSelection, isFailure } from "../errors.js";
import { qualifiedName, shortName } from "../names.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import { Options } from "../options.js";
import { quietRunner } from "../quietly.js";
import { type SecretTest, secretTest } from "../secrets/names.js";
import { recordError } from "./record-error.js";

export type { ErrorFilter };

export interface TracingOptions extends ErrorSelection {
  /** An OpenTelemetry `Tracer`. Default: that of the global provider. */
  readonly tracer?: { startSpan(name: string, options?: object): unknown } | undefined;
  /** The name under which the tracer is taken from the global provider. Default `"aspect-weaver"`. */
  readonly tracerName?: string | undefined;
  /** Set on every span. */
  readonly attributes?: Readonly<Record<string, string | number | boolean>> | undefined;
  /** Names of secrets, beside `password`, `secret`, `token` and the other defaults. */
  readonly redact?: readonly string[] | undefined;
}

/** Where every copy of version 1 of OpenTelemetry's API keeps what is registered. To ask the API costs far more. */
const OPENTELEMETRY = Symbol.for("opentelemetry.js.api.1");

function hasProvider(): boolean {
  return (globalThis as { [OPENTELEMETRY]?: { trace?: unknown } })[OPENTELEMETRY]?.trace !== undefined;
}

const UNTRACED: Observer = { returned() {}, threw() {}, closed() {}, deferred: () => () => UNTRACED };

/** Gives each call an OpenTelemetry span, which is the active one while the body runs. */
export class Tracing {
  static {
    joinCopies(this, "tracing");
  }

  readonly #options: Options<TracingOptions, TracingOptions & { readonly isSecret: SecretTest }>;
  readonly #quietly = quietRunner("tracing");

  constructor(options: TracingOptions = {}) {
    this.#options = new Options("tracing", options, (given) => ({ ...given, isSecret: secretTest(given.redact) }));
  }

  /** Around advice for functions. */
  trace(jp: ProceedingJoinPoint): Advised {
    return observeCall(jp, this.observe$(jp));
  }

  /** Around advice for generators. */
  traceGenerator(jp: ProceedingJoinPoint): unknown {
    return observeGenerator(jp, this.observe$(jp));
  }

  /** What woven code calls in place of the advice. */
  private observe$(jp: JoinPoint): Observer | undefined {
    return this.#options.at(jp).tracer || hasProvider() ? this.#start(jp) : undefined;
  }

  #start(jp: JoinPoint): Observer {
    let observer = UNTRACED;
    this.#quietly(() => (observer = this.#observerOf(this.#startSpan(jp), jp)));
    return observer;
  }

  #startSpan(jp: JoinPoint): Span {
    const [{ signature }, options] = [jp, this.#options.at(jp)];
    // Asked for anew each time, as the provider may be registered or replaced after the first call.
    const { tracerName = "aspect-weaver", tracer = trace.getTracer(tracerName) } = options;
    const attributes = {
      "code.function.name": qualifiedName(signature),
      "code.file.path": signature.file,
      "code.line.number": signature.line,
      ...options.attributes,
    };
    return tracer.startSpan(shortName(signature), { attributes }) as Span;
  }

  #observerOf(span: Span, jp: JoinPoint): Observer {
    const active = trace.setSpan(context.active(), span);
    const end = (): void => this.#quietly(() => span.end());
    const observer: Observer = {
      within: (work) => context.with(active, work),
      returned: end,
      closed: end,
      threw: (error) => {
        const settings = this.#options.at(jp);
        if (isFailure(settings, error)) this.#quietly(() => recordError(span, error, jp, settings.isSecret));
        end();
      },
      // The first run of lazy work goes on in the span of the call.
      deferred: () => {
        const unused = [observer];
        return () => unused.pop() ?? this.#start(jp);
      },
    };
    return observer;
  }
}
