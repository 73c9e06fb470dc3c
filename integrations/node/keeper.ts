// A watcher starts the program anew after each save, and a new process is slow to plan. So this one stays beside the
// watcher, and has the cache filled by the time that the program asks. The program does not rely on it.
import { orElse } from "../../project/files.js";
import { keepUp } from "../../project/plans/watch.js";
import { Loading } from "./loading.js";
import type { Setting } from "./setting.js";

const [setting = "", watcher] = process.argv.slice(2);
const { files } = new Loading(JSON.parse(setting) as Setting);

setInterval(() => orElse(() => process.kill(Number(watcher), 0), false) || process.exit(), 250);

// The program reports what is wrong.
orElse(() => files.main.workspace.snapshot.planFirst(), undefined);
keepUp(() => {
  files.refresh();
  orElse(() => files.main.first(), undefined);
  return files.watched;
});
