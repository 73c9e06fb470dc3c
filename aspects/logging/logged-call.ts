// The settings of logging, and the records of one call.
import type { JoinPoint, Signature } from "../../runtime/api.js";
import { isObject } from "../../runtime/look.js";
import { IMMEDIATE, resultKindOf } from "../../runtime/signature.js";
import { levelOf } from "../error-table.js";
import { errorName, type ErrorSelection, isFailure } from "../errors.js";
import { moment } from "../handled-errors.js";
import { noteFailure } from "../logged-errors.js";
import { type Level, Log, quietFunction, rounded } from "../logger.js";
import { type CallSite, callSiteOf, qualifiedName } from "../names.js";
import type { Observer } from "../observe.js";
import { Options } from "../options.js";
import { CallSecrecy } from "../secrets/calls.js";
import type { Item } from "../secrets/contents.js";
import { type SecretTest, secretTest } from "../secrets/names.js";
import { Secrets } from "../secrets/secrets.js";
import { type Limits, limitsOf, setProperty, Snapshot } from "../secrets/snapshot.js";
import type { LoggingOptions } from "./index.js";

export interface LoggingSettings extends Limits, ErrorSelection {
  readonly log: Log;
  readonly level: Level;
  /** Whether a call has one record, at its end. */
  readonly onlyAtEnd: boolean;
  readonly args: boolean;
  readonly result: boolean;
  /** Gives `undefined` where the user's function fails. */
  readonly context: ((jp: JoinPoint) => unknown) | undefined;
  readonly isSecret: SecretTest;
  readonly sites: WeakMap<Signature, LoggedSite>;
}

export function loggingOptions(given: LoggingOptions): Options<LoggingOptions, LoggingSettings> {
  return new Options("logging", given, settingsOf, { additive: ["redact"] });
}

function settingsOf(options: LoggingOptions): LoggingSettings {
  const { logger, level = "info", records, context, redact, args = true, result = true, on, except } = options;
  return {
    ...limitsOf(options),
    log: new Log(logger),
    level,
    onlyAtEnd: records === "end",
    args,
    result,
    on,
    except,
    context: context && quietFunction("the context of logging", context),
    isSecret: secretTest(redact),
    sites: new WeakMap(),
  };
}

/** What is the same in all the records of a join point. */
interface LoggedSite {
  readonly method: string;
  readonly callSite: CallSite | undefined;
  readonly secrecy: CallSecrecy;
}

/** A record that is being made. */
interface Draft {
  readonly snapshot: Snapshot;
  /** The copies of the arguments, if it shows them. */
  readonly args: readonly unknown[] | undefined;
}

type LoggedEvent = "called" | "returned" | "failed" | "rethrew" | "threw";

/** The context cannot take the place of these. */
const OWN_FIELDS = ["level", "message", "method", "durationMs", "args", "result", "error"];
const MAX_CONTEXT_FIELDS = 100;

/** With its level off, this must cost next to nothing: hence no #private members, and no closures on that path. */
export class LoggedCall implements Observer {
  private readonly began = moment();
  /** Undefined while the clock has not been read. */
  private start: number | undefined = undefined;
  /** Kept from one record to the next, as the body may take a secret out of its arguments. */
  private secrets: Secrets | undefined = undefined;
  /** The only record of a call, with the arguments as they were before the body could change them. */
  private draft: Draft | undefined = undefined;

  constructor(
    private readonly settings: LoggingSettings,
    private readonly jp: JoinPoint,
    private readonly isOn: boolean,
  ) {}

  called(): void {
    if (this.isOn) this.begin();
    // To read the clock costs more than all the rest of a sync call whose level is off.
    if (this.isOn || resultKindOf(this.jp.signature) !== IMMEDIATE) this.start = performance.now();
  }

  returned(result: unknown): void {
    if (this.isOn) this.write(this.settings.level, "returned", result);
  }

  closed(last: unknown): void {
    this.returned(last);
  }

