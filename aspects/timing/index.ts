import type { Advised, JoinPoint, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { remember, shared } from "../../runtime/state.js";
import { joinCopies } from "../copies.js";
import { type AnyLogger, Log, type Logger, quietRunner, rounded } from "../logger.js";
import { callSiteOf, qualifiedName } from "../names.js";
import { observeCall, observeGenerator, type Observer } from "../observe.js";
import { Options } from "../options.js";
import { Histogram } from "./histogram.js";

export type { Logger };

export interface TimingOptions {
  /** A logger of pino's kind, of winston or of Nest. Default: `console`. */
  readonly logger?: AnyLogger | undefined;
  /** A call that takes at least this long is reported. Default 1000. */
  readonly slowMs?: number | undefined;
  /** Logs the figures of each signature at this interval. Default: never. */
  readonly reportEveryMs?: number | undefined;
  /** Records each call in the histogram `method.duration`, with the attributes `method` and `outcome`. */
  readonly meter?: TimingMeter | undefined;
}

/** As much of OpenTelemetry's `Meter` as the aspect uses. */
export interface TimingMeter {
  createHistogram(
    name: string,
    options: { description: string; unit: string },
  ): { record(value: number, attributes: { method: string; outcome: string }): unknown };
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

interface TimingSettings {
  readonly log: Log;
  readonly slowMs: number;
  readonly reportEveryMs: number | undefined;
  readonly meter: TimingMeter | undefined;
}

/** Every entry of the config has an instance of its own, which users have no way to reach. So the figures are here. */
const allTallies = /* @__PURE__ */ shared("timing", () => new Map<string, Tally>());

/** Counts calls and errors, keeps percentiles, and reports slow calls. */
export class Timing {
  static {
    joinCopies(this, "timing");
  }

  readonly #options: Options<TimingOptions, TimingSettings>;
  readonly #functions = new Map<Signature, TimedFunction>();
  /** What ends the reports at each interval. */
  readonly #reports = new Map<number, () => void>();

  constructor(options: TimingOptions = {}) {
    this.#options = new Options("timing", options, ({ logger, slowMs = 1000, reportEveryMs, meter }) => {
      return { log: new Log(logger), slowMs, reportEveryMs, meter };
    });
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

  /** Ends the reports of `reportEveryMs`. */
  close(): void {
    for (const stop of this.#reports.values()) stop();
  }

  /** What woven code calls in place of the advice, so that the body can stay where it is. */
  private observe$(jp: JoinPoint): Observer {
    const settings = this.#options.at(jp);
    const known = this.#functions.get(jp.signature);
    return new TimedCall(known?.settings === settings ? known : this.#add(jp, settings), 0);
  }

  #add(jp: JoinPoint, settings: TimingSettings): TimedFunction {
    const timed = new TimedFunction(tallyOf(jp), settings, callSiteOf(jp));
    this.#functions.set(jp.signature, timed);
    const { reportEveryMs } = settings;
    if (reportEveryMs !== undefined && !this.#reports.has(reportEveryMs)) this.#reportEvery(reportEveryMs);
    return timed;
  }

  /** Goes on until the options of no function ask for this interval. */
  #reportEvery(intervalMs: number): void {
    const timer = setInterval(() => {
      const due = [...this.#functions.values()].filter(({ settings }) => settings.reportEveryMs === intervalMs);
      for (const [tally, log] of new Map(due.map(({ tally, settings }) => [tally, settings.log]))) {
        for (const { method, ...figures } of statsOf([tally])) log.write("info", method, "timing", () => figures);
      }
      if (due.length === 0) stop();
    }, intervalMs);
    // In a browser a timer is a number, without `unref`.
    timer.unref?.();
    const stop = (): void => {
      clearInterval(timer);
      this.#reports.delete(intervalMs);
    };
    this.#reports.set(intervalMs, stop);
  }
}

/** Where the durations of one function go, under one set of options. */
class TimedFunction {
  readonly #measure: ((duration: number, hasFailed: boolean) => void) | undefined;

  constructor(
    readonly tally: Tally,
    readonly settings: TimingSettings,
    private readonly callSite: object | undefined,
  ) {
    this.#measure = settings.meter && measurer(settings.meter, tally.method);
  }

  record(duration: number, hasFailed: boolean): void {
    const { tally } = this;
    const { log, slowMs } = this.settings;
    tally.durations.add(duration);
    if (hasFailed) tally.errors++;
    this.#measure?.(duration, hasFailed);
    if (duration >= slowMs)
      log.write("warn", tally.method, "was slow", () => ({ ...this.callSite, durationMs: rounded(duration), slowMs }));
  }
}

class TimedCall implements Observer {
  private readonly start: number;

  /** `spent` is what the body took to make the lazy work that starts now. */
  constructor(
    private readonly timed: TimedFunction,
    spent: number,
  ) {
    this.start = performance.now() - spent;
  }

  returned(): void {
    this.timed.record(performance.now() - this.start, false);
  }

  threw(): void {
    this.timed.record(performance.now() - this.start, true);
  }

  closed(): void {
    this.returned();
  }

  deferred(): () => Observer {
    const inBody = performance.now() - this.start;
    return () => new TimedCall(this.timed, inBody);
  }
}

const instruments = /* @__PURE__ */ new WeakMap<TimingMeter, ReturnType<TimingMeter["createHistogram"]>>();

/** A meter that fails does not fail the call. */
function measurer(meter: TimingMeter, method: string): (duration: number, hasFailed: boolean) => void {
  const quietly = quietRunner("the meter");
  const [success, error] = [
    { method, outcome: "success" },
    { method, outcome: "error" },
  ];
  const create = (): ReturnType<TimingMeter["createHistogram"]> =>
    meter.createHistogram("method.duration", { description: "How long a call took", unit: "ms" });
  return (duration, hasFailed) =>
    quietly(() => remember(instruments, meter, create).record(duration, hasFailed ? error : success));
}

/** Functions of one name in two places have a tally each. The call sites of one function share theirs. */
function tallyOf({ kind, signature }: JoinPoint): Tally {
  const text = String(signature);
  const file = kind === "call" ? undefined : signature.file;
  return remember(allTallies(), file ? `${text} ${file}:${signature.line}` : text, () => ({
    method: qualifiedName(signature),
    signature: text,
    file,
    durations: new Histogram(),
    errors: 0,
  }));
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
