// The options that are in force at a join point, laid over each other from the places where they can be given.
import type { JoinPoint, Signature } from "../runtime/api.js";
import { construction } from "../runtime/instances.js";
import { layersAt, type OptionsLayer } from "../runtime/site-options.js";
import { remember, shared } from "../runtime/state.js";

type Values = Readonly<Record<string, unknown>>;

/** What `configureAspects` has been given. */
export const configuration = /* @__PURE__ */ shared("configuration", () => ({
  /** Grows with each change. */
  version: 0,
  /** By the names of `use`. */
  values: new Map<string, unknown>(),
  /** By the same names, the options that an aspect has built on and cannot change. */
  inUse: new Map<string, Set<string>>(),
}));

/** What `configureAspects` holds under this key now. The same object is given until that changes. */
export function configured<T>(key: string): T | undefined {
  return configuration().values.get(key) as T | undefined;
}

export interface OptionRules<Given> {
  /** Options that cannot change once a call has used them. `configureAspects` then throws. */
  readonly fixed?: readonly (keyof Given & string)[];
  /** Lists that add to those of the layers below, and do not replace them. */
  readonly additive?: readonly (keyof Given & string)[];
}

/** The settings for one set of layers. */
interface Prepared<Settings> {
  readonly owner: object;
  readonly layers: readonly OptionsLayer[];
  /** Of the configuration that `settings` were made from. */
  version: number;
  settings: Settings | undefined;
}

/** A signature holds what each aspect has last found for it, since a WeakMap would double the cost of idle advice. */
const LAST_FOUND = /* @__PURE__ */ Symbol();
type WithLastFound<Settings> = Signature & { readonly [LAST_FOUND]?: (Prepared<Settings> | undefined)[] };

/** By the name of an aspect, its place in that list. */
const slots = /* @__PURE__ */ new Map<string, number>();

/**
 * An aspect's view of its options. From the bottom up they are those of `configureAspects`, the constructor, the config
 * entry, the class and the method. A constructor that was handed an entry's options goes over that entry.
 */
export class Options<Given extends object, Settings = Given> {
  readonly #name: string;
  readonly #slot: number;
  readonly #given: Given;
  readonly #prepare: (options: Given) => Settings;
  readonly #rules: OptionRules<Given>;
  readonly #configuration = configuration();
  /** The options of the entry that the aspect is being made for, as JSON. */
  readonly #entry = JSON.stringify(construction().options);
  readonly #bySignature = new WeakMap<Signature, Prepared<Settings>>();
  /** Join points without an annotation share their settings. */
  readonly #byEntries = new Map<string, Prepared<Settings>>();

  /**
   * `name` is that of `use`, and `given` is what the aspect's constructor got. `prepare` turns a set of options into what
   * the advice works with. It runs once for each set, and again after `configureAspects`.
   */
  constructor(name: string, given: Given, prepare?: (options: Given) => Settings, rules: OptionRules<Given> = {}) {
    this.#name = name;
    this.#slot = remember(slots, name, () => slots.size);
    this.#given = given;
    this.#prepare = prepare ?? ((options) => options as unknown as Settings);
    this.#rules = rules;
  }

  /** The same object for each call of a join point, until `configureAspects` changes something. */
  at({ signature }: JoinPoint): Settings {
    const last = (signature as WithLastFound<Settings>)[LAST_FOUND]?.[this.#slot];
    const isCurrent = last !== undefined && last.owner === this && last.version === this.#configuration.version;
    return isCurrent ? (last.settings as Settings) : this.#find(signature);
  }

  /** Whether the aspect's annotation is on the join point or on its class. Ask once for each signature. */
  isAnnotated({ signature }: JoinPoint): boolean {
    return layersAt(signature, this.#name).some(isAnnotation);
  }

  #find(signature: WithLastFound<Settings>): Settings {
    const prepared = this.#bySignature.get(signature) ?? this.#add(signature);
    // A test's own signature may be frozen.
    if (!signature[LAST_FOUND]) Reflect.defineProperty(signature, LAST_FOUND, { value: [] });
    (signature[LAST_FOUND] ?? [])[this.#slot] = prepared;
    return prepared.version === this.#configuration.version ? (prepared.settings as Settings) : this.#update(prepared);
  }

  #add(signature: Signature): Prepared<Settings> {
    const layers = layersAt(signature, this.#name);
    const create = (): Prepared<Settings> => ({ owner: this, layers, version: -1, settings: undefined });
    const prepared = layers.some(isAnnotation) ? create() : remember(this.#byEntries, JSON.stringify(layers), create);
    this.#bySignature.set(signature, prepared);
    return prepared;
  }

  #update(prepared: Prepared<Settings>): Settings {
    const { version, inUse } = this.#configuration;
    const own = this.#read(prepared.layers);
    const settings = this.#prepare(this.#merge([configured<Values>(this.#name) ?? {}, ...own]) as Given);
    for (const key of this.#rules.fixed ?? []) {
      if (own.every((values) => values[key] === undefined)) remember(inUse, this.#name, () => new Set()).add(key);
    }
    Object.assign(prepared, { version, settings });
    return settings;
  }

  /** All that goes over `configureAspects`, from the bottom up. */
  #read(layers: readonly OptionsLayer[]): Values[] {
    const given = (this.#given ?? {}) as Values;
    const entry = layers.findLastIndex((layer) => !isAnnotation(layer) && JSON.stringify(layer) === this.#entry);
    const values = layers.map((layer) => (isAnnotation(layer) ? argumentOf(this.#name, layer()) : layer));
    // A constructor that is given `{ ...options, on: undefined }` takes that option out of its entry.
    const cleared = Object.entries(given).filter(([, value]) => value === undefined);
    if (entry >= 0) values[entry] = { ...values[entry], ...Object.fromEntries(cleared) };
    return [...values.slice(0, entry + 1), given, ...values.slice(entry + 1)] as Values[];
  }

  #merge(layers: readonly Values[]): Values {
    const merged: Record<string, unknown> = {};
    const additive: readonly string[] = this.#rules.additive ?? [];
    for (const [key, value] of layers.flatMap((values) => Object.entries(values))) {
      if (value === undefined) continue;
      checkList(this.#name, key, value);
      merged[key] = additive.includes(key) ? [...new Set([merged[key] ?? [], value].flat())] : value;
    }
    return merged;
  }
}

function isAnnotation(layer: OptionsLayer): layer is () => unknown {
  return typeof layer === "function";
}

function argumentOf(aspect: string, argument: unknown = {}): object {
  if (typeof argument === "object" && argument !== null) return argument;
  throw new TypeError(
    `aspect-weaver: the annotation of ${aspect} takes an object of options, not ${String(argument)}.`,
  );
}

/** A list of classes with a hole in it would select less than it says. */
export function checkList(aspect: string, option: string, value: unknown): void {
  if (!Array.isArray(value) || !value.includes(undefined)) return;
  throw new TypeError(
    `aspect-weaver: the option "${option}" of ${aspect} lists undefined. ` +
      "If that is a class, its module has not run yet: break the import cycle.",
  );
}
