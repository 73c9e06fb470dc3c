// The entry `aspect-weaver/register`, for `node --import` and `--require`.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { isMainThread, parentPort } from "node:worker_threads";
import { Symbol } from "../../transformer/program/compiler-api/checker.js";
import { hookRequire } from "./commonjs.js";
import { type HookData, initialize, load, resolve } from "./esm.js";
import { Loading } from "./loading.js";
import { findSetting, suitsHooksInThread } from "./setting.js";
import { planAhead } from "./start.js";
import { startKeeper, tellWatchers } from "./watchers.js";

const REGISTERED = Symbol.for("aspect-weaver.register");

// Node runs what `--require` names in the thread of its hooks too, which has no port.
if ((isMainThread || parentPort) && !(REGISTERED in process)) {
  Object.defineProperty(process, REGISTERED, { value: true });
  register(new Loading(findSetting()));
}

function register(loading: Loading): void {
  const { files, setting } = loading;
  planAhead(files, () => tellWatchers(files.watched.files, true));
  if (isMainThread) {
    tellWatchers(files.watched.files, false);
    startKeeper(loading);
  }
  process.setSourceMapsEnabled(true);
  const { registerHooks } = Module as { registerHooks?(hooks: object): void };
  const isInThread = !!registerHooks && suitsHooksInThread(setting);
  hookRequire(loading, isInThread);
  if (isInThread) {
    initialize(loading);
    registerHooks({ resolve, load });
  } else {
    const data: HookData = { setting, givenWarnings: files.givenWarnings, plans: files.main.plans };
    Module.register("./esm.js", pathToFileURL(__filename), { data });
  }
}
