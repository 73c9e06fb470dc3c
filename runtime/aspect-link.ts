/** The inner advice and the body. */
export type Continuation = (args: readonly unknown[]) => unknown;

/** What woven code holds of an aspect: its instance, and the flag that keeps it from advising its own advice. */
export class AspectLink {
  /** True once the instance exists, except while its advice runs. */
  idle = false;
  /** Absent until it exists: V8 folds a property that has had only one value. */
  declare instance: object | undefined;

  /** `find` gives `undefined` while the aspect is still being loaded or constructed. */
  constructor(
    private readonly find: () => object | undefined,
    private readonly reentrant?: boolean,
  ) {}

  /** Whether the aspect advises a call that starts now. */
  admits(): boolean {
    return this.idle === true || this.start();
  }

  /** Marks advice as running. The caller puts the result back into `idle` when the advice returns. */
  enter(): boolean {
    const idle = this.idle;
    if (!this.reentrant) this.idle = false;
    return idle;
  }

  run<T>(advice: () => T): T {
    const idle = this.enter();
    try {
      return advice();
    } finally {
      this.idle = idle;
    }
  }

  /** Runs what an around advice wraps. That is no part of the advice, so the aspect advises it again. */
  proceed(continuation: Continuation, ownArgs: readonly unknown[], newArgs?: readonly unknown[]): unknown {
    const idle = this.idle;
    this.idle = true;
    try {
      return continuation(newArgs ? [...newArgs] : ownArgs);
    } finally {
      this.idle = idle;
    }
  }

  /** Takes up an instance that was provided after the first advised call. */
  refresh(): void {
    this.instance &&= this.find() ?? this.instance;
  }

  private start(): boolean {
    const instance = this.instance ? undefined : this.find();
    if (instance) [this.instance, this.idle] = [instance, true];
    return !!instance;
  }
}

const never = (): boolean => false;

/** Replaces the test that sites make anyway. `idle` would not do: running advice puts that back when it returns. */
export function switchLink(link: AspectLink, isOff: boolean): void {
  if (isOff) link.admits = never;
  else if (Object.hasOwn(link, "admits")) link.admits = admitsAfterRefresh;
}

/** For when the instance that is to take over cannot be made yet. */
export function refreshAtNextCall(link: AspectLink): void {
  if (link.admits !== never) link.admits = admitsAfterRefresh;
}

function admitsAfterRefresh(this: AspectLink): boolean {
  this.refresh();
  this.admits = (Object.getPrototypeOf(this) as AspectLink).admits;
  return this.admits();
}

/** An advice as its class or its module has it. */
export function methodOf(code: object, name: string): unknown {
  return ((typeof code === "function" ? code.prototype : code) as Record<string, unknown>)[name];
}

/** Calls an advice under the flag, for woven code that does not set that itself. */
export function callFlagged(link: AspectLink, name: string, ...args: unknown[]): unknown {
  const instance = link.instance as Record<string, () => unknown>;
  return link.run(() => Reflect.apply(instance[name] as () => unknown, instance, args));
}
