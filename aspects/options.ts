// The options that are in force at a join point, laid over each other from the places where they can be given.
import type { JoinPoint } from "../runtime/api.js";
import { shared } from "../runtime/state.js";

/** What `configureAspects` was given, by the names of `use`. `version` grows with each change. */
const configuration = /* @__PURE__ */ shared("configuration", () => ({
  version: 0,
  values: new Map<string, unknown>(),
}));

/** What `configureAspects` holds under this key now. The same object is given until that changes. */
export function configured<T>(key: string): T | undefined {
  return configuration().values.get(key) as T | undefined;
}

/** An aspect's view of its options. `prepare` turns them into what its advice works with, once for each set. */
export class Options<Given extends object, Settings = Given> {
  readonly #configuration = configuration();
  #prepared: { readonly version: number; readonly settings: Settings } | undefined;

  /** `name` is that of `use`, and `given` is what the aspect's constructor got. */
  constructor(
    private readonly name: string,
    private readonly given: Given,
    private readonly prepare: (options: Given) => Settings,
  ) {}

  /** The same object for each call of a join point, until `configureAspects` changes something. */
  at(_jp: JoinPoint): Settings {
    const { version } = this.#configuration;
    if (this.#prepared?.version !== version) {
      this.#prepared = { version, settings: this.prepare({ ...configured<Given>(this.name), ...this.given }) };
    }
    return this.#prepared.settings;
  }
}

/** Merges key by key into what is configured. A list takes the place of the one before. */
export function configure(options: object): void {
  const state = configuration();
  for (const [key, value] of Object.entries(options) as [string, object][]) {
    state.values.set(key, Array.isArray(value) ? value : { ...configured<object>(key), ...value });
  }
  state.version++;
}
