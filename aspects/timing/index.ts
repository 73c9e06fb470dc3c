import type { Advised, JoinPoint, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { remember, shared } from "../../runtime/state.js";
import { joinCopies } from "../copies.js";
import { type AnyLogger, Log, type Logger, rounded } from "../logger.js";
import { qualifiedName } from "../names.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import { Histogram } from "./histogram.js";

export type { Logger };

export interface TimingOptions {
  /** A logger of pino's kind, of winston or of Nest. Default: `console`. */
  readonly logger?: AnyLogger | undefined;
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
  /** Where the function is written. Undefined where its calls are timed, and not its executions. */
  readonly file: string | undefined;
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
  readonly file: string | undefined;
  durations: Histogram;
  errors: number;
}

/** Every entry of the config has an instance of its own, which users have no way to reach. So the figures are here. */
const allTallies = /* @__PURE__ */ shared("timing", () => new Map<string, Tally>());

/** Counts calls and errors, keeps percentiles, and reports slow calls. */
export class Timing {
  static {
    joinCopies(this, "timing");
  }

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
    return statsOf(allTallies().values());
  }

  static reset(): void {
    for (const tally of allTallies().values()) Object.assign(tally, { durations: new Histogram(), errors: 0 });
  }

  /** Around advice for functions. */
  time(jp: ProceedingJoinPoint): Advised {
    return observeCall(jp, this.observe$(jp));
  }

  /** Around advice for generators. */
  timeGenerator(jp: ProceedingJoinPoint): unknown {
    return observeGenerator(jp, this.observe$(jp));
  }

  /** What woven code calls in place of the advice, so that the body can stay where it is. */
  private observe$(jp: JoinPoint): Observer {
    return this.#start(this.#tallies.get(jp.signature) ?? this.#addTally(jp), 0);
  }

  /** `spent` is what the body took to make the lazy work that starts now. */
  #start(tally: Tally, spent: number): Observer {
    const start = performance.now() - spent;
    const end = (): void => this.#record(tally, performance.now() - start);
    return {
      returned: end,
      closed: end,
      threw: () => {
        tally.errors++;
        end();
      },
      deferred: () => {
        const inBody = performance.now() - start;
        return () => this.#start(tally, inBody);
      },
    };
  }

  #record({ method, durations }: Tally, duration: number): void {
    durations.add(duration);
    if (duration < this.#slowMs) return;
    this.#log.write("warn", method, "was slow", () => ({ durationMs: rounded(duration), slowMs: this.#slowMs }));
  }

  /** Functions of one name in two places have a tally each. The call sites of one function share theirs. */
  #addTally({ kind, signature }: JoinPoint): Tally {
    const text = String(signature);
    const file = kind === "call" ? undefined : signature.file;
    const tally = remember(allTallies(), file ? `${text} ${file}:${signature.line}` : text, () => ({
      method: qualifiedName(signature),
      signature: text,
      file,
      durations: new Histogram(),
      errors: 0,
    }));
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
    .map(({ method, signature, file, durations, errors }) => ({
      method,
      signature,
      file,
      count: durations.count,
      errors,
      meanMs: rounded(durations.sum / durations.count),
      p50Ms: rounded(durations.percentile(50)),
      p95Ms: rounded(durations.percentile(95)),
      p99Ms: rounded(durations.percentile(99)),
      maxMs: rounded(durations.max),
    }));
}
