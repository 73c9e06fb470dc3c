import { newHandledErrors } from "../handled-errors.js";

export type CircuitState = "open" | "halfOpen" | "closed";

/** What a call showed. An `answer` is an error that is no failure. After `unknown`, all is as if it had not been made. */
export type CircuitVerdict = "success" | "failure" | "answer" | "unknown";

export interface CircuitRules {
  readonly threshold: number;
  readonly halfOpenAfterMs: number;
  readonly onChange: (state: CircuitState) => void;
}

/** The state of one function's circuit. */
export class Circuit {
  lastFailure: unknown;
  /** An error counts once, however many recursive calls it passes. */
  readonly counted = newHandledErrors();
  #state: CircuitState = "closed";
  #failures = 0;
  #openedAt = 0;

  /** `rules` follow the options in force. */
  constructor(public rules: CircuitRules) {}

  /** If a call may go ahead, the function to tell its verdict. No call waits for a trial, which may hang. */
  admit(): ((verdict: CircuitVerdict) => void) | undefined {
    if (this.#state === "closed") return (verdict) => this.#count(verdict);
    if (this.#state === "halfOpen" || Date.now() - this.#openedAt < this.rules.halfOpenAfterMs) return undefined;
    this.#become("halfOpen");
    return (verdict) => this.#endTrial(verdict);
  }

  #count(verdict: CircuitVerdict): void {
    if (this.#state !== "closed") return;
    if (verdict === "success") this.#failures = 0;
    else if (verdict === "failure" && ++this.#failures >= this.rules.threshold) this.#open();
  }

  #endTrial(verdict: CircuitVerdict): void {
    if (verdict === "failure") this.#open();
    else this.#become(verdict === "unknown" ? "open" : "closed");
  }

  #open(): void {
    this.#failures = 0;
    this.#openedAt = Date.now();
    this.#become("open");
  }

  #become(state: CircuitState): void {
    this.#state = state;
    this.rules.onChange(state);
  }
}
