// `node --watch` and `tsx watch` follow the files that a program says it has loaded. A plan has more inputs than those.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";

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
