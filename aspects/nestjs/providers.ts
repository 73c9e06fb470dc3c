// Has the providers of a Nest application serve as the instances of their classes.
import { refreshAtNextCall } from "../../runtime/aspect-link.js";
import { type AspectClass, type AspectRecord, recordOf } from "../../runtime/instances.js";
import { remember } from "../../runtime/state.js";
import { copiesByName } from "../copies.js";
import { configuration } from "../options.js";

/** As much of Nest's `InstanceWrapper` as is used. */
interface Provider {
  readonly token: unknown;
  readonly metatype?: unknown;
  readonly isFactory: boolean;
  readonly isTransient: boolean;
  isDependencyTreeStatic(): boolean;
  /** For a singleton, this gives the one instance. Until Nest has made that, it is an empty stand-in. */
  cloneStaticInstance(context: object): { readonly instance: object; readonly isResolved?: boolean };
}

type Modules = ReadonlyMap<string, { readonly providers: ReadonlyMap<unknown, Provider> }>;
type Make = AspectRecord["make"];

/** By class: what made its instances before any application, and then what each open application has given. */
const makersByRecord = new WeakMap<AspectRecord, Make[]>();

/**
 * Nothing tells an aspect's class from another before woven code has asked for it. So each class is provided, which
 * costs nothing where it is no aspect.
 */
export function provideAll(modules: Modules): { onModuleInit(): void; onApplicationShutdown(): void } {
  const providers = [...modules.values()].flatMap((module) => [...module.providers.values()]);
  // A provider's token goes before the class that another is made from.
  const byClass = new Map<unknown, Provider>([
    ...providers.flatMap((provider) => (provider.isFactory ? [] : [[provider.metatype, provider] as const])),
    ...providers.map((provider) => [provider.token, provider] as const),
  ]);
  const provided = [...byClass].flatMap(([type, provider]) => {
    if (typeof type !== "function") return [];
    const own = recordOf(type);
    const make: Make = (options) => instanceOf(type as AspectClass, provider, options);
    return (own.copies ?? [own]).map((record) => ({ record, make }));
  });
  for (const { record, make } of provided) changeMakers(record, (makers) => [...makers, make]);
  return {
    onModuleInit() {
      for (const { record } of provided) forgetInstances(record);
    },
    onApplicationShutdown() {
      for (const { record, make } of provided.splice(0))
        changeMakers(record, (makers) => makers.filter((one) => one !== make));
    },
  };
}

function changeMakers(record: AspectRecord, change: (makers: readonly Make[]) => Make[]): void {
  const makers = change(remember(makersByRecord, record, () => [record.make]));
  if (makers.length > 1) makersByRecord.set(record, makers);
  else makersByRecord.delete(record);
  record.make = makers.at(-1);
  forgetInstances(record);
}

function instanceOf(type: AspectClass, provider: Provider, options: unknown): object {
  const refuse = (problem: string): never => {
    throw new Error(`aspect-weaver: the aspect ${type.name} is a provider of Nest's, ${problem}.`);
  };
  if (!recordOf(type).copies && Object.keys(options ?? {}).length > 0)
    refuse('so its constructor cannot be given the "options" of aspects.config.json. Inject them instead');
  if (provider.isTransient || !provider.isDependencyTreeStatic())
    refuse("and must be a singleton. Neither it nor what it injects can be request-scoped or transient");
  const { instance, isResolved } = provider.cloneStaticInstance({});
  if (isResolved) return instance;
  if (type.length === 0) return new type();
  return refuse("and an advised call came before Nest had made it. Move that call from a constructor to onModuleInit");
}

/** Calls in flight keep the instance that they have. */
function forgetInstances(record: AspectRecord): void {
  record.instances.clear();
  for (const link of record.links.values()) refreshAtNextCall(link);
}

/** Drops the caches, circuits and queues of the ready-made aspects. One that `provideAspect` was given is the user's. */
export function resetReadyMadeAspects(): void {
  for (const record of [...copiesByName().values()].flat()) {
    const own = record.make ? [] : [...record.instances.values()];
    for (const instance of own) (instance as { close?(): void } | null)?.close?.();
    forgetInstances(record);
  }
  configuration().inUse.clear();
}
