// The span of one call, and what is recorded on it.
import { type Context, context, type Span, SpanStatusCode, trace } from "@opentelemetry/api";
import type { JoinPoint, Signature } from "../../runtime/api.js";
import { isObject } from "../../runtime/look.js";
import { errorName, type ErrorSelection, isFailure, MAX_ERROR_TEXT, messageOf, textOf } from "../errors.js";
import { qualifiedName, shortName } from "../names.js";
import type { Observer } from "../observe.js";
import { problemOf } from "../problems.js";
import { CallSecrecy } from "../secrets/calls.js";
import type { SecretTest } from "../secrets/names.js";
import { Secrets } from "../secrets/secrets.js";
import { Snapshot } from "../secrets/snapshot.js";

export interface SpanStarter {
  startSpan(name: string, options?: object): unknown;
}

export interface TracingSettings extends ErrorSelection {
  readonly hasOwnTracer: boolean;
  /** Undefined while there is no provider. */
  tracer(): SpanStarter | undefined;
  readonly attributes: object | undefined;
  /** Gives `undefined` where the user's function fails. */
  readonly attributesOf: ((jp: JoinPoint) => unknown) | undefined;
  readonly isSecret: SecretTest;
  readonly quietly: (work: () => unknown) => void;
  readonly sites: WeakMap<Signature, TracedSite>;
}

/** What is the same in all the spans of a join point. */
interface TracedSite {
  readonly name: string;
  readonly attributes: object;
  readonly secrecy: CallSecrecy;
}

const MAX_EXTRA_ARGUMENTS = 100;
/** The SDK's own default for attributes is 128. */
const ATTRIBUTE_LIMITS = { maxLength: MAX_ERROR_TEXT, maxItems: 128, maxDepth: 1 };
/** OpenTelemetry's `error.type` for what has no type. */
const OTHER = "_OTHER";

const UNTRACED: Observer = { returned() {}, threw() {}, closed() {}, deferred: () => () => UNTRACED };

/** Undefined where there is no tracer, or a broken one. */
export function startSpan(settings: TracingSettings, jp: JoinPoint): Observer | undefined {
  try {
    const tracer = settings.tracer();
    if (!tracer) return undefined;
    const site = settings.sites.get(jp.signature) ?? addSite(settings, jp.signature);
    const attributes = { ...site.attributes };
    if (settings.attributesOf) Object.assign(attributes, ownAttributes(settings, site, jp));
    return new TracedCall(settings, site, jp, tracer.startSpan(site.name, { attributes }) as Span);
  } catch (error) {
    return void settings.quietly(() => {
      throw error;
    });
  }
}

function addSite(settings: TracingSettings, signature: Signature): TracedSite {
  const attributes = {
    "code.function.name": qualifiedName(signature),
    "code.file.path": signature.file,
    "code.line.number": signature.line,
    ...settings.attributes,
  };
  const site = { name: shortName(signature), attributes, secrecy: new CallSecrecy(signature, settings.isSecret) };
  settings.sites.set(signature, site);
  return site;
}

function secretsOf({ isSecret }: TracingSettings, { secrecy }: TracedSite, { args }: JoinPoint): Secrets {
  const secrets = new Secrets(isSecret);
  secrets.search(secrecy.argumentsOf(args, MAX_EXTRA_ARGUMENTS));
  return secrets;
}

/** What the user's function gives, without secrets. */
function ownAttributes(settings: TracingSettings, site: TracedSite, jp: JoinPoint): unknown {
  const snapshot = new Snapshot(ATTRIBUTE_LIMITS, secretsOf(settings, site, jp));
  const copy = snapshot.copyFields(settings.attributesOf?.(jp), ATTRIBUTE_LIMITS.maxItems);
  return snapshot.finish()(copy);
}

class TracedCall implements Observer {
  /** The context of whoever started the work. */
  private outer: Context = context.active();
  private readonly inner: Context;

  constructor(
    private readonly settings: TracingSettings,
    private readonly site: TracedSite,
    private readonly jp: JoinPoint,
    private readonly span: Span,
  ) {
    this.inner = trace.setSpan(this.outer, span);
  }

  within<T>(work: () => T): T {
    return context.with(this.inner, work);
  }

  outside<T>(work: () => T): T {
    return context.with(this.outer, work);
  }

  returned(): void {
    this.settings.quietly(() => this.span.end());
  }

  closed(): void {
    this.returned();
  }

  threw(error: unknown): void {
    const { settings } = this;
    // Under 500 the fault is the client's.
    if (isFailure(settings, error) && problemOf(error).status >= 500) settings.quietly(() => this.record(error));
    this.returned();
  }

  /** The first run of lazy work goes on in the span of the call. */
  deferred(): () => Observer {
    let isFirst = true;
    return () => {
      if (!isFirst) return startSpan(this.settings, this.jp) ?? UNTRACED;
      isFirst = false;
      this.outer = context.active();
      return this;
    };
  }

  /** By OpenTelemetry's conventions, and without the secrets that the arguments or the error name. */
  private record(error: unknown): void {
    const { span } = this;
    const secrets = secretsOf(this.settings, this.site, this.jp);
    const [message, stack] = [messageOf(error), textOf(error, "stack")];
    secrets.search([{ value: error, isHidden: false }]);
    for (const text of [message, stack ?? ""]) secrets.read(text, MAX_ERROR_TEXT);
    const hide = (text: string): string => secrets.hide(text, MAX_ERROR_TEXT);

    const { exceptionType, errorType } = typesOf(error);
    span.recordException({
      name: exceptionType && hide(exceptionType),
      message: hide(message),
      stack: stack && hide(stack),
    });
    span.setStatus({ code: SpanStatusCode.ERROR, message: hide(message) });
    span.setAttribute("error.type", hide(errorType));
  }
}

/** A code such as `ECONNRESET` says more than a class, and a mere number says less. */
function typesOf(error: unknown): { exceptionType?: string; errorType: string } {
  if (!isObject(error)) return { errorType: OTHER };
  const name = errorName(error);
  const code = /^[A-Za-z][\w.-]*$/.exec(textOf(error, "code") ?? "")?.[0];
  return { exceptionType: name === "Error" ? (code ?? name) : name, errorType: code ?? name };
}
