import { type Span, SpanStatusCode } from "@opentelemetry/api";
import type { JoinPoint } from "../../runtime/api.js";
import { isObject } from "../../runtime/look.js";
import { errorName, MAX_ERROR_TEXT, messageOf, textOf } from "../errors.js";
import { argumentsOf } from "../secrets/calls.js";
import type { SecretTest } from "../secrets/names.js";
import { Secrets } from "../secrets/secrets.js";

const MAX_EXTRA_ARGUMENTS = 100;
/** OpenTelemetry's `error.type` for what has no type. */
const OTHER = "_OTHER";

/** By OpenTelemetry's conventions, and without the secrets that the arguments or the error name. */
export function recordError(target: object, error: unknown, jp: JoinPoint, isSecret: SecretTest): void {
  const span = target as Span; // The declarations of the package name no other.
  const secrets = new Secrets(isSecret);
  const [message, stack] = [messageOf(error), textOf(error, "stack")];
  secrets.search(argumentsOf(jp, MAX_EXTRA_ARGUMENTS, isSecret));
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

/** A code such as `ECONNRESET` says more than a class, and a mere number says less. */
function typesOf(error: unknown): { exceptionType?: string; errorType: string } {
  if (!isObject(error)) return { errorType: OTHER };
  const name = errorName(error);
  const code = /^[A-Za-z][\w.-]*$/.exec(textOf(error, "code") ?? "")?.[0];
  return { exceptionType: name === "Error" ? (code ?? name) : name, errorType: code ?? name };
}
