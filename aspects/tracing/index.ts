import { trace } from "@opentelemetry/api";
import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import type { ErrorFilter, ErrorSelection } from "../errors.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import { Options } from "../options.js";
import { quietFunction, quietRunner } from "../logger.js";
import { secretTest } from "../secrets/names.js";
import { type SpanStarter, startSpan, type TracingSettings } from "./traced-call.js";

export type { ErrorFilter };

type AttributeValue = string | number | boolean;
type CallAttributes = Readonly<Record<string, AttributeValue | readonly AttributeValue[] | undefined>>;

export interface TracingOptions extends ErrorSelection {
  /** An OpenTelemetry `Tracer`. Default: that of the global provider. */
  readonly tracer?: SpanStarter | undefined;
  /** The name under which the tracer is taken from the global provider. Default `"aspect-weaver"`. */
  readonly tracerName?: string | undefined;
  /** Set on every span. A function gives those of each call, and secrets are hidden in them. */
  readonly attributes?:
    | Readonly<Record<string, AttributeValue>>
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that arguments can be read without casts
    | ((jp: JoinPoint<any> & { readonly args: readonly any[] }) => CallAttributes | undefined)
    | undefined;
  /** Names of secrets, beside `password`, `secret`, `token` and the other defaults. */
  readonly redact?: readonly string[] | undefined;
}

/** Gives each call an OpenTelemetry span, which is the active one while the body runs. */
export class Tracing {
  static {
    joinCopies(this, "tracing");
  }

  readonly #options: Options<TracingOptions, TracingSettings>;

  constructor(options: TracingOptions = {}) {
    this.#options = new Options("tracing", options, settingsOf, { additive: ["redact"] });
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
    const settings = this.#options.at(jp);
    return settings.hasOwnTracer || globalProvider() ? startSpan(settings, jp) : undefined;
  }
}

function settingsOf(options: TracingOptions): TracingSettings {
  const { tracer, tracerName = "aspect-weaver", attributes, redact, on, except } = options;
  const isComputed = typeof attributes === "function";
  return {
    on,
    except,
    hasOwnTracer: !!tracer,
    tracer: tracer ? () => tracer : globalTracer(tracerName),
    attributes: isComputed ? undefined : attributes,
    attributesOf: isComputed ? quietFunction("the attributes of tracing", attributes) : undefined,
    isSecret: secretTest(redact),
    quietly: quietRunner("tracing"),
    sites: new WeakMap(),
  };
}

/** Where every copy of version 1 of OpenTelemetry's API keeps what is registered. To ask the API costs far more. */
const OPENTELEMETRY = Symbol.for("opentelemetry.js.api.1");

function globalProvider(): unknown {
  return (globalThis as { [OPENTELEMETRY]?: { trace?: unknown } })[OPENTELEMETRY]?.trace;
}

/** The provider may be registered or replaced after the first call. */
function globalTracer(name: string): () => SpanStarter | undefined {
  let provider: unknown;
  let tracer: SpanStarter | undefined;
  return () => {
    const current = globalProvider();
    if (current !== provider) [provider, tracer] = [current, current ? trace.getTracer(name) : undefined];
    return tracer;
  };
}
