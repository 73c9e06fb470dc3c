// The entry `aspect-weaver/secrets`: the redaction of the logging aspect, for aspects of your own.
import type { JoinPoint } from "../../runtime/api.js";
import { isObject, isProxy } from "../../runtime/look.js";
import type { LoggingOptions } from "../logging/index.js";
import { configured, Options } from "../options.js";
import { CallSecrecy } from "./calls.js";
import { classesOf } from "./labels.js";
import { secretTest } from "./names.js";
import { Secrets } from "./secrets.js";
import { type Limits, limitsOf, Snapshot } from "./snapshot.js";

/** These go over the options of logging. The names in `redact` are added to its own. */
export type RedactOptions = Pick<LoggingOptions, "redact" | "maxLength" | "maxItems" | "maxDepth">;

let loggingOptions: Options<LoggingOptions> | undefined;

/**
 * A copy of the value as logging would write it: plain JSON of bounded size, without secrets. For the result or the error
 * of a call, give its `joinPoint`, so that the secrets of the arguments are hidden too.
 */
export function redact(value: unknown, options?: RedactOptions & { readonly joinPoint?: JoinPoint }): unknown {
  const jp = options?.joinPoint;
  const { limits, secrets } = prepare(jp, options);
  const secrecy = jp && new CallSecrecy(jp.signature, secrets.isSecret);
  if (secrecy) secrets.search(secrecy.argumentsOf(jp.args, limits.maxItems));
  const isError = isObject(value) && !isProxy(value) && classesOf(value).isError;
  const snapshot = new Snapshot(limits, secrets);
  const [copy] = snapshot.copy([secrecy && !isError ? secrecy.resultOf(jp.args, value) : { value, isHidden: false }]);
  return snapshot.finish()(copy);
}

/** The arguments by the names of their parameters, as logging writes them. */
export function redactedArgs(jp: JoinPoint, options?: RedactOptions): Record<string, unknown> {
  const { limits, secrets } = prepare(jp, options);
  const secrecy = new CallSecrecy(jp.signature, secrets.isSecret);
  const snapshot = new Snapshot(limits, secrets);
  const copies = snapshot.copy(secrecy.argumentsOf(jp.args, limits.maxItems));
  return secrecy.byName(copies, snapshot.finish());
}

function prepare(jp: JoinPoint | undefined, given: RedactOptions = {}): { limits: Limits; secrets: Secrets } {
  loggingOptions ??= new Options<LoggingOptions>("logging", {}, undefined, { additive: ["redact"] });
  const logging = (jp ? loggingOptions.at(jp) : configured<LoggingOptions>("logging")) ?? {};
  const isSecret = secretTest([...(logging.redact ?? []), ...(given.redact ?? [])]);
  return { limits: limitsOf(given, limitsOf(logging)), secrets: new Secrets(isSecret) };
}
