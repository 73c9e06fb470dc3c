import { circuitBreaker, type CircuitBreakerPolicy, CircuitState, ConsecutiveBreaker, handleWhen } from "cockatiel";
import type { ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { type ErrorFilter, type ErrorSelection, selects } from "../errors.js";
import { qualifiedName } from "../names.js";
import { quietRunner } from "../quietly.js";

export type { ErrorFilter };

export interface CircuitBreakerOptions extends ErrorSelection {
  /** This many failures in a row open the circuit. Default 5. */
  readonly threshold?: number | undefined;
  /** How long it stays open before it lets a trial call through. Default 30,000. */
  readonly halfOpenAfterMs?: number | undefined;
  readonly onStateChange?: ((state: "open" | "halfOpen" | "closed", signature: Signature) => unknown) | undefined;
}

/** Thrown in place of running the body. Its `cause` is the latest failure. */
export class CircuitOpenError extends Error {
  override name = "CircuitOpenError";
  declare readonly cause: unknown;

  constructor(
    readonly method: string,
    cause?: unknown,
  ) {
    super(`The circuit of ${method} is open.`, { cause });
  }
}

/** Stops calling a function that keeps failing, and tries it again later. Each signature has its own circuit. */
export class CircuitBreaker {
  readonly #options: CircuitBreakerOptions;
  readonly #circuits = new Map<string, CircuitBreakerPolicy>();
  readonly #quietly = quietRunner("onStateChange");

  constructor(options: CircuitBreakerOptions = {}) {
    this.#options = options;
  }

  /** Around advice for async functions. */
  async guard(jp: ProceedingJoinPoint): Promise<unknown> {
    const circuit = this.#circuitOf(jp.signature);
    // Cockatiel would have these calls wait for the trial, which may hang, or be waiting for one of them.
    if (circuit.state === CircuitState.HalfOpen) throw refusal(jp.signature, circuit);
    let wasLetThrough = false;
    try {
      return await circuit.execute(() => {
        wasLetThrough = true;
        return jp.proceed();
      });
    } catch (error) {
      throw wasLetThrough ? error : refusal(jp.signature, circuit);
    }
  }

  #circuitOf(signature: Signature): CircuitBreakerPolicy {
    const key = String(signature);
    const circuit = this.#circuits.get(key) ?? this.#newCircuit(signature);
    this.#circuits.set(key, circuit);
    return circuit;
  }

  #newCircuit(signature: Signature): CircuitBreakerPolicy {
    const { threshold = 5, halfOpenAfterMs = 30_000, onStateChange } = this.#options;
    // If its own refusals counted, the circuit of a recursive function could never close.
    const isOwnRefusal = (error: unknown): boolean =>
      error instanceof CircuitOpenError && error.method === qualifiedName(signature);
    const failures = handleWhen((error) => !isOwnRefusal(error) && selects(this.#options, error));
    const breaker = new ConsecutiveBreaker(threshold);
    const circuit = circuitBreaker(failures, { breaker, halfOpenAfter: halfOpenAfterMs });
    circuit.onBreak(() => this.#quietly(() => onStateChange?.("open", signature)));
    circuit.onHalfOpen(() => this.#quietly(() => onStateChange?.("halfOpen", signature)));
    circuit.onReset(() => this.#quietly(() => onStateChange?.("closed", signature)));
    return circuit;
  }
}

function refusal(signature: Signature, { lastFailure }: CircuitBreakerPolicy): CircuitOpenError {
  const cause = lastFailure && "error" in lastFailure ? lastFailure.error : undefined;
  return new CircuitOpenError(qualifiedName(signature), cause);
}
