// The entry `aspect-weaver/register`, for `node --import` and `--require`.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { isMainThread, parentPort } from "node:worker_threads";
import { Symbol } from "../../transformer/program/compiler-api/checker.js";
import { hookRequire } from "./commonjs.js";
import { findEnvironment, suitsHooksInThread } from "./environment.js";
import { type HookData, initialize, load, resolve } from "./esm.js";
import { Loading, planAhead } from "./loading.js";
import { startBackgroundPlanner, tellWatchers } from "./watchers.js";

const REGISTERED = Symbol.for("aspect-weaver.register");

// Node runs what `--require` names in the thread of its hooks too, which has no port.
if ((isMainThread || parentPort) && !(REGISTERED in process)) {
  Object.defineProperty(process, REGISTERED, { value: true });
  register(new Loading(findEnvironment()));
}

function register(loading: Loading): void {
  const { files, environment } = loading;
  planAhead(files, () => tellWatchers(files.watched.files, true));
  if (isMainThread) {
    tellWatchers(files.watched.files, false);
    startBackgroundPlanner(loading);
  }
  process.setSourceMapsEnabled(true);
  const { registerHooks } = Module as { registerHooks?(hooks: object): void };
  const isInThread = !!registerHooks && suitsHooksInThread(environment);
  hookRequire(loading, isInThread);
  if (isInThread) {
    initialize(loading);
    registerHooks({ resolve, load });
  } else {
    const data: HookData = { environment, givenWarnings: files.givenWarnings, plans: files.main.plans };
    Module.register("./esm.js", pathToFileURL(__filename), { data });
  }
}
