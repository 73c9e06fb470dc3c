import type { Advised, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { Log, type Logger, rounded } from "../logger.js";
import { qualifiedName } from "../names.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import { Histogram } from "./histogram.js";

export type { Logger };

export interface TimingOptions {
  /** Default: `console`. */
  readonly logger?: Logger | undefined;
  /** A call that takes at least this long is reported. Default 1000. */
  readonly slowMs?: number | undefined;
  /** Logs the figures of each signature at this interval. Default: never. */
  readonly reportEveryMs?: number | undefined;
}

/** The figures of one signature. Percentiles are within 1%. */
export interface TimingStats {
  /** `"shop.service.OrderService.place"` */
  readonly method: string;
  /** `"Order shop.service.OrderService.place(Cart)"` */
  readonly signature: string;
  /** Calls that have ended, the failed ones included. */
  readonly count: number;
  readonly errors: number;
  readonly meanMs: number;
  readonly p50Ms: number;
  readonly p95Ms: number;
  readonly p99Ms: number;
  readonly maxMs: number;
}

interface Tally {
  readonly method: string;
  readonly signature: string;
  durations: Histogram;
  errors: number;
}

/** Every entry of the config has an instance of its own, which users have no way to reach. So the figures are here. */
const tallies = new Map<string, Tally>();

/** Counts calls and errors, keeps percentiles, and reports slow calls. */
export class Timing {
  readonly #log: Log;
  readonly #slowMs: number;
  readonly #tallies = new Map<Signature, Tally>();

  constructor({ logger, slowMs = 1000, reportEveryMs }: TimingOptions = {}) {
    this.#log = new Log(logger);
    this.#slowMs = slowMs;
    // In a browser a timer is a number, without `unref`.
    if (reportEveryMs !== undefined) setInterval(() => this.#report(), reportEveryMs).unref?.();
  }

  /** The figures of all that has been timed in this process, since its start or the last `reset`. */
  static stats(): TimingStats[] {
    return statsOf(tallies.values());
  }

  static reset(): void {
    for (const tally of tallies.values()) Object.assign(tally, { durations: new Histogram(), errors: 0 });
  }

  /** Around advice for functions. */
  time(jp: ProceedingJoinPoint): Advised {
    return observeCall(jp, this.#start(jp.signature));
  }

  /** Around advice for generators. */
  timeGenerator(jp: ProceedingJoinPoint): unknown {
    return observeGenerator(jp, this.#start(jp.signature));
  }

  #start(signature: Signature): Observer {
    const tally = this.#tallyOf(signature);
    const start = performance.now();
    return {
      returned: () => this.#record(tally, performance.now() - start),
      threw: () => {
        tally.errors++;
        this.#record(tally, performance.now() - start);
      },
    };
  }

  #record({ method, durations }: Tally, duration: number): void {
    durations.add(duration);
    if (duration < this.#slowMs) return;
    this.#log.write("warn", method, "was slow", () => ({ durationMs: rounded(duration), slowMs: this.#slowMs }));
  }

  /** All the calls of one function share a tally, although each call site has a signature object of its own. */
  #tallyOf(signature: Signature): Tally {
    const known = this.#tallies.get(signature);
    if (known) return known;
    const text = String(signature);
    const method = qualifiedName(signature);
    const tally = tallies.get(text) ?? { method, signature: text, durations: new Histogram(), errors: 0 };
    tallies.set(text, tally);
    this.#tallies.set(signature, tally);
    return tally;
  }

  #report(): void {
    for (const { method, ...figures } of statsOf(new Set(this.#tallies.values()))) {
      this.#log.write("info", method, "timing", () => figures);
    }
  }
}

function statsOf(some: Iterable<Tally>): TimingStats[] {
  return [...some]
    .filter(({ durations }) => durations.count > 0)
    .map(({ method, signature, durations, errors }) => ({
      method,
      signature,
      count: durations.count,
      errors,
      meanMs: rounded(durations.sum / durations.count),
      p50Ms: rounded(durations.percentile(50)),
      p95Ms: rounded(durations.percentile(95)),
      p99Ms: rounded(durations.percentile(99)),
      maxMs: rounded(durations.max),
    }));
}