  threw(error: unknown): void {
    const { settings } = this;
    if (!isFailure(settings, error)) this.write(settings.level, "threw", error);
    else if (!noteFailure(settings.log.destination, error, this.jp, this.began)) this.write(settings.level, "rethrew");
    else this.write(levelOf(error), "failed", error);
  }

  deferred(): () => Observer {
    const now = performance.now();
    const spent = now - (this.start ??= now);
    return () => {
      const run = new LoggedCall(this.settings, this.jp, this.isOn);
      // Only the first run takes them over, or the secrets of all runs would pile up.
      [run.secrets, run.draft, this.secrets, this.draft] = [this.secrets, this.draft, undefined, undefined];
      run.start = performance.now() - spent;
      return run;
    };
  }

  private begin(): void {
    const { settings } = this;
    if (settings.onlyAtEnd) settings.log.prepare(() => (this.draft = this.startDraft(this.site(), true)));
    else this.write(settings.level, "called");
  }

  private write(level: Level, event: LoggedEvent, value?: unknown): void {
    const durationMs = this.start === undefined ? undefined : rounded(performance.now() - this.start);
    const site = this.site();
    this.settings.log.write(level, site.method, event, () => this.fields(site, level, event, durationMs, value));
  }

  private fields(site: LoggedSite, level: Level, event: LoggedEvent, durationMs?: number, value?: unknown): object {
    const { settings, jp } = this;
    const { snapshot, args } =
      this.draft ?? this.startDraft(site, event === "called" || event === "failed" || settings.onlyAtEnd);
    // The body may have put a secret into its arguments.
    if (this.draft && event === "failed") this.secrets?.search(site.secrecy.argumentsOf(jp.args, settings.maxItems));
    snapshot.withStacks = event !== "failed" || level === "error";
    const outcome = this.outcomeOf(site, event, value);
    const copy = outcome && snapshot.copy([outcome])[0];
    const context = settings.context && snapshot.copyFields(settings.context(jp), MAX_CONTEXT_FIELDS);

    const finish = snapshot.finish();
    const fields: Record<string, unknown> = {};
    if (context) {
      for (const [key, field] of Object.entries(finish(context) as object)) {
        if (!OWN_FIELDS.includes(key)) setProperty(fields, key, field);
      }
    }
    if (site.callSite) Object.assign(fields, site.callSite);
    if (durationMs !== undefined) fields.durationMs = durationMs;
    if (args) fields.args = site.secrecy.byName(args, finish);
    if (outcome) fields[event === "returned" ? "result" : "error"] = finish(copy);
    return fields;
  }

  /** The arguments tell their secrets also where they are not written. */
  private startDraft({ secrecy }: LoggedSite, withArguments: boolean): Draft {
    const { settings } = this;
    const readsArguments = withArguments || !this.secrets;
    const secrets = (this.secrets ??= new Secrets(settings.isSecret));
    const snapshot = new Snapshot(settings, secrets);
    if (!readsArguments) return { snapshot, args: undefined };
    const items = secrecy.argumentsOf(this.jp.args, settings.maxItems);
    if (withArguments && settings.args) return { snapshot, args: snapshot.copy(items) };
    secrets.search(items);
    return { snapshot, args: undefined };
  }

  private outcomeOf({ secrecy }: LoggedSite, event: LoggedEvent, value: unknown): Item | undefined {
    if (event === "returned") return this.settings.result ? secrecy.resultOf(this.jp.args, value) : undefined;
    if (event === "threw") return isObject(value) ? { value: { name: errorName(value) }, isHidden: false } : undefined;
    return event === "failed" ? { value, isHidden: false } : undefined;
  }

  private site(): LoggedSite {
    const { settings, jp } = this;
    let site = settings.sites.get(jp.signature);
    if (!site) {
      const secrecy = new CallSecrecy(jp.signature, settings.isSecret);
      site = { method: qualifiedName(jp.signature), callSite: callSiteOf(jp), secrecy };
      settings.sites.set(jp.signature, site);
    }
    return site;
  }
}
