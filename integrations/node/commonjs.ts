// Weaves what `require` loads. It wraps the step around all handlers of extensions, so their order does not matter.
import fs from "node:fs";
import Module, { createRequire } from "node:module";
import { lazy } from "../../transformer/memo.js";
import { tsNode } from "./environment.js";
import { checkWoven, endOverride, type LoadedFile, type Loading, overrideNextRead } from "./loading.js";
import { findSource, missingFileOf } from "./resolve.js";

interface Loadable {
  readonly filename?: string | null;
  load(fileName: string): void;
  _compile(code: string, fileName: string, format?: string): unknown;
}

const loader = Module as unknown as {
  readonly prototype: Loadable;
  readonly _extensions: Record<string, (module: Loadable, fileName: string) => void>;
  _resolveFilename(request: string, parent: Loadable | undefined, ...rest: unknown[]): string;
};

/** `canRequireModules`: the imports of an ES module that is required reach the hooks too. */
export function hookRequire(loading: Loading, canRequireModules: boolean): void {
  const { load } = loader.prototype;
  const hasTsx = loading.environment.host === "tsx";
  loader.prototype.load = function (path): void {
    const loaded = loading.load(path);
    if (!loaded) return load.call(this, path);
    if (loaded.format === "module" && !canRequireModules) throw requiredModule(path);
    (hasTsx ? handToTsx : replaceCode)(this, loaded);
    loading.required.add(path);
    try {
      load.call(this, path);
    } finally {
      loading.required.delete(path);
    }
  };
  if (!hasTsx) teachTypeScript(loading);
}

function handToTsx(module: Loadable, { fileName, text }: LoadedFile): void {
  overrideNextRead(fileName, text);
  beforeRunning(module, (compiled) => {
    endOverride(fileName);
    checkWoven(compiled, fileName);
    return [compiled];
  });
}

/** Another compiler, such as ts-node, has checked the file by then. Its code stands where there is no advice. */
function replaceCode(module: Loadable, { fileName, text, format, isWoven, map }: LoadedFile): void {
  beforeRunning(module, (given) => {
    if (!isWoven && given.replace(/^\ufeff/, "") !== map.sourcesContent[0]) return [given];
    if (tsNode()) textsForTsNode().set(fileName, text);
    return [text, format];
  });
}

function beforeRunning(module: Loadable, change: (code: string) => [code: string, format?: string]): void {
  const compile = module._compile;
  const replacement: Loadable["_compile"] = (given, fileName, givenFormat) => {
    const [code, format = givenFormat] = change(given);
    return compile.call(module, code, fileName, format);
  };
  Object.defineProperty(module, "_compile", { value: replacement, writable: true, configurable: true });
}

/** ts-node formats stack traces itself, and would go by the map of its own output. */
const textsForTsNode = lazy(() => {
  const texts = new Map<string, string>();
  const { cache } = createRequire(__filename);
  const support = Object.keys(cache).find((name) => /@cspotcode[\\/].*source-map-support\.js$/.test(name));
  const { install } = (support ? cache[support]?.exports : {}) as { install?(options: object): void };
  install?.({ retrieveFile: (fileName: string) => texts.get(fileName) });
  return texts;
});

function teachTypeScript({ files }: Loading): void {
  const handOn = (module: Loadable, fileName: string): void =>
    void module._compile(fs.readFileSync(fileName, "utf8"), fileName);
  for (const ending of [".ts", ".tsx", ".cts", ".mts"]) loader._extensions[ending] ??= handOn;

  const resolve = loader._resolveFilename;
  loader._resolveFilename = function (request, parent, ...rest): string {
    try {
      return resolve.call(this, request, parent, ...rest);
    } catch (thrown) {
      const from = parent?.filename;
      const found = from && findSource(missingFileOf(thrown) ?? request, from, files.main.first());
      if (found) return found;
      throw thrown;
    }
  };
}

/** Test runners know this code, and import the file instead. */
function requiredModule(fileName: string): Error {
  const message = `${fileName} is an ES module, which this version of Node can only load by import.`;
  return Object.assign(new Error(message), { code: "ERR_REQUIRE_ESM" });
}
