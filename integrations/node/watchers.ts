// `node --watch` and `tsx watch` follow the files that a program says it has loaded. A plan has more inputs than those.
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { orElse, writeFile } from "../../project/files.js";
import type { Loading } from "./loading.js";

/** `isLastAct`: the process is about to end, and cannot wait for a connection. */
export function tellWatchers(files: readonly string[], isLastAct: boolean): void {
  const paths = files.map((fileName) => path.resolve(fileName));
  if (process.env.WATCH_REPORT_DEPENDENCIES) process.send?.({ "watch:require": paths });

  const pipe = pipeOfTsx();
  if (pipe === undefined) return;
  const messages = Buffer.concat(paths.flatMap((one) => framed({ type: "dependency", path: one })));
  if (isLastAct) {
    const relay = "process.stdin.pipe(require('net').connect(process.argv[1]))";
    spawnSync(process.execPath, ["-e", relay, pipe], { input: messages, env: {}, timeout: 5000 });
  } else {
    const socket = net.connect(pipe).on("error", () => {});
    socket.end(messages, () => socket.unref());
  }
}

/** Starts the process that plans ahead of each restart, unless an earlier run under this watcher has. */
export function startBackgroundPlanner({ environment, files }: Loading): void {
  if (!isWatched()) return;
  const note = `${files.main.fileName}.planner`;
  const [watcher, planner] = orElse(() => fs.readFileSync(note, "utf8").split(" ").map(Number), []);
  if (watcher === process.ppid && planner && orElse(() => process.kill(planner, 0), false)) return;

  const args = [path.join(__dirname, "background-planner.js"), JSON.stringify(environment), String(process.ppid)];
  const env = { ...process.env, NODE_OPTIONS: undefined, WATCH_REPORT_DEPENDENCIES: undefined };
  // Windows ends a process with its parent.
  const child = spawn(process.execPath, args, {
    env,
    stdio: "ignore",
    detached: process.platform === "win32",
    windowsHide: true,
  });
  child.on("error", () => {}).unref();
  orElse(() => writeFile(note, `${process.ppid} ${child.pid}`), undefined);
}

/** tsx does not tell its child whether it watches, so its command line must. */
function isWatched(): boolean {
  if (process.env.WATCH_REPORT_DEPENDENCIES) return !process.env.NODE_TEST_CONTEXT;
  if (pipeOfTsx() === undefined) return false;
  const command = orElse(
    () => fs.readFileSync(`/proc/${process.ppid}/cmdline`, "utf8"),
    process.env.npm_lifecycle_script,
  );
  return /[\0 ]watch[\0 ]/.test(command ?? "");
}

/** Where the `tsx` command that started this process listens to it. */
function pipeOfTsx(): string | undefined {
  if (!process.execArgv.some((flag) => /[\\/]tsx[\\/]dist[\\/]preflight/.test(flag))) return undefined;
  const pipe = path.join(os.tmpdir(), `tsx-${process.geteuid?.() ?? os.userInfo().username}`, `${process.ppid}.pipe`);
  if (process.platform === "win32") return `\\\\?\\pipe\\${pipe}`;
  return fs.existsSync(pipe) ? pipe : undefined;
}

function framed(message: object): Buffer[] {
  const body = Buffer.from(JSON.stringify(message));
  const length = Buffer.alloc(4);
  length.writeInt32BE(body.length);
  return [length, body];
}
