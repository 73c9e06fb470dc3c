/** The inner advice and the body. */
export type Continuation = (args: readonly unknown[]) => unknown;

/** What woven code holds of an aspect: its instance, and the flag that keeps it from advising its own advice. */
export class AspectLink {
  /** True once the instance exists, except while its advice runs. */
  idle = false;
  instance: object | undefined;

  /** `find` gives `undefined` while the aspect is still being loaded or constructed. */
  constructor(
    private readonly find: () => object | undefined,
    private readonly reentrant?: boolean,
  ) {}

  /** Whether the aspect advises a call that starts now. */
  admits(): boolean {
    return this.idle || this.start();
  }

  /** Marks advice as running. The caller puts the result back into `idle` when the advice returns. */
  enter(): boolean {
    const idle = this.idle;
    this.idle = false;
    return idle;
  }

  run<T>(advice: () => T): T {
    if (this.reentrant) return advice();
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
    return !this.instance && (this.idle = !!(this.instance = this.find()));
  }
}
