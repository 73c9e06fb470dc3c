// Ties the aspects to a Nest application, from its start until it is closed.
import type * as common from "@nestjs/common";
import type * as core from "@nestjs/core";
import type { AspectsConfiguration } from "../annotations.js";
import { configureUntilUndone } from "../configure.js";
import { registeredDatabases } from "../transactional/adapter.js";
import { releaseDatabase, useDatabase } from "../transactional/databases.js";
import { exceptionFilterProvider } from "./exception-filter.js";
import { provideAll, resetReadyMadeAspects } from "./providers.js";

export interface AspectsModuleOptions extends AspectsConfiguration {
  /** What `useDatabase` takes: a list with the default database, or several by their names. */
  readonly databases?: readonly object[] | Readonly<Record<string, object>> | undefined;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- as Nest's own types have it */
export interface AspectsModuleAsyncOptions {
  readonly imports?: any[];
  readonly inject?: any[];
  readonly useFactory: (...injected: any[]) => AspectsModuleOptions | Promise<AspectsModuleOptions>;
}

/** Fits Nest's `DynamicModule`. */
interface DynamicAspectsModule {
  module: new () => object;
  global: true;
  imports: any[];
  providers: any[];
}
/* eslint-enable @typescript-eslint/no-explicit-any */

export interface AspectsModuleClass {
  /**
   * Import it once, in the root module. Providers that are aspects then advise with their injected dependencies, and
   * Nest's logger is the default. Closing the application undoes all of it.
   */
  forRoot(options?: AspectsModuleOptions): DynamicAspectsModule;
  /** Like `forRoot`, with options that are made from other providers. */
  forRootAsync(options: AspectsModuleAsyncOptions): DynamicAspectsModule;
}

/** Each entry loads Nest in its own way. */
export function defineAspectsModule(exported: object): AspectsModuleClass {
  const nest = exported as typeof common & typeof core;
  return class AspectsModule {
    static forRoot(options: AspectsModuleOptions = {}): DynamicAspectsModule {
      return AspectsModule.forRootAsync({ useFactory: () => options });
    }

    static forRootAsync({ imports = [], inject = [], useFactory }: AspectsModuleAsyncOptions): DynamicAspectsModule {
      if (typeof useFactory !== "function")
        throw new TypeError("aspect-weaver: AspectsModule.forRootAsync needs a function as useFactory.");
      const start = async (...injected: unknown[]): Promise<object> =>
        applyOptions(await useFactory(...injected), new nest.Logger("Aspects"));
      // Apart, so that the aspects do not wait for what the options are made from.
      const providers = [
        { provide: Symbol("aspect providers"), inject: [nest.ModulesContainer], useFactory: provideAll },
        { provide: Symbol("aspect options"), inject, useFactory: start },
        exceptionFilterProvider(nest),
      ];
      return { module: AspectsModule, global: true, imports, providers };
    }
  };
}

function applyOptions(options: AspectsModuleOptions, logger: object): { onApplicationShutdown(): void } {
  if (typeof options !== "object" || options === null)
    throw new TypeError("aspect-weaver: the options of AspectsModule must be an object.");
  const { databases = [], ...configuration } = options;
  const undoing = [configureUntilUndone(configuration, { logging: { logger }, timing: { logger } })];
  const undo = (): void => undoing.splice(0).forEach((step) => step());
  try {
    for (const [name, db] of namedDatabases(databases)) undoing.push(holdDatabase(db, name));
  } catch (error) {
    undo();
    throw error;
  }
  return {
    // The last of Nest's hooks: the server has stopped, and the providers have had their turn.
    onApplicationShutdown() {
      if (undoing.length > 0) resetReadyMadeAspects();
      undo();
    },
  };
}

function namedDatabases(databases: object): [name: string | undefined, db: object][] {
  if (Array.isArray(databases)) return databases.map((db: object) => [undefined, db]);
  // A test runner's sandbox has an `Object` of its own.
  const isPlain =
    typeof databases === "object" && !Object.getPrototypeOf(Object.getPrototypeOf(databases) ?? databases);
  if (isPlain) return Object.entries(databases);
  throw new TypeError('aspect-weaver: "databases" is a list, as in [dataSource], or an object with one for each name.');
}

/** How many open applications have each database that one of them has registered. */
const holders = new WeakMap<object, number>();

/** Gives the function that lets go of it. One that the application has given to `useDatabase` itself stays in use. */
function holdDatabase(db: object, name: string | undefined): () => void {
  const before = registeredDatabases().size;
  useDatabase(db, { name });
  if (registeredDatabases().size === before && !holders.get(db)) return () => {};
  holders.set(db, (holders.get(db) ?? 0) + 1);
  return () => {
    holders.set(db, (holders.get(db) ?? 1) - 1);
    if (holders.get(db) === 0) releaseDatabase(db);
  };
}
