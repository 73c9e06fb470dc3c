// The records of one call.
import type { JoinPoint } from "../../runtime/api.js";
import { isObject } from "../../runtime/look.js";
import { IMMEDIATE, resultKindOf } from "../../runtime/signature.js";
import { remember, shared } from "../../runtime/state.js";
import { errorName, type ErrorSelection, isFailure } from "../errors.js";
import { type Level, type Log, rounded } from "../logger.js";
import { argumentName, qualifiedName } from "../names.js";
import type { Observer } from "../observe.js";
import { argumentsOf, isSecretResult } from "../secrets/calls.js";
import type { SecretTest } from "../secrets/names.js";
import { Secrets } from "../secrets/secrets.js";
import { type Limits, Snapshot } from "./snapshot.js";

const loggedErrors = /* @__PURE__ */ shared("logged errors", () => new WeakMap<object, WeakSet<object>>());

export interface Settings extends Limits, ErrorSelection {
  readonly log: Log;
  readonly level: Level;
  readonly args: boolean;
  readonly result: boolean;
  readonly isSecret: SecretTest;
}

/** With its level off, this must cost next to nothing: hence no #private members, and no closures on that path. */
export class LoggedCall implements Observer {
  /** Undefined while the clock has not been read. */
  private start: number | undefined = undefined;
  /** Kept from one record to the next, as the body may take a secret out of its arguments. */
  private secrets: Secrets | undefined = undefined;

  constructor(
    private readonly settings: Settings,
    private readonly jp: JoinPoint,
    private readonly isOn: boolean,
  ) {}

  called(): void {
    if (this.isOn) this.writeCall();
    // To read the clock costs more than all the rest of a sync call whose level is off.
    if (this.isOn || resultKindOf(this.jp.signature) !== IMMEDIATE) this.start = performance.now();
  }

  returned(result: unknown): void {
    if (this.isOn) this.writeResult(result);
  }

  closed(last: unknown): void {
    this.returned(last);
  }

  threw(error: unknown): void {
    const { settings } = this;
    if (!isFailure(settings, error)) {
      return this.write(settings.level, "threw", () =>
        isObject(error) ? this.values(false, "error", { name: errorName(error) }) : {},
      );
    }
    if (!isNew(error, settings.log)) return this.write(settings.level, "rethrew", () => ({}));
    this.write("error", "failed", () => this.values(true, "error", error));
  }

  deferred(): () => Observer {
    const now = performance.now();
    const spent = now - (this.start ??= now);
    return () => {
      const run = new LoggedCall(this.settings, this.jp, this.isOn);
      // Only the first run takes them over, or those of all runs would pile up.
      [run.secrets, this.secrets] = [this.secrets, undefined];
      run.start = performance.now() - spent;
      return run;
    };
  }

  private writeCall(): void {
    this.write(this.settings.level, "called", () => this.values(true));
  }

  private writeResult(result: unknown): void {
    const { settings, jp } = this;
    this.write(settings.level, "returned", () =>
      settings.result ? this.values(false, "result", result, isSecretResult(jp, result, settings.isSecret)) : {},
    );
  }

  private write(level: Level, event: string, fields: () => object): void {
    const duration = this.start !== undefined && { durationMs: rounded(performance.now() - this.start) };
    this.settings.log.write(level, qualifiedName(this.jp.signature), event, () => ({ ...duration, ...fields() }));
  }

  /** The arguments tell their secrets also where they are not written. */
  private values(withArguments: boolean, field?: "result" | "error", value?: unknown, isHidden = false): object {
    const { settings, jp } = this;
    const isFirst = !this.secrets;
    const secrets = (this.secrets ??= new Secrets(settings.isSecret));
    const args = argumentsOf(jp, settings.maxItems, settings.isSecret);
    const showsArguments = withArguments && settings.args;
    if ((isFirst || withArguments) && !showsArguments) secrets.search(args);
    const snapshot = new Snapshot(settings, secrets);
    const [shown = [], [outcome] = []] = snapshot.take(showsArguments ? args : [], [{ value, isHidden }]);
    const named = shown.map((one, index) => [argumentName(jp.signature, index), one] as const);
    return { ...(showsArguments && { args: Object.fromEntries(named) }), ...(field && { [field]: outcome }) };
  }
}

/** Whether the logger has yet to be given the error, by any entry of the config. What is no object is always new. */
function isNew(error: unknown, { destination }: Log): boolean {
  if (!isObject(error)) return true;
  const logged = remember(loggedErrors(), destination, () => new WeakSet());
  return !logged.has(error) && !!logged.add(error);
}
