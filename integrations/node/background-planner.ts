// A watcher starts the program anew after each save, and a new process is slow to plan. So this one stays beside the
// watcher, and has the cache filled by the time that the program asks. The program does not rely on it.
import { orElse } from "../../project/files.js";
import { watchInputs } from "../../project/watch.js";
import type { NodeEnvironment } from "./environment.js";
import { Loading } from "./loading.js";

const [environment = "", watcher] = process.argv.slice(2);
const { files } = new Loading(JSON.parse(environment) as NodeEnvironment);

setInterval(() => orElse(() => process.kill(Number(watcher), 0), false) || process.exit(), 250);

// The program reports what is wrong.
orElse(() => files.main.workspace.snapshot.planFirst(), undefined);
watchInputs(() => {
  files.refresh();
  orElse(() => files.main.first(), undefined);
  return files.watched;
});
