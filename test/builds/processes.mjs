import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

const PATIENCE_MS = 120_000;

/** Gives what `look` finds once that is as expected, or when patience runs out. */
export async function settled(look, expected) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const found = await Promise.resolve().then(look).catch(String);
    if (isDeepStrictEqual(found, expected) || Date.now() > deadline) return found;
    await sleep(300);
  }
}

/** A process that runs until the test ends. It is Node, unless the first argument is `{ program }`. */
export class Running {
  #output = "";

  constructor(t, project, ...args) {
    const { program } = typeof args[0] === "string" ? { program: process.execPath } : args.shift();
    const child = spawn(program, args, { cwd: project.folder, env: { ...process.env, NO_COLOR: "1" } });
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (this.#output += text));
    t.teardown(() => child.kill());
  }

  /** What it has printed since `until` last returned. */
  get output() {
    return this.#output;
  }

  /** Waits until it prints this, and gives all that it has printed since the last call. */
  async until(pattern) {
    const deadline = Date.now() + PATIENCE_MS;
    while (!pattern.test(this.#output)) {
      if (Date.now() > deadline) throw new Error(`${pattern} did not come:\n${this.#output}`);
      await sleep(50);
    }
    const output = this.#output;
    this.#output = "";
    return output;
  }
}
