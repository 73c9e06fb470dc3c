// Answers the errors of the table and of the ready-made aspects over HTTP, and has each failure logged once.
import type * as common from "@nestjs/common";
import type * as core from "@nestjs/core";
import { ruleFor } from "../error-table.js";
import { ownStatusOf } from "../errors.js";
import { wasLogged } from "../logged-errors.js";
import type { LoggingOptions } from "../logging/index.js";
import { LoggedCall, loggingOptions } from "../logging/logged-call.js";
import { configured } from "../options.js";
import { frameworkStatusOf, knownProblemOf, type ProblemDetails } from "../problems.js";
import { createJoinPoint } from "../testing.js";

type Nest = typeof common & typeof core;

interface ArgumentsHost {
  getType(): string;
  getArgByIndex(index: number): unknown;
}

/** As much of Node's `ServerResponse` as is used. */
interface RawResponse {
  readonly headersSent: boolean;
  setHeader(name: string, value: string): unknown;
}

/** Fastify wraps Node's response, except in middleware. */
type PlatformResponse = RawResponse | { readonly raw: RawResponse };

function rawOf(response: PlatformResponse): RawResponse {
  return "raw" in response ? response.raw : response;
}

/**
 * Nest asks the last of its global filters first. Ours is put at the start of the list, since as an `APP_FILTER` it could
 * hide one of the application's. Having no `@Catch`, it is given every error that is left.
 */
export function exceptionFilterProvider(exported: object): object {
  const nest = exported as Nest;
  return {
    provide: Symbol("aspect errors"),
    inject: [nest.ApplicationConfig, nest.HttpAdapterHost],
    useFactory(config: core.ApplicationConfig, adapterHost: core.HttpAdapterHost): object {
      const filter = new ProblemFilter(nest, adapterHost);
      config.getGlobalFilters().unshift(filter);
      return filter;
    },
  };
}

class ProblemFilter {
  readonly #logging = loggingOptions({ args: false });
  /** Stands for whatever has failed outside the logged calls. */
  readonly #request = createJoinPoint({ name: "HTTP.request" });

  constructor(
    private readonly nest: Nest,
    private readonly adapterHost: core.HttpAdapterHost,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    // In GraphQL and in microservices, to return nothing leaves the error to Nest.
    if (host.getType() !== "http") return;
    const standard = new this.nest.BaseExceptionFilter(this.adapterHost.httpAdapter);
    const problem = knownProblemOf(error);
    const isNests = error instanceof this.nest.HttpException;
    const isOurs = problem !== undefined && problem.status !== frameworkStatusOf(error);
    const isExpected = isNests && problem !== undefined && problem.status < 500 && !ruleFor(error, "level");
    if (!isExpected && !wasLogged(error) && (isOurs || this.#hasOwnLogging())) this.#log(error);

    const response = host.getArgByIndex(1) as PlatformResponse;
    if (isOurs && !rawOf(response).headersSent) return this.#answer(response, problem, error);
    // Nest sends an `HttpException` as it is, and does not log it.
    standard.catch(!isNests && wasLogged(error) ? this.#asNestAnswers(error, standard) : error, host);
  }

  /** An application that has set neither keeps Nest's own way to log. */
  #hasOwnLogging(): boolean {
    const { logger, context } = configured<LoggingOptions>("logging") ?? {};
    return context !== undefined || !(logger instanceof this.nest.Logger);
  }

  #log(error: unknown): void {
    new LoggedCall(this.#logging.at(this.#request), this.#request, false).threw(error);
  }

  #answer(response: PlatformResponse, problem: ProblemDetails, error: unknown): void {
    const raw = rawOf(response);
    raw.setHeader("Content-Type", "application/problem+json");
    const waitMs = ownStatusOf(error) && (error as { retryAfterMs?: number }).retryAfterMs;
    if (waitMs) raw.setHeader("Retry-After", String(Math.ceil(waitMs / 1000)));
    // As text: given an object, Nest 11 takes this content type for a mistake.
    this.adapterHost.httpAdapter.reply(response, JSON.stringify(problem), problem.status);
  }

  #asNestAnswers(error: unknown, standard: core.BaseExceptionFilter): object {
    const body = standard.isHttpError(error)
      ? { statusCode: error.statusCode, message: standard.getHttpErrorMessage?.(error) ?? error.message }
      : { statusCode: 500, message: "Internal server error" };
    return new this.nest.HttpException(body, body.statusCode);
  }
}
