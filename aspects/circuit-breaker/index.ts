import type { JoinPoint, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { findInChain } from "../../runtime/look.js";
import { remember } from "../../runtime/state.js";
import { isCancellation } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { joinErrorCopies } from "../error-copies.js";
import { type ErrorFilter, type ErrorSelection, isObject, selects } from "../errors.js";
import { whenAwaited } from "../lazy.js";
import { markHandled, wasHandled, moment } from "../handled-errors.js";
import { qualifiedName } from "../names.js";
import { Options } from "../options.js";
import { quietRunner } from "../quietly.js";
import { Circuit, type CircuitState, type CircuitVerdict } from "./circuit.js";

export type { ErrorFilter };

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
  readonly #circuits = new WeakMap<object, Map<string, Circuit>>();
  readonly #quietly = quietRunner("onStateChange");

  constructor(options: CircuitBreakerOptions = {}) {
    this.#options = new Options("circuit-breaker", options);
  }

  /** Around advice for async functions. */
  guard(jp: ProceedingJoinPoint): Promise<unknown> {
    return whenAwaited(jp, (proceed) => this.#guard(jp, proceed));
  }

  async #guard(jp: JoinPoint, proceed: () => unknown): Promise<unknown> {
    const circuit = this.#circuitOf(jp);
    const report = circuit.admit();
    if (!report) {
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
      verdict = this.#judge(error, jp, circuit, since);
      throw error;
    } finally {
      report(verdict);
    }
  }

  #judge(error: unknown, jp: JoinPoint, circuit: Circuit, since: number): CircuitVerdict {
    const options = this.#options.at(jp);
    // Otherwise the circuit of a recursive function could never close.
    if (isObject(error) && refusals.get(error) === circuit) return "answer";
    if (isCancellation(error, jp.args, options)) return "unknown";
    if (!selects(options, error)) return "answer";
    if (wasHandled(circuit.counted, error, since)) return "unknown";
    markHandled(circuit.counted, error, since);
    circuit.lastFailure = error;
    return "failure";
  }

  #circuitOf(jp: JoinPoint): Circuit {
    const { threshold = 5, halfOpenAfterMs = 30_000, onStateChange } = this.#options.at(jp);
    const { signature } = jp;
    const tell = (state: CircuitState): void => this.#quietly(() => onStateChange?.(state, signature));
    const circuits = remember(this.#circuits, homeOf(jp) ?? this, () => new Map<string, Circuit>());
    const rules = { threshold, halfOpenAfterMs, onChange: tell };
    const circuit = remember(circuits, String(signature), () => new Circuit(rules));
    circuit.rules = rules;
    return circuit;
  }
}

/** What tells functions of the same signature apart. Each place that calls one has a signature object of its own. */
function homeOf({ kind, signature, target }: JoinPoint): object | null {
  if (kind !== "call") return signature;
  if (!isObject(target)) return null;
  const prototype = Object.getPrototypeOf(target) as object | null;
  return (prototype && findInChain(prototype, (link) => Object.hasOwn(link, signature.name))) ?? prototype;
}
