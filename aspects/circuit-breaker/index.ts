import type { JoinPoint, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { isCancellation } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { type ErrorFilter, type ErrorSelection, isObject, joinErrorCopies, selects } from "../errors.js";
import { whenAwaited } from "../lazy.js";
import { markHandled, moment, newHandledErrors, wasHandled } from "../handled-errors.js";
import { PerFunction } from "../limits.js";
import { qualifiedName } from "../names.js";
import { Options } from "../options.js";
import { quietRunner } from "../logger.js";

export type { ErrorFilter };

type CircuitState = "open" | "halfOpen" | "closed";

/** What a call showed. An `answer` is an error that is no failure. After `unknown`, all is as if it had not been made. */
type CircuitVerdict = "success" | "failure" | "answer" | "unknown";

export interface CircuitBreakerOptions extends ErrorSelection {
  /** This many failures in a row open the circuit. Default 5. */
  readonly threshold?: number | undefined;
  /** How long it stays open before it lets a trial call through. Default 30,000. */
  readonly halfOpenAfterMs?: number | undefined;
  readonly onStateChange?: ((state: CircuitState, signature: Signature) => unknown) | undefined;
}

/** The circuit behind each refusal. */
const refusals = new WeakMap<object, Circuit>();

/** Thrown in place of running the body. Its `cause` is the latest failure. */
export class CircuitOpenError extends Error {
  static {
    joinErrorCopies(this, "CircuitOpenError");
  }

  override name = "CircuitOpenError";
  declare readonly cause: unknown;

  constructor(
    readonly method: string,
    cause?: unknown,
  ) {
    super(`The circuit of ${method} is open.`, { cause });
  }
}

/** Stops calling a function that keeps failing, and tries it again later. Each function has its own circuit. */
export class CircuitBreaker {
  static {
    joinCopies(this, "circuit-breaker");
  }

  readonly #options: Options<CircuitBreakerOptions>;
  readonly #circuits = new PerFunction(({ signature }) => {
    return new Circuit((state, { onStateChange }) => this.#quietly(() => onStateChange?.(state, signature)));
  });
  readonly #quietly = quietRunner("onStateChange");

  constructor(options: CircuitBreakerOptions = {}) {
    this.#options = new Options("circuit-breaker", options);
  }

  /** Around advice for async functions. */
  guard(jp: ProceedingJoinPoint): Promise<unknown> {
    return whenAwaited(jp, (proceed) => this.#guard(jp, proceed));
  }

  async #guard(jp: JoinPoint, proceed: () => unknown): Promise<unknown> {
    const options = this.#options.at(jp);
    const circuit = this.#circuits.at(jp);
    const admission = circuit.admit(options);
    if (admission === "refused") {
      const refusal = new CircuitOpenError(qualifiedName(jp.signature), circuit.lastFailure);
      refusals.set(refusal, circuit);
      throw refusal;
    }
    const since = moment();
    let verdict: CircuitVerdict = "unknown";
    try {
      const result: unknown = await proceed();
      verdict = "success";
      return result;
    } catch (error) {
      verdict = judge(error, jp, options, circuit, since);
      throw error;
    } finally {
      if (admission === "trial") circuit.endTrial(verdict, options);
      else circuit.count(verdict, options);
    }
  }
}

function judge(
  error: unknown,
  jp: JoinPoint,
  options: ErrorSelection,
  circuit: Circuit,
  since: number,
): CircuitVerdict {
  // Otherwise the circuit of a recursive function could never close.
  if (isObject(error) && refusals.get(error) === circuit) return "answer";
  if (isCancellation(error, jp.args, options)) return "unknown";
  if (!selects(options, error)) return "answer";
  if (wasHandled(circuit.counted, error, since)) return "unknown";
  markHandled(circuit.counted, error, since);
  circuit.lastFailure = error;
  return "failure";
}

/** The state of one function's circuit. */
class Circuit {
  lastFailure: unknown;
  /** An error counts once, however many recursive calls it passes. */
  readonly counted = newHandledErrors();
  #state: CircuitState = "closed";
  #failures = 0;
  #openedAt = 0;

  constructor(private readonly onChange: (state: CircuitState, options: CircuitBreakerOptions) => void) {}

  /** No call waits for a trial, which may hang. */
  admit(options: CircuitBreakerOptions): "call" | "trial" | "refused" {
    if (this.#state === "closed") return "call";
    const { halfOpenAfterMs = 30_000 } = options;
    if (this.#state === "halfOpen" || Date.now() - this.#openedAt < halfOpenAfterMs) return "refused";
    this.#become("halfOpen", options);
    return "trial";
  }

  count(verdict: CircuitVerdict, options: CircuitBreakerOptions): void {
    if (this.#state !== "closed") return;
    if (verdict === "success") this.#failures = 0;
    else if (verdict === "failure" && ++this.#failures >= (options.threshold ?? 5)) this.#open(options);
  }

  endTrial(verdict: CircuitVerdict, options: CircuitBreakerOptions): void {
    if (verdict === "failure") this.#open(options);
    else this.#become(verdict === "unknown" ? "open" : "closed", options);
  }

  #open(options: CircuitBreakerOptions): void {
    this.#failures = 0;
    this.#openedAt = Date.now();
    this.#become("open", options);
  }

  #become(state: CircuitState, options: CircuitBreakerOptions): void {
    this.#state = state;
    this.onChange(state, options);
  }
}
